use std::sync::Arc;

use container::Injectable;

trait Greeter: Send + Sync {}

#[derive(Injectable)]
#[injectable(decorates = dyn Greeter, meta = 5)]
struct Plain {
    #[inject(inner)]
    inner: Arc<dyn Greeter>,
}

impl Greeter for Plain {}

fn main() {}

// Advice: put `meta` on what it wraps
//   , meta = 5 =>
//   => #[container::injectable(meta = 5)] struct Wrapped;
