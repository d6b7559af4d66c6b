use container::Injectable;

trait Greeter: Send + Sync {}

#[derive(Injectable)]
struct Page {
    field: Box<dyn Greeter>,
}

fn main() {}

// Advice: write `Arc` in place of `Box`
//   Box => std::sync::Arc
// Advice: add `#[inject(prop)]`
//   field: => #[inject(prop)] field:
// Advice: `#[inject(default = ..)]`
//   field: => #[inject(default = Box::new(()))] field:
//   => impl Greeter for () {}
