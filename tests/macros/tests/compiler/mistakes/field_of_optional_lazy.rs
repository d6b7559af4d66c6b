use container::{Injectable, Lazy};

trait Greeter: Send + Sync {}

#[derive(Injectable)]
struct Page {
    field: Option<Lazy<dyn Greeter>>,
}

fn main() {}

// Advice: leave the `Option` out
//   Option<Lazy<dyn Greeter>> => Lazy<dyn Greeter>
// Advice: write `Option<Arc<K>>`
//   Lazy< => std::sync::Arc<
// Advice: hold a `WeakContainer`
//   Option<Lazy<dyn Greeter>> => container::WeakContainer
//   => fn ask(page: Page) { _ = page.field.upgrade().unwrap().get_optional::<dyn Greeter>(); }
