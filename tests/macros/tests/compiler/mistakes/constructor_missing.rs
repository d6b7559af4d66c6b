use container::injectable;

struct Plain;

#[injectable]
impl Plain {
    fn create() -> Self {
        Self
    }
}

fn main() {}

// Advice: call one `new`
//   create => new
// Advice: mark one with `#[inject]`
//   fn create => #[inject] fn create
