use std::sync::Arc;

use container::Injectable;

trait Greeter: Send + Sync {}

#[derive(Injectable)]
struct Page {
    field: std::collections::HashMap<String, Arc<dyn Greeter>>,
}

fn main() {}

// Advice: `Group<_>` for a map by name
//   std::collections::HashMap<String, Arc<dyn Greeter>> => container::Group<dyn Greeter>
// Advice: take a `Lazy<_>`
//   std::collections::HashMap<String, Arc<dyn Greeter>> => container::Lazy<dyn Greeter>
// Advice: a `PerChild<_>`
//   std::collections::HashMap<String, Arc<dyn Greeter>> => container::PerChild<dyn Greeter>
