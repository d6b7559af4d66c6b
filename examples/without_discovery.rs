//! Names each type instead of scanning, so it works with `default-features = false`.

use std::sync::Arc;

use container::{Builder, Container, Context, Injectable};

#[derive(Context)]
struct Customer {
    name: String,
}

struct Greeting(&'static str);

#[derive(Injectable)]
#[injectable(scoped)]
struct Greeter {
    greeting: Arc<Greeting>,
    #[inject(context)]
    customer: Arc<Customer>,
}

fn wiring() -> Builder {
    Container::builder().instance(Greeting("Hello")).register::<Greeter>()
}

fn main() -> container::Result<()> {
    let app = wiring().build()?;
    let request = app.child().context(Customer { name: "Marie".into() }).build()?;
    let greeter = request.get::<Greeter>()?;
    println!("{}, {}!", greeter.greeting.0, greeter.customer.name);
    Ok(())
}

#[test]
fn the_wiring_has_no_warnings() -> container::Result<()> {
    wiring().deny(container::Lint::All).build().map(drop)
}
