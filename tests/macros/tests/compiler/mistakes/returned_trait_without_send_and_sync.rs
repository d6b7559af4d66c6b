use std::sync::Arc;

use container::injectable;

trait Greeter {}

#[injectable]
fn greeter() -> Arc<dyn Greeter> {
    unreachable!()
}

fn main() {}
