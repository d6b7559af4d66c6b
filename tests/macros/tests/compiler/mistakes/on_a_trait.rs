use container::injectable;

#[injectable]
trait Greeter {}

fn main() {}

// Advice: goes on a struct
//   trait Greeter {} => struct Greeter;
