use container::Injectable;

#[derive(Injectable)]
#[injectable(args = PlainArgs)]
struct Plain;

fn main() {}

// Advice: mark one `#[inject(prop)]`
//   Plain; => Plain(#[inject(prop)] u8);
// Advice: leave `args` out
//   args = PlainArgs =>
