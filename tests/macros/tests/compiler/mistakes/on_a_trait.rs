use container::injectable;

#[injectable]
trait Greeter {}

fn main() {}
