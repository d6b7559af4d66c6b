use container::{Builder, Container, injectable};

#[injectable(id = Start)]
fn start() {}

fn register() -> Builder {
    Container::builder().register::<Start>()
}

fn main() {}

// Advice: return the object
//   start() {} => start() -> u8 { 1 }
