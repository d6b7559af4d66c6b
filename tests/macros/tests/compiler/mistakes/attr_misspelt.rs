use container::Injectable;

struct Site {
    title: String,
}

#[derive(Injectable)]
struct Page {
    #[inject(get(Site, attr = titel))]
    field: String,
}

fn main() {}

// Advice: a field with a similar name
//   titel => title
