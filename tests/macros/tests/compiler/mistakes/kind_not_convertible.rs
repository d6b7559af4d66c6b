use container::Injectable;

#[derive(Injectable)]
#[injectable(kind = String)]
struct Plain;

fn main() {}
