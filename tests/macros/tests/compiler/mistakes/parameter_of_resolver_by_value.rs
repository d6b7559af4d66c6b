use container::{Resolver, injectable};

#[injectable]
fn port(_resolver: Resolver) -> u16 {
    80
}

fn main() {}

// Advice: take a `&Resolver`
//   : Resolver => : &Resolver
