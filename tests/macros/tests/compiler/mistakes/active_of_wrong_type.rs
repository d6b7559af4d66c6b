use container::{Injectable, Startup};

#[derive(Injectable)]
#[injectable(active = is_on)]
struct Plain;

fn is_on(_: &Startup) -> bool {
    true
}

fn main() {}

// Advice: expected fn pointer
//   bool { true => container::Result<bool> { Ok(true)
