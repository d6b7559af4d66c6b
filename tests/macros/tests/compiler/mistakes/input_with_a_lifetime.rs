use container::Injectable;

#[derive(Injectable)]
#[injectable(input, singleton)]
struct Plain;

fn main() {}
