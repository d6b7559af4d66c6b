use container::Injectable;

#[derive(Injectable)]
#[injectable(singleton = true)]
struct Plain;

fn main() {}
