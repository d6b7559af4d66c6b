use container::{Builder, Container, injectable};

#[injectable(setup)]
fn setup() -> Builder {
    Container::builder()
}

fn main() {}
