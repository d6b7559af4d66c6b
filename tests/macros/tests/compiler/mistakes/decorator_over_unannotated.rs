use std::sync::Arc;

use container::Injectable;

trait Greeter: Send + Sync {}

#[derive(Injectable)]
#[injectable(decorates = dyn Greeter, over = String)]
struct Plain {
    #[inject(inner)]
    inner: Arc<dyn Greeter>,
}

impl Greeter for Plain {}

fn main() {}

// Advice: put `#[derive(Injectable)]` on the struct
//   String => Other
//   => #[derive(Injectable)] struct Other;
// Advice: annotate a function that returns it
//   String => Text
//   => #[container::injectable(id = Text)] fn text() -> String { String::new() }
