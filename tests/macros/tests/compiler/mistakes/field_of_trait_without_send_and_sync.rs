use std::sync::Arc;

use container::Injectable;

trait Greeter {}

#[derive(Injectable)]
struct Page {
    field: Arc<dyn Greeter>,
}

fn main() {}

// Advice: `trait Name: Send + Sync`
//   trait Greeter => trait Greeter: Send + Sync
// Advice: write `dyn Name + Send + Sync`
//   dyn Greeter => dyn Greeter + Send + Sync
