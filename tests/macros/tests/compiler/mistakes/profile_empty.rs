use container::Injectable;

#[derive(Injectable)]
#[injectable(profile = "!")]
struct Plain;

fn main() {}

// Advice: `profile = "!prod"`
//   "!" => "!prod"
