use container::Injectable;

trait Greeter: Send + Sync {}

#[derive(Injectable)]
#[injectable(kind = dyn Greeter)]
struct Plain;

fn main() {}

// Advice: consider adding one
//   => impl Greeter for Plain {}
