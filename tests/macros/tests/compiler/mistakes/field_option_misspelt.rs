use container::Injectable;

#[derive(Injectable)]
struct Page {
    #[inject(defualt)]
    field: String,
}

fn main() {}

// Advice: did you mean `default`?
//   defualt => default
