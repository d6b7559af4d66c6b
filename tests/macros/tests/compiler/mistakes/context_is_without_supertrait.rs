use container::Context;

trait Customer {}

#[derive(Context)]
#[context(is = dyn Customer)]
struct French;

impl Customer for French {}

fn main() {}
