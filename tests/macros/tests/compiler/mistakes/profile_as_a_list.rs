use container::Injectable;

#[derive(Injectable)]
#[injectable(profile = "dev, test")]
struct Plain;

fn main() {}

// Advice: write `profile = "a", profile = "b"`
//   dev, test => dev", profile = "test
