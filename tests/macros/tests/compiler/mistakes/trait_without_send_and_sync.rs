use container::Injectable;

trait Greeter {}

#[derive(Injectable)]
#[injectable(kind = dyn Greeter)]
struct Plain;

impl Greeter for Plain {}

fn main() {}
