use container::{Injectable, Provider};

trait Greeter: Send + Sync {}

#[derive(Injectable)]
struct Page {
    field: Vec<Provider<dyn Greeter>>,
}

fn main() {}

// Advice: write `Vec<Arc<K>>`
//   Provider< => std::sync::Arc<
// Advice: write `Vec<Supplier<K>>`
//   Provider< => container::Supplier<
