use std::sync::Arc;

use container::injectable;

trait Greeter {}

#[injectable]
fn greeter() -> Arc<dyn Greeter> {
    unreachable!()
}

fn main() {}

// Advice: `trait Name: Send + Sync`
//   trait Greeter => trait Greeter: Send + Sync
