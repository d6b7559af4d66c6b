use container::Injectable;

trait Greeter {}

#[derive(Injectable)]
#[injectable(kind = dyn Greeter)]
struct Plain;

impl Greeter for Plain {}

fn main() {}

// Advice: `trait Name: Send + Sync`
//   trait Greeter => trait Greeter: Send + Sync
