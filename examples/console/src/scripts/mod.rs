//! Makes each script a command in the container.

mod engine;
mod listing;
mod source;

use std::sync::Arc;

use console_kit::{About, Command};
use container::{BoxError, Builder, Injectable, Registration, props};

pub use self::listing::Listing;
use self::source::Source;
use crate::notes::Notes;

/// Is registered once for each file, with that file's source as a bound prop.
#[derive(Injectable)]
#[injectable(kind = dyn Command, manual)]
struct Script {
    #[inject(prop)]
    source: Source,
    notes: Arc<Notes>,
}

impl Command for Script {
    fn run(&self, arguments: &[String]) -> Result<String, BoxError> {
        let outcome = match &self.source.text {
            Ok(text) => engine::run(text, arguments, &self.notes),
            Err(fault) => Err(fault.clone()),
        };
        Ok(outcome.map_err(|fault| fault.in_file(&self.source.file))?)
    }
}

/// Takes the `old` scripts out of the next generation, and puts the `new` ones in.
///
/// A script is registered after the compiled commands, so it wins over one with its name. The removal
/// names `Script`, not `dyn Command`, so the compiled command stays and wins again.
pub fn swap(mut next: Builder, old: &Listing, new: &Listing) -> Builder {
    for name in old.scripts.keys() {
        next = next.remove_named::<Script>(name);
    }
    for (name, source) in new.scripts.clone() {
        let script = Registration::of::<Script>().name(name).meta(About(source.about()));
        next = next.add(script.props(move || props! { source: source.clone() }));
    }
    next
}
