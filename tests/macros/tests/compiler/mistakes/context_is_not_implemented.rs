use container::Context;

trait Customer: Context {}

#[derive(Context)]
#[context(is = dyn Customer)]
struct French;

fn main() {}

// Advice: consider adding one
//   => impl Customer for French {}
