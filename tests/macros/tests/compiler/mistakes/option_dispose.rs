use container::Injectable;

#[derive(Injectable)]
#[injectable(scoped, dispose = |_, _| ())]
struct Plain;

fn main() {}

// Advice: write `close = function`
//   dispose => close
