use container::Injectable;

#[derive(Injectable)]
#[injectable(over = Plain)]
struct Plain;

fn main() {}
