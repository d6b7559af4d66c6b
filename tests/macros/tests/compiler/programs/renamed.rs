#![forbid(unsafe_code, unused, missing_debug_implementations)]

use std::sync::Arc;

use di::{Container, Context, Injectable, injectable};

#[derive(Context)]
#[context(crate = di)]
struct French {
    name: String,
}

#[derive(Injectable)]
#[injectable(crate = di, context = French)]
struct Addressee(#[inject(context(French, attr = name.as_str()))] String);

#[injectable(crate = ::di)]
fn greeting(addressee: Arc<Addressee>) -> String {
    format!("Bonjour, {}", addressee.0)
}

fn main() -> di::Result<()> {
    let app = Container::builder().scan(module_path!()).build()?;
    println!("{}", app.with_context(French { name: "Marie".into() }).get::<String>()?);
    Ok(())
}
