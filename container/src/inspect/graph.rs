//! A picture of a container, before it is written in any format.

use std::fmt;

use crate::base::ErrorKind;

/// Longer lines are cut, since Graphviz refuses a node that is wide enough.
const LONGEST_LINE: usize = 200;

/// A picture of a container's wiring, from [`Container::graph`](crate::Container::graph) or
/// [`Error::graph`](crate::Error::graph). It holds only text, and no object.
///
/// The same registrations always give the same output, though the layout may change between
/// versions of this library.
#[derive(Clone, PartialEq, Eq)]
#[must_use = "a graph does nothing until it is written"]
pub struct Graph {
    pub(super) nodes: Vec<Node>,
    pub(super) arrows: Vec<Arrow>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Node {
    pub(super) form: Form,
    /// The name, then details.
    pub(super) lines: Vec<String>,
    pub(super) faults: Vec<ErrorKind>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Transient,
    Scoped,
    /// A singleton, or a ready instance.
    Lasting,
    Decorator,
    Kind,
    /// What is supplied from outside: an input, the context or a setting.
    Outside,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Arrow {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) label: String,
    pub(super) stroke: Stroke,
    pub(super) is_broken: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stroke {
    /// From a registration to what it must have.
    Needs,
    /// To what it can do without, or asks for later.
    MayNeed,
    /// From a kind to a supplier or a decorator.
    Supplier,
}

/// The colour of what is broken.
pub(super) const RED: &str = "#c62828";
/// The colour of the arrows that leave a kind.
pub(super) const GREY: &str = "#757575";

impl Form {
    pub(super) fn fill(self) -> &'static str {
        match self {
            Self::Transient => "#ffffff",
            Self::Scoped => "#dcedc8",
            Self::Lasting => "#d6e6fa",
            Self::Decorator => "#fff1c2",
            Self::Kind => "#eeeeee",
            Self::Outside => "#eadcf5",
        }
    }
}

impl Node {
    /// What is written in the node, a line at a time. Faults are in words too, not in colour alone.
    pub(super) fn text(&self) -> impl Iterator<Item = String> {
        let faults = self.faults.iter().map(|&kind| format!("error: {}", in_words(kind)));
        self.lines.iter().map(|line| printable(line)).chain(faults)
    }
}

impl Arrow {
    pub(super) fn text(&self) -> String {
        printable(&self.label)
    }
}

fn in_words(kind: ErrorKind) -> &'static str {
    match kind {
        ErrorKind::NotFound => "not found",
        ErrorKind::Ambiguous => "ambiguous",
        ErrorKind::Cycle => "cycle",
        ErrorKind::Captive => "captive",
        ErrorKind::NoContext => "no context",
        ErrorKind::Prop => "needs a prop",
        ErrorKind::Config => "bad setting",
        ErrorKind::Warning => "warning under strict",
        _ => "broken",
    }
}

/// One line of bounded length, with control characters written as in Rust source.
fn printable(line: &str) -> String {
    let mut text = String::new();
    for (position, character) in line.chars().enumerate() {
        match character {
            _ if position == LONGEST_LINE => return text + "…",
            control if control.is_control() => text.extend(control.escape_debug()),
            plain => text.push(plain),
        }
    }
    text
}

impl fmt::Debug for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Graph").field("nodes", &self.nodes.len()).field("arrows", &self.arrows.len()).finish()
    }
}
