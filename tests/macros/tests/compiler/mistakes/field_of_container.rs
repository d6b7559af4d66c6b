use container::{Container, Injectable};

#[derive(Injectable)]
struct Page {
    field: Container,
}

fn main() {}
