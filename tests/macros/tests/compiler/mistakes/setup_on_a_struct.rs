use container::Injectable;

#[derive(Injectable)]
#[injectable(setup)]
struct Plain;

fn main() {}
