use container::{Container, injectable};

#[injectable]
fn port(_app: &Container) -> u16 {
    80
}

fn main() {}

// Advice: write `&Resolver`
//   &Container => &container::Resolver
// Advice: take a `WeakContainer`
//   &Container => container::WeakContainer
