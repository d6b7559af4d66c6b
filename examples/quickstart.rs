//! Greets two customers, each with the greeter that their type selects.

use std::sync::Arc;

use container::{Container, Context, Injectable, props};

trait Greeter: Send + Sync {
    fn greet(&self) -> String;
}

#[derive(Injectable)]
#[injectable(singleton)]
struct SiteConfig {
    #[inject(default = "!")]
    punctuation: String,
}

/// The default.
#[derive(Injectable)]
#[injectable(kind = dyn Greeter)]
struct PlainGreeter {
    #[inject(get(SiteConfig, attr = punctuation))]
    punctuation: String,
}

impl Greeter for PlainGreeter {
    fn greet(&self) -> String {
        format!("Hello{}", self.punctuation)
    }
}

#[derive(Context)]
struct Visitor;

#[derive(Context)]
struct FrenchCustomer {
    name: String,
}

/// Takes the default's place whenever the context is a `FrenchCustomer`.
#[derive(Injectable)]
#[injectable(kind = dyn Greeter, context = FrenchCustomer)]
struct FrenchGreeter {
    #[inject(context(FrenchCustomer, attr = name))]
    name: String,
}

impl Greeter for FrenchGreeter {
    fn greet(&self) -> String {
        format!("Bonjour, {} !", self.name)
    }
}

fn main() -> container::Result<()> {
    // Once, at start-up. A wiring mistake fails here.
    let app = Container::builder().scan(module_path!()).build()?;

    // A child for each request.
    let visitor = app.child().context(Visitor).build()?;
    let french = app.child().context(FrenchCustomer { name: "Marie".into() }).build()?;
    for request in [visitor, french] {
        let greeter: Arc<dyn Greeter> = request.get()?;
        println!("{}", greeter.greet());
    }

    // A prop takes the place of a field, for one lookup.
    let loud = app.get_with::<dyn Greeter>(props! { punctuation: "!!!" })?;
    println!("{}", loud.greet());
    Ok(())
}

#[test]
fn the_wiring_has_no_warnings() -> container::Result<()> {
    Container::builder().scan(module_path!()).deny(container::Lint::All).build().map(drop)
}
