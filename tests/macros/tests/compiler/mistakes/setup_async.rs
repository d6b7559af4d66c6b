use container::{Builder, injectable};

#[injectable(setup)]
async fn setup(builder: Builder) -> Builder {
    builder
}

fn main() {}

// Advice: cannot be `async`
//   async =>
