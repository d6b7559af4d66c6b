use container::Injectable;

#[derive(Injectable)]
struct Page {
    #[inject(context)]
    field: String,
}

fn main() {}
