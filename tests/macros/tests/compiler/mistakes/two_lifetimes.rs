use container::Injectable;

#[derive(Injectable)]
#[injectable(singleton, scoped)]
struct Plain;

fn main() {}

// Advice: keep `singleton` or `scoped`
//   , scoped =>
