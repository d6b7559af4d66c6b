//! What the console and its add-ons agree on, and the commands that are always there.

use container::{BoxError, Builder, Injectable};

/// Something to run. It is found under the name that it is registered with.
pub trait Command: Send + Sync {
    /// One line for the list of commands.
    fn about(&self) -> &str;
    /// Returns what to print.
    fn run(&self, arguments: &[String]) -> Result<String, BoxError>;
}

/// Registers the built-in commands.
pub fn setup(builder: Builder) -> Builder {
    builder.scan(module_path!())
}

#[derive(Injectable)]
#[injectable(kind = dyn Command, name = "echo")]
struct Echo;

impl Command for Echo {
    fn about(&self) -> &str {
        "repeats its arguments"
    }

    fn run(&self, arguments: &[String]) -> Result<String, BoxError> {
        Ok(arguments.join(" "))
    }
}
