use container::Injectable;

struct Row;

#[derive(Injectable)]
#[injectable(context = Row)]
struct Plain;

fn main() {}

// Advice: put `#[derive(Context)]` on a type
//   struct Row => #[derive(container::Context)] struct Row
