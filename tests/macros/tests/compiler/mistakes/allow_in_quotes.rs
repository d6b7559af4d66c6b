use container::Injectable;

#[derive(Injectable)]
#[injectable(allow = "TestItem")]
struct Plain;

fn main() {}

// Advice: write `allow = Lint::Name`
//   "TestItem" => container::Lint::TestItem
