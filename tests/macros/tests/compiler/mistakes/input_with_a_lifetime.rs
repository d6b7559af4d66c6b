use container::Injectable;

#[derive(Injectable)]
#[injectable(input, singleton)]
struct Plain;

fn main() {}

// Advice: has no meaning
//   , singleton =>
