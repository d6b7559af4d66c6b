use container::Injectable;

#[derive(Injectable)]
#[injectable(name = 3)]
struct Plain;

fn main() {}

// Advice: write `name = ".."`
//   3 => "3"
