use container::Injectable;

#[derive(Injectable)]
#[injectable(primary)]
struct Plain;

fn main() {}

// Advice: write `priority = 10`
//   primary => priority = 10
