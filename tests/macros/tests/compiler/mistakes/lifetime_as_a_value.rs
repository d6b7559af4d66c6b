use container::Injectable;

#[derive(Injectable)]
#[injectable(lifetime = scoped)]
struct Plain;

fn main() {}

// Advice: write `singleton` or `scoped`
//   lifetime = =>
