use container::Injectable;

struct Row;

#[derive(Injectable)]
#[injectable(context = Row)]
struct Plain;

fn main() {}
