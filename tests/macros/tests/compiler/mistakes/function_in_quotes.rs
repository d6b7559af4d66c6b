use container::Injectable;

#[derive(Injectable)]
#[injectable(when = "is_on")]
struct Plain;

fn main() {}

// Advice: without quotes
//   "is_on" => is_on
//   => fn is_on(_: &container::Resolver) -> container::Result<bool> { Ok(true) }
