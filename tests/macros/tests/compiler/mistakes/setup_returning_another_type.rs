use container::{Builder, injectable};

#[injectable(setup)]
fn setup(builder: Builder) -> Option<Builder> {
    Some(builder)
}

fn main() {}

// Advice: or a `Result` of it
//   Option<Builder> => Result<Builder, String>
//   Some => Ok
