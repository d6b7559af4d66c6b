use container::Injectable;

#[derive(Injectable)]
struct Page {
    #[inject(assisted)]
    field: u16,
}

fn main() {}

// Advice: write `prop`
//   assisted => prop
