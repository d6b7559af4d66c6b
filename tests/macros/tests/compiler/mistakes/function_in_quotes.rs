use container::Injectable;

#[derive(Injectable)]
#[injectable(when = "is_on")]
struct Plain;

fn main() {}
