use container::Injectable;

trait Greeter: Send + Sync {}

#[derive(Injectable)]
#[injectable(decorates = dyn Greeter)]
struct Plain {
    #[inject(inner)]
    inner: Box<dyn Greeter>,
}

impl Greeter for Plain {}

fn main() {}

// Advice: write `Arc<dyn Greeter>`
//   Box => std::sync::Arc
