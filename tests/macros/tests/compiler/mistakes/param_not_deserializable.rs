use container::Injectable;

struct Site {
    title: String,
}

#[derive(Injectable)]
struct Page {
    #[inject(param = "site")]
    field: Site,
}

fn main() {}

// Advice: put `#[derive(serde::Deserialize)]`
//   struct Site => #[derive(serde::Deserialize)] struct Site
