use container::Injectable;

#[derive(Injectable)]
struct Page {
    #[inject(get, prop)]
    field: String,
}

fn main() {}

// Advice: keep one
//   get, =>
