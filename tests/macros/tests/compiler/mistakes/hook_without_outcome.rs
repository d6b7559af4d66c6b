use container::Injectable;

#[derive(Injectable)]
#[injectable(scoped, close = close)]
struct Plain;

fn close(_: &Plain) {}

fn main() {}

// Advice: FnOnce(Object, Outcome)
//   &Plain => &Plain, _: container::Outcome
