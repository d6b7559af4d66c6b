use container::injectable;

struct Plain;

#[injectable]
impl Plain {
    #[inject]
    fn one() -> Self {
        Self
    }

    #[inject]
    fn two() -> Self {
        Self
    }
}

fn main() {}
