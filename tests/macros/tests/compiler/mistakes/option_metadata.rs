use container::Injectable;

#[derive(Injectable)]
#[injectable(metadata = 5)]
struct Plain;

fn main() {}

// Advice: write `meta = value`
//   metadata => meta
