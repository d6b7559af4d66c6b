use std::sync::Arc;

use container::Injectable;

trait Greeter {}

#[derive(Injectable)]
struct Page {
    field: Arc<dyn Greeter>,
}

fn main() {}
