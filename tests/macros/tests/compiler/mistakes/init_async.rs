use container::Injectable;

#[derive(Injectable)]
#[injectable(init = Self::start)]
struct Plain;

impl Plain {
    async fn start(&mut self) {}
}

fn main() {}

// Advice: write an async constructor
//   #[derive(Injectable)] #[injectable(init = Self::start)] =>
//   impl Plain { => #[container::injectable] impl Plain { async fn new() -> Self { let mut it = Self; it.start().await; it }
