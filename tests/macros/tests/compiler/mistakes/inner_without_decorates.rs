use std::sync::Arc;

use container::Injectable;

trait Greeter: Send + Sync {}

#[derive(Injectable)]
#[injectable(kind = dyn Greeter)]
struct Plain {
    #[inject(inner)]
    inner: Arc<dyn Greeter>,
}

impl Greeter for Plain {}

fn main() {}

// Advice: write `decorates = dyn Trait`
//   kind => decorates
