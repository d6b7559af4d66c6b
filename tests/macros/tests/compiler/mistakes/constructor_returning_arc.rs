use std::sync::Arc;

use container::injectable;

struct Plain;

#[injectable]
impl Plain {
    fn new() -> Arc<Self> {
        Arc::new(Self)
    }
}

fn main() {}

// Advice: returns `Self`
//   Arc<Self> => Self
//   Arc::new(Self) => Self
// Advice: annotate a free function
//   #[injectable] =>
//   => #[injectable] fn plain() -> Arc<Plain> { Plain::new() }
