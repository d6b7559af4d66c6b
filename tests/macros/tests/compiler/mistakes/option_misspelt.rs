use container::{Builder, Container, Injectable};

#[derive(Injectable)]
#[injectable(singelton)]
struct Plain;

fn register() -> Builder {
    Container::builder().register::<Plain>()
}

fn main() {}

// Advice: did you mean `singleton`?
//   singelton => singleton
