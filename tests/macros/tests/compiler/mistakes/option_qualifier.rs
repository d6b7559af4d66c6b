use container::Injectable;

#[derive(Injectable)]
#[injectable(qualifier = "a")]
struct Plain;

fn main() {}

// Advice: write `name = ".."`
//   qualifier => name
