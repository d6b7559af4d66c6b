use container::Injectable;

trait Greeter: Send + Sync {}

#[derive(Injectable)]
#[injectable(kind = impl Greeter)]
struct Plain;

impl Greeter for Plain {}

fn main() {}

// Advice: write `kind = dyn Trait`
//   = impl => = dyn
