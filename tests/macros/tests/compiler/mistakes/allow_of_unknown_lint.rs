use container::{Injectable, Lint};

#[derive(Injectable)]
#[injectable(allow = Lint::TestItems)]
struct Plain;

fn main() {}

// Advice: a similar name
//   TestItems => TestItem
