use container::{Injectable, Resolver};

#[derive(Injectable)]
#[injectable(when = is_on)]
struct Plain;

fn is_on(_: &Resolver) -> bool {
    true
}

fn main() {}

// Advice: expected fn pointer
//   bool { true => container::Result<bool> { Ok(true)
