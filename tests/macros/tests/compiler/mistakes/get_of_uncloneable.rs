use container::Injectable;

struct Site {
    title: String,
}

#[derive(Injectable)]
struct Page {
    #[inject(get)]
    field: Site,
}

fn main() {}

// Advice: make the field an `Arc<Site>`
//   #[inject(get)] field: Site => field: std::sync::Arc<Site>
