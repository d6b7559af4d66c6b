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

// Advice: keep `#[inject]` on one function
//   #[inject] fn two => fn two
