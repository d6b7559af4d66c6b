use container::{Builder, injectable};

#[injectable(setup)]
fn setup(builder: Builder) -> Option<Builder> {
    Some(builder)
}

fn main() {}
