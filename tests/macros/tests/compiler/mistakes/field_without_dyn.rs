use std::sync::Arc;

use container::Injectable;

trait Greeter: Send + Sync {}

#[derive(Injectable)]
struct Page {
    field: Arc<Greeter>,
}

fn main() {}
