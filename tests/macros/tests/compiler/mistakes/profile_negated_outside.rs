use container::Injectable;

#[derive(Injectable)]
#[injectable(profile = !"test")]
struct Plain;

fn main() {}

// Advice: write `profile = "!test"`
//   !"test" => "!test"
