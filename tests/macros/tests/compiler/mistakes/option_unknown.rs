use container::Injectable;

#[derive(Injectable)]
#[injectable(eager)]
struct Plain;

fn main() {}
