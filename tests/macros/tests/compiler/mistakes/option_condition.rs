use container::Injectable;

#[derive(Injectable)]
#[injectable(condition = "prod")]
struct Plain;

fn main() {}

// Advice: write `profile = ".."`
//   condition => profile
