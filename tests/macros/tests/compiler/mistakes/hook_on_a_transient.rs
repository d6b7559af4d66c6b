use container::Injectable;

#[derive(Injectable)]
#[injectable(close = |_, _| ())]
struct Plain;

fn main() {}

// Advice: add `scoped`
//   (close => (scoped, close
// Advice: or `singleton`
//   (close => (singleton, close
