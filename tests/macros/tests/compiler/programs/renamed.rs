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
fn greeting(addressee: Arc<Addressee>, #[cfg_attr(all(), inject(default = "Bonjour"))] word: String) -> String {
    format!("{word}, {}", addressee.0)
}

#[injectable(crate = di, manual, args = LetterArgs)]
struct Letter(#[inject(prop)] Arc<String>);

fn main() -> di::Result<()> {
    let app = Container::builder().scan(module_path!()).build()?;
    let greeting = app.with_context(French { name: "Marie".into() }).get::<String>()?;
    println!("{}", LetterArgs(greeting).inject(&app)?.0);
    Ok(())
}
