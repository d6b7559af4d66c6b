use container::Injectable;

struct Title;

#[derive(Injectable)]
struct Page {
    #[inject(prop = Title)]
    field: String,
}

fn main() {}

// Advice: `PropKey` is not implemented
//   => impl container::PropKey for Title { type Value = String; }
