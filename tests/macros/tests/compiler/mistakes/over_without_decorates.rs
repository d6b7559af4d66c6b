use container::Injectable;

#[derive(Injectable)]
#[injectable(over = Plain)]
struct Plain;

fn main() {}

// Advice: use `priority`
//   over = Plain => priority = 1
