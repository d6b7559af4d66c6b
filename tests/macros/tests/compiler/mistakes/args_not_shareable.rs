use container::injectable;

struct Plain;

#[injectable(args = PlainArgs)]
impl Plain {
    fn new(#[inject(prop)] _size: std::rc::Rc<u8>) -> Self {
        Self
    }
}

fn main() {}

// Advice: use `Arc` for `Rc`
//   rc::Rc => sync::Arc
