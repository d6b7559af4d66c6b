use container::Injectable;

trait Greeter: Send + Sync {}

#[derive(Injectable)]
#[injectable(dyn Greeter)]
struct Plain;

impl Greeter for Plain {}

fn main() {}

// Advice: write `kind = dyn Trait`
//   (dyn => (kind = dyn
