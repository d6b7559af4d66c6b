use container::Injectable;

#[derive(Injectable)]
struct Page {
    #[inject(skip, default = 1)]
    field: u8,
}

fn main() {}

// Advice: write `default = ..` alone
//   skip, =>
