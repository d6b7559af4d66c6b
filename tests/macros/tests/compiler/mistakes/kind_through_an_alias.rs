use container::Injectable;

trait Greeter: Send + Sync {}

type AnyGreeter = dyn Greeter;

#[derive(Injectable)]
#[injectable(kind = AnyGreeter)]
struct Plain;

impl Greeter for Plain {}

fn main() {}

// Advice: write `kind = dyn Trait` in full
//   kind = AnyGreeter => kind = dyn Greeter
