use container::Injectable;

#[derive(Injectable)]
struct Page {
    field: String,
}

fn main() {}

// Advice: write `Arc<String>`
//   String => std::sync::Arc<String>
// Advice: add `#[inject(default = value)]`
//   field: => #[inject(default = "Home")] field:
// Advice: `#[inject(prop)]`
//   field: => #[inject(prop)] field:
// Advice: `#[inject(param = "key")]`
//   field: => #[inject(param = "key")] field:
// Advice: `#[inject(get(Source, attr = field))]`
//   field: => #[inject(get(Source, attr = 0))] field:
//   => struct Source(String);
// Advice: add `#[inject(get)]`
//   field: => #[inject(get)] field:
// Advice: add `#[inject(skip)]`
//   field: => #[inject(skip)] field:
// Advice: write `WeakContainer`
//   String => container::WeakContainer
