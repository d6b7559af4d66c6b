use container::Injectable;

#[derive(Injectable)]
struct Page {
    #[injectable(default)]
    title: String,
}

fn main() {}

// Advice: write `#[inject(..)]`
//   injectable( => inject(
