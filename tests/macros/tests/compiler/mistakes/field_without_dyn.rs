use std::sync::Arc;

use container::Injectable;

trait Greeter: Send + Sync {}

#[derive(Injectable)]
struct Page {
    field: Arc<Greeter>,
}

fn main() {}

// Advice: add the `dyn` keyword
//   <Greeter => <dyn Greeter
