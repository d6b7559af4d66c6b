use container::injectable;

struct Counter(std::cell::Cell<u8>);

#[injectable(singleton, close = |counter, _| counter.0.set(0))]
impl Counter {
    fn new() -> Self {
        Self(0.into())
    }
}

fn main() {}
