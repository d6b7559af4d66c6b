use container::Injectable;

struct Site {
    title: String,
}

#[derive(Injectable)]
struct Page {
    #[inject(get = Site)]
    field: String,
}

fn main() {}

// Advice: `get(Type, attr = field)`
//   get = Site => get(Site, attr = title)
