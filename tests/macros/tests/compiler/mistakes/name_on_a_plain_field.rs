use container::Injectable;

struct Site {
    title: String,
}

#[derive(Injectable)]
struct Page {
    #[inject(name = "a")]
    field: Site,
}

fn main() {}

// Advice: it fits `Arc<K>`
//   field: Site => field: std::sync::Arc<Site>
// Advice: write `#[inject(get, name = "..")]`
//   (name => (get, name
//   struct Site => #[derive(Clone)] struct Site
// Advice: `PerChild<K>`
//   field: Site => field: container::PerChild<Site>
