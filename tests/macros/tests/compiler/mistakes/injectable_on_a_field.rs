use container::Injectable;

#[derive(Injectable)]
struct Page {
    #[injectable(default)]
    title: String,
}

fn main() {}
