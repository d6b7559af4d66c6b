use container::Injectable;

#[derive(Injectable)]
struct Page {
    field: String,
}

fn main() {}
