//! What the console and its add-ons agree on, and the commands that are always there.

use container::{BoxError, Builder, Injectable};

/// Something to run. It is found under the name that it is registered with.
pub trait Command: Send + Sync {
    /// Returns what to print.
    fn run(&self, arguments: &[String]) -> Result<String, BoxError>;
}

/// A command's line in the help. It is metadata, so the help builds no command.
pub struct About(pub String);

impl About {
    /// For an annotation: `meta = About::new("adds numbers")`.
    pub fn new(text: &str) -> Self {
        Self(text.to_owned())
    }
}

/// Registers the built-in commands.
pub fn setup(builder: Builder) -> Builder {
    builder.scan(module_path!())
}

#[derive(Injectable)]
#[injectable(kind = dyn Command, name = "echo", meta = About::new("repeats its arguments"))]
struct Echo;

impl Command for Echo {
    fn run(&self, arguments: &[String]) -> Result<String, BoxError> {
        Ok(arguments.join(" "))
    }
}
