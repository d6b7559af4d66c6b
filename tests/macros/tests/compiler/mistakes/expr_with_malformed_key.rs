use container::Injectable;

#[derive(Injectable)]
struct Page {
    #[inject(expr = "${db.port:80}")]
    field: String,
}

fn main() {}

// Advice: joined as in `db.url`
//   :80 =>
