use container::injectable;

struct Plain;

impl Plain {
    #[injectable]
    fn new() -> Self {
        Self
    }
}

fn main() {}
