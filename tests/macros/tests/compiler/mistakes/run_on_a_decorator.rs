use std::sync::Arc;

use container::Injectable;

trait Greeter: Send + Sync {}

#[derive(Injectable)]
#[injectable(decorates = dyn Greeter, run = async |_, _| ())]
struct Plain {
    #[inject(inner)]
    inner: Arc<dyn Greeter>,
}

impl Greeter for Plain {}

fn main() {}

// Advice: put `run` on the singleton
//   , run = async |_, _| () =>
//   => #[container::injectable(singleton, run = async |_, _| ())] struct Wrapped;
