use container::Injectable;

#[derive(Injectable)]
struct Page {
    #[inject(expr = "${db.host")]
    field: String,
}

fn main() {}

// Advice: write `${key}`
//   db.host => db.host}
