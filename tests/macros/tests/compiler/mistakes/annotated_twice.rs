use container::{Injectable, injectable};

#[derive(Injectable)]
struct Plain;

#[injectable]
impl Plain {
    fn new() -> Self {
        Self
    }
}

fn main() {}

// Advice: conflicting implementation
//   #[derive(Injectable)] =>
