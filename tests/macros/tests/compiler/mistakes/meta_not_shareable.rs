use container::Injectable;

#[derive(Injectable)]
#[injectable(meta = std::rc::Rc::new(5_u8))]
struct Plain;

fn main() {}

// Advice: use `Arc` for `Rc`
//   rc::Rc => sync::Arc
