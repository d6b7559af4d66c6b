use container::Injectable;

trait Greeter: Send + Sync {}

#[derive(Injectable)]
#[injectable(kind = dyn Greeter, kind = dyn Greeter)]
struct Plain;

impl Greeter for Plain {}

fn main() {}

// Advice: keep one
//   , kind = dyn Greeter =>
