use container::injectable;

trait Greeter: Send + Sync {}

struct Plain;

#[injectable]
impl Greeter for Plain {}

fn main() {}
