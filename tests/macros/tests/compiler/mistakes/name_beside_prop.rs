use container::Injectable;

#[derive(Injectable)]
struct Page {
    #[inject(prop, name = "a")]
    field: String,
}

fn main() {}

// Advice: leave it out
//   , name = "a" =>
