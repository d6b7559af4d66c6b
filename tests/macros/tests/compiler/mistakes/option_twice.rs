use container::Injectable;

#[derive(Injectable)]
#[injectable(name = "a", name = "b")]
struct Plain;

fn main() {}

// Advice: keep one
//   , name = "b" =>
