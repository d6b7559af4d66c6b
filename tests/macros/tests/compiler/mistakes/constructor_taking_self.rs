use container::injectable;

struct Plain;

#[injectable]
impl Plain {
    fn new(self) -> Self {
        self
    }
}

fn main() {}

// Advice: the `impl` block of a constructor
//   (self) => ()
//   self => Self
