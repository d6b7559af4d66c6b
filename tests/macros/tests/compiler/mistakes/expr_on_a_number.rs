use container::Injectable;

#[derive(Injectable)]
struct Page {
    #[inject(expr = "${db.port}")]
    field: u16,
}

fn main() {}

// Advice: write `param = "key"`
//   expr = "${db.port}" => param = "db.port"
