use container::Injectable;

trait Greeter: Send + Sync {}

#[derive(Injectable)]
#[injectable(kind = Greeter)]
struct Plain;

impl Greeter for Plain {}

fn main() {}

// Advice: add the `dyn` keyword
//   kind = => kind = dyn
