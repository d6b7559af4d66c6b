use container::Injectable;

#[derive(Injectable)]
#[injectable(close = |_, _| ())]
struct Plain;

fn main() {}
