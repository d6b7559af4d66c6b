use container::Injectable;

#[derive(Injectable)]
struct Page {
    #[inject(config = "http.port")]
    field: u16,
}

fn main() {}

// Advice: write `param = "db.url"`
//   config => param
