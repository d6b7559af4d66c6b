use std::sync::Arc;

use container::injectable;

struct Plain;

#[injectable]
impl Plain {
    fn new() -> Arc<Self> {
        Arc::new(Self)
    }
}

fn main() {}
