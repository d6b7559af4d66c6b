use container::Injectable;

struct Site {
    title: String,
}

#[derive(Injectable)]
struct Page {
    #[inject(default)]
    field: Site,
}

fn main() {}

// Advice: `#[derive(Default)]`
//   struct Site => #[derive(Default)] struct Site
