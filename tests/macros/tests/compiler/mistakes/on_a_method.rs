use container::injectable;

struct Plain;

impl Plain {
    #[injectable]
    fn new() -> Self {
        Self
    }
}

fn main() {}

// Advice: on the `impl` block
//   impl Plain { #[injectable] => #[injectable] impl Plain {
