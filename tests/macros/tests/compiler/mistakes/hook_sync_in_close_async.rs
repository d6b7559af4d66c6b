use container::{Injectable, Outcome};

#[derive(Injectable)]
#[injectable(scoped, close_async = close)]
struct Plain;

fn close(_: &Plain, _: Outcome) {}

fn main() {}
