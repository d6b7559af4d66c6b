use container::Injectable;

#[derive(Injectable)]
#[injectable(setup)]
struct Plain;

fn main() {}

// Advice: goes on a free function
//   #[injectable(setup)] =>
//   => #[container::injectable(setup)] fn setup(it: container::Builder) -> container::Builder { it }
