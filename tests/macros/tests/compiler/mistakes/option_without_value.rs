use container::Injectable;

#[derive(Injectable)]
#[injectable(kind)]
struct Plain;

fn main() {}

// Advice: write `kind = dyn Trait`
//   (kind) => (kind = dyn Send + Sync)
