use std::sync::Arc;

use container::Injectable;

trait Greeter: Send + Sync {}

#[derive(Injectable)]
#[injectable(decorates = dyn Greeter, args = PlainArgs)]
struct Plain {
    #[inject(inner)]
    inner: Arc<dyn Greeter>,
}

impl Greeter for Plain {}

fn main() {}

// Advice: leave `args` out
//   , args = PlainArgs =>
