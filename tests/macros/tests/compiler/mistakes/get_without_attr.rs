use container::Injectable;

struct Site {
    title: String,
}

#[derive(Injectable)]
struct Page {
    #[inject(get(Site))]
    field: String,
}

fn main() {}

// Advice: it fills an `Arc<T>`
//   field: String => field: std::sync::Arc<Site>
// Advice: leave `get` out
//   #[inject(get(Site))] field: String => field: std::sync::Arc<Site>
// Advice: write `get(Site, attr = field)`
//   get(Site) => get(Site, attr = title)
