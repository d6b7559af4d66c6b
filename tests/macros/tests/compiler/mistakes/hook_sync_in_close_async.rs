use container::{Injectable, Outcome};

#[derive(Injectable)]
#[injectable(scoped, close_async = close)]
struct Plain;

fn close(_: &Plain, _: Outcome) {}

fn main() {}

// Advice: write `async fn`
//   fn close => async fn close
// Advice: write `close` in place of
//   close_async => close
