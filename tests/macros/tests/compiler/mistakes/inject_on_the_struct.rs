use container::Injectable;

#[derive(Injectable)]
#[inject(singleton)]
struct Plain;

fn main() {}

// Advice: write `#[injectable(..)]`
//   inject( => injectable(
