use container::Injectable;

#[derive(Injectable)]
#[injectable(singleton = true)]
struct Plain;

fn main() {}

// Advice: write it alone
//   = true =>
