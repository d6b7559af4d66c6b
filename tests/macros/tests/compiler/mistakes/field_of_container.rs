use container::{Container, Injectable};

#[derive(Injectable)]
struct Page {
    field: Container,
}

fn main() {}

// Advice: take a `WeakContainer`
//   field: Container => field: container::WeakContainer
