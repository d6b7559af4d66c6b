use container::Injectable;

struct Site {
    title: String,
}

#[derive(Injectable)]
struct Page {
    #[inject(get(Site), attr = title)]
    field: String,
}

fn main() {}

// Advice: write `get(Type, attr = field)`
//   (Site), attr = title => (Site, attr = title)
