use container::Context;

trait Customer: Context {}

#[derive(Context)]
#[context(is = Customer)]
struct French;

impl Customer for French {}

fn main() {}

// Advice: write `is = dyn Trait`
//   is = Customer => is = dyn Customer
