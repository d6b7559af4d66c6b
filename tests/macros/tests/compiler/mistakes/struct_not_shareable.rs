use container::Injectable;

#[derive(Injectable)]
struct Page {
    #[inject(skip)]
    field: std::rc::Rc<u8>,
}

fn main() {}

// Advice: use `Arc` for `Rc`
//   rc::Rc => sync::Arc
