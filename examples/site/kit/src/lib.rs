//! A small framework for static sites. It reads a folder of Markdown, names the components of a page,
//! and leaves their looks to a theme.
//!
//! Every pass asks the container for every page. The framework tracks no dependencies: the container's
//! memory skips each component whose parameters are as they were.

mod components;
mod front_matter;
mod outline;
mod output;
mod pages;
mod parallel;
mod publish;
mod source;
mod watch;

use std::fmt;
use std::path::PathBuf;

pub use components::{Article, Breadcrumbs, Card, FolderMenu, Html, Layout, MenuEntry, Progress, View};
pub use container;
pub use front_matter::FrontMatter;
pub use outline::{Link, Place};
pub use pages::{MakePage, Page, Pages};
pub use publish::{Options, Published, Publisher, Written};
pub use source::Source;
pub use watch::Changes;

/// Registers what the framework gives to components: each page's [`Place`].
pub fn setup(builder: container::Builder) -> container::Builder {
    builder.scan(module_path!())
}

/// Why one file could not be read, rendered or written. The other pages are published all the same.
#[derive(Clone, Debug)]
pub struct Failure {
    /// The file to look at.
    pub file: PathBuf,
    /// What is wrong with it.
    pub cause: String,
}

impl Failure {
    fn new(file: impl Into<PathBuf>, cause: impl fmt::Display) -> Self {
        Self { file: file.into(), cause: cause.to_string() }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Escaped, so that a file's name cannot pass for a line of its own.
        let file = self.file.display().to_string().replace(char::is_control, "\u{FFFD}");
        write!(f, "{file}: {}", self.cause)
    }
}

impl std::error::Error for Failure {}
