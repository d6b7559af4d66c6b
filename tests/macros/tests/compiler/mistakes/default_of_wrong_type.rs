use container::Injectable;

#[derive(Injectable)]
struct Page {
    #[inject(default = true)]
    field: u8,
}

fn main() {}

// Advice: expected `u8`
//   true => 1
