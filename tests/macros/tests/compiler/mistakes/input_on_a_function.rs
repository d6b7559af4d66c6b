use container::injectable;

#[injectable(input)]
fn port() -> u16 {
    80
}

fn main() {}

// Advice: put this on the type itself
//   #[injectable(input)] =>
//   => #[injectable(input)] struct Port(u16);
