use container::Injectable;

#[derive(Injectable)]
struct Page {
    #[inject(value = 80)]
    field: u16,
}

fn main() {}

// Advice: write `default = value`
//   value => default
