use container::injectable;

struct Plain;

#[injectable]
impl Plain {
    fn create() -> Self {
        Self
    }
}

fn main() {}
