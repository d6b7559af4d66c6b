use container::Injectable;

#[derive(Injectable)]
#[injectable(profile = "dev", profile = "!dev")]
struct Plain;

fn main() {}

// Advice: keep one
//   , profile = "!dev" =>
