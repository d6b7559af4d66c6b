use container::Injectable;

#[derive(Injectable)]
#[injectable(profile = ["dev", "test"])]
struct Plain;

fn main() {}

// Advice: write `active = function`
//   profile = ["dev", "test"] => active = |_| Ok(true)
