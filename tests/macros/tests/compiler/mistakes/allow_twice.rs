use container::Injectable;

#[derive(Injectable)]
#[injectable(allow = container::Lint::TestItem, allow = container::Lint::TestItem)]
struct Plain;

fn main() {}

// Advice: keep one
//   , allow = container::Lint::TestItem =>
