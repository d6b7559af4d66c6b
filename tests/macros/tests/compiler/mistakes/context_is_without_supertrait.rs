use container::Context;

trait Customer {}

#[derive(Context)]
#[context(is = dyn Customer)]
struct French;

impl Customer for French {}

fn main() {}

// Advice: `trait Name: Context`
//   trait Customer => trait Customer: Context
