use container::Injectable;

struct Site {
    title: String,
}

#[derive(Injectable)]
struct Page {
    #[inject(context(Site, attr = title))]
    field: String,
}

fn main() {}

// Advice: put `#[derive(Context)]` on a type
//   struct Site => #[derive(container::Context)] struct Site
