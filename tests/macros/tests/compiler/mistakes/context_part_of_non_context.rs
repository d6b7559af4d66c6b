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
