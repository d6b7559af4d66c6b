use container::Injectable;

trait Greeter: Send + Sync {}

#[derive(Injectable)]
#[injectable(kind = dyn Greeter, kind = String)]
struct Plain;

impl Greeter for Plain {}

fn main() {}

// Advice: must be the only kind
//   , kind = String =>
