use container::Injectable;

#[derive(Injectable)]
struct Page {
    #[inject(expr = "$host")]
    field: String,
}

fn main() {}
