use container::Injectable;

#[derive(Injectable)]
#[injectable(kind)]
struct Plain;

fn main() {}
