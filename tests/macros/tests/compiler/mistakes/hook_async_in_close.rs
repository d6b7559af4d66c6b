use container::{Injectable, Outcome};

#[derive(Injectable)]
#[injectable(scoped, close = close)]
struct Plain;

async fn close(_: &Plain, _: Outcome) {}

fn main() {}

// Advice: only `close_async` takes
//   close = => close_async =
