//! Three ways to pick the code that runs: start-up jobs by their stage, request handlers by their
//! context, and message consumers by their topic.
//!
//! Run it with `cargo run -p example-pipeline`.

mod ledger;
mod messages;
mod requests;
mod startup;

use container::{BoxError, Container, Outcome};

use crate::ledger::Ledger;
use crate::messages::{Dispatcher, Message};

fn main() -> Result<(), BoxError> {
    let app = Container::builder().scan(module_path!()).build()?;

    println!("# Start-up");
    startup::run_jobs(&app)?;

    println!("# Requests");
    requests::serve(&app)?;

    println!("# Messages");
    let dispatcher = app.get::<Dispatcher>()?;
    for (topic, body) in [("orders", "print"), ("orders", "poster"), ("comments", "Lovely"), ("likes", "+1")]
    {
        dispatcher.dispatch(&Message { topic, body })?;
    }

    println!("# Ledger");
    app.get::<Ledger>()?.entries().iter().for_each(|entry| println!("{entry}"));
    Ok(app.close(Outcome::Success)?)
}

#[test]
fn the_wiring_has_no_warnings() -> container::Result<()> {
    Container::builder().scan(module_path!()).deny(container::Lint::All).build().map(drop)
}
