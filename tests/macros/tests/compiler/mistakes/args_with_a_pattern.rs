use container::injectable;

struct Plain;

#[injectable(args = PlainArgs)]
impl Plain {
    fn new(#[inject(prop)] (_x, _y): (u8, u8)) -> Self {
        Self
    }
}

fn main() {}

// Advice: needs a name
//   (_x, _y) => size
