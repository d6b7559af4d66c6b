use container::injectable;

trait Greeter: Send + Sync {}

struct Plain;

#[injectable]
impl Greeter for Plain {}

fn main() {}

// Advice: annotate the type
//   #[injectable] =>
//   struct Plain => #[injectable(kind = dyn Greeter)] struct Plain
