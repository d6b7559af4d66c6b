use container::Injectable;

#[derive(Injectable)]
struct Page {
    #[inject(param = "db..url")]
    field: String,
}

fn main() {}

// Advice: joined as in `db.url`
//   .. => .
