//! An add-on that adds one command and replaces another.

use console_kit::{About, Command};
use container::{BoxError, Injectable};

#[derive(Injectable)]
#[injectable(kind = dyn Command, name = "count", meta = About::new("counts words"))]
struct Count;

impl Command for Count {
    fn run(&self, arguments: &[String]) -> Result<String, BoxError> {
        Ok(arguments.iter().flat_map(|argument| argument.split_whitespace()).count().to_string())
    }
}

/// It has the name of a built-in command, and add-ons are scanned later, so it takes that one's place.
#[derive(Injectable)]
#[injectable(kind = dyn Command, name = "echo", meta = About::new("repeats its arguments, with single spaces"))]
struct TidyEcho;

impl Command for TidyEcho {
    fn run(&self, arguments: &[String]) -> Result<String, BoxError> {
        Ok(arguments.join(" ").split_whitespace().collect::<Vec<_>>().join(" "))
    }
}
