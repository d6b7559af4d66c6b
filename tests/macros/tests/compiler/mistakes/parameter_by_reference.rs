use container::injectable;

struct Site {
    title: String,
}

#[injectable]
fn title(site: &Site) -> String {
    site.title.clone()
}

fn main() {}

// Advice: take an `Arc<Site>`
//   &Site => std::sync::Arc<Site>
