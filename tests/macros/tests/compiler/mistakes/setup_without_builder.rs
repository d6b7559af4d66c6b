use container::{Builder, Container, injectable};

#[injectable(setup)]
fn setup() -> Builder {
    Container::builder()
}

fn main() {}

// Advice: is `fn(Builder) -> Builder`
//   setup() => setup(_: Builder)
