use container::Injectable;

struct Title;

#[derive(Injectable)]
struct Page {
    #[inject(prop = Title)]
    field: String,
}

fn main() {}
