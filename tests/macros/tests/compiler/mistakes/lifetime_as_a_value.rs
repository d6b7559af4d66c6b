use container::Injectable;

#[derive(Injectable)]
#[injectable(lifetime = scoped)]
struct Plain;

fn main() {}
