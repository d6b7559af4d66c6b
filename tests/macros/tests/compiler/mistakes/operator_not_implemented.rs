use container::Injectable;

struct Env;

#[derive(Injectable)]
struct Page {
    #[inject(with = Env)]
    field: String,
}

fn main() {}
