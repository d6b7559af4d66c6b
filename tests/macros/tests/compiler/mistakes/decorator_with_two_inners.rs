use std::sync::Arc;

use container::Injectable;

trait Greeter: Send + Sync {}

#[derive(Injectable)]
#[injectable(decorates = dyn Greeter)]
struct Plain {
    #[inject(inner)]
    a: Arc<dyn Greeter>,
    #[inject(inner)]
    b: Arc<dyn Greeter>,
}

impl Greeter for Plain {}

fn main() {}

// Advice: keep one `inner`
//   #[inject(inner)] b: Arc<dyn Greeter>, =>
