use container::{Resolver, injectable};

#[injectable]
fn port(_resolver: &mut Resolver) -> u16 {
    80
}

fn main() {}

// Advice: or a `&Resolver`
//   &mut => &
