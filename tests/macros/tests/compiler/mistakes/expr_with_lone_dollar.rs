use container::Injectable;

#[derive(Injectable)]
struct Page {
    #[inject(expr = "$host")]
    field: String,
}

fn main() {}

// Advice: write `${key}`
//   $host => ${host}
// Advice: `$$` for a dollar sign
//   $host => $$host
