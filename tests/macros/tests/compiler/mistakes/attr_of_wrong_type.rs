use container::Injectable;

struct Site {
    title: String,
}

#[derive(Injectable)]
struct Page {
    #[inject(get(Site, attr = title))]
    field: Site,
}

fn main() {}

// Advice: `From<String>` is not implemented
//   field: Site => field: String
