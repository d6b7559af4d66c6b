use container::injectable;

struct Counter(std::cell::Cell<u8>);

#[injectable(singleton, close = |counter, _| counter.0.set(0))]
impl Counter {
    fn new() -> Self {
        Self(0.into())
    }
}

fn main() {}

// Advice: `Mutex` for `Cell`
//   cell::Cell => sync::Mutex
//   counter.0.set(0) => counter.0.clear_poison()
