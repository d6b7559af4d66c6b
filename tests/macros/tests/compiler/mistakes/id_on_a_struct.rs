use container::Injectable;

#[derive(Injectable)]
#[injectable(id = Name)]
struct Plain;

fn main() {}

// Advice: leave it out
//   id = Name =>
