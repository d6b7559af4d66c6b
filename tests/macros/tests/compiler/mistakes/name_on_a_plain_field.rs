use container::Injectable;

struct Site {
    title: String,
}

#[derive(Injectable)]
struct Page {
    #[inject(name = "a")]
    field: Site,
}

fn main() {}
