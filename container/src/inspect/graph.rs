//! A picture of a container, before it is written in any format.

use std::any::TypeId;
use std::collections::HashSet;
use std::fmt;

use crate::base::{Error, Lint, Site};

/// Longer lines are cut, since Graphviz refuses a node that is wide enough.
const LONGEST_LINE: usize = 200;

/// A picture of a container's wiring, from [`Container::graph`](crate::Container::graph) or
/// [`Error::graph`](crate::Error::graph). It holds only text, and no object.
///
/// Write it [as a page](Self::to_html) to search and click through, or as a drawing
/// [for Graphviz](Self::to_dot) or [Mermaid](Self::to_mermaid). A large drawing is easier to read
/// if it is narrowed to [one kind's neighbourhood](Self::around) or to [its faults](Self::around_faults),
/// or is [grouped by module](Self::grouped_by_module).
///
/// The same registrations always give the same output, though the layout may change between
/// versions of this library.
///
/// ```
/// let app = container::Container::builder().instance(80_u16).build()?;
/// assert!(app.graph().to_dot().contains("u16"));
/// # Ok::<(), container::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
#[must_use = "a graph does nothing until it is written"]
pub struct Graph {
    pub(super) nodes: Vec<Node>,
    pub(super) arrows: Vec<Arrow>,
    /// The problems and warnings that belong to no node.
    pub(super) notes: Vec<Note>,
    /// Each module is drawn as a frame around its nodes.
    pub(super) is_grouped: bool,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Node {
    pub(super) form: Form,
    /// The name, then details.
    pub(super) lines: Vec<String>,
    /// What is wrong with it, in a few words each.
    pub(super) faults: Vec<&'static str>,
    pub(super) notes: Vec<Note>,
    /// The types that [`Graph::around`] finds it by.
    pub(super) types: Vec<TypeId>,
    /// Empty if it belongs to no module of the program, as a setting or a `String` does.
    pub(super) module: &'static str,
    /// Only a registration has a position.
    pub(super) site: Option<Site>,
    /// Why it is used or not, where no arrow from a kind says so.
    pub(super) standing: String,
    /// How many of its arrows narrowing has cut off.
    pub(super) cut_arrows: usize,
}

/// The whole message of a problem or a warning.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Note {
    pub(super) text: String,
    pub(super) lint: Option<Lint>,
    pub(super) fails_build: bool,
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
    /// An inactive or replaced registration.
    Absent,
    /// All the nodes of one module.
    Module,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Arrow {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) label: String,
    pub(super) stroke: Stroke,
    pub(super) is_broken: bool,
    /// On an arrow from a kind, why the supplier wins or loses.
    pub(super) reason: String,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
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
/// The colour of what has a warning.
pub(super) const AMBER: &str = "#9a5b00";
/// The colour of what is absent, and of the arrows that leave a kind.
pub(super) const GREY: &str = "#757575";

impl Graph {
    pub(super) fn empty() -> Self {
        Self { nodes: Vec::new(), arrows: Vec::new(), notes: Vec::new(), is_grouped: false }
    }

    /// Adds the problems of a failed build that no node has, because the check did not find them.
    pub(crate) fn including(mut self, error: &Error) -> Self {
        let headline = |note: &Note| note.text.lines().next().unwrap_or_default().to_owned();
        let known: HashSet<String> = self.all_notes().map(headline).collect();
        let notes = error.problems().map(|problem| Note::new(problem, true));
        self.notes.extend(notes.filter(|note| !known.contains(&headline(note))));
        self
    }

    fn all_notes(&self) -> impl Iterator<Item = &Note> {
        self.notes.iter().chain(self.nodes.iter().flat_map(|node| &node.notes))
    }
}

impl Note {
    pub(super) fn new(error: &Error, fails_build: bool) -> Self {
        Self { text: error.to_string(), lint: error.lint(), fails_build }
    }
}

impl Form {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Transient => "transient",
            Self::Scoped => "scoped",
            Self::Lasting => "lasting",
            Self::Decorator => "decorator",
            Self::Kind => "kind",
            Self::Outside => "outside",
            Self::Absent => "absent",
            Self::Module => "module",
        }
    }

    pub(super) fn fill(self) -> &'static str {
        match self {
            Self::Transient | Self::Absent => "#ffffff",
            Self::Scoped => "#dcedc8",
            Self::Lasting => "#d6e6fa",
            Self::Decorator => "#fff1c2",
            Self::Kind | Self::Module => "#eeeeee",
            Self::Outside => "#eadcf5",
        }
    }
}

impl Node {
    /// Empty `lines` are left out.
    pub(super) fn new(form: Form, lines: &[&str]) -> Self {
        Self {
            form,
            lines: lines.iter().filter(|line| !line.is_empty()).map(|&line| line.to_owned()).collect(),
            faults: Vec::new(),
            notes: Vec::new(),
            types: Vec::new(),
            module: "",
            site: None,
            standing: String::new(),
            cut_arrows: 0,
        }
    }

    pub(super) fn add_fault(&mut self, fault: &'static str) {
        if !self.faults.contains(&fault) {
            self.faults.push(fault);
        }
    }

    /// The lints of its warnings that do not fail the build, each once.
    pub(super) fn lints(&self) -> Vec<Lint> {
        let mut lints = Vec::new();
        for lint in self.notes.iter().filter(|note| !note.fails_build).filter_map(|note| note.lint) {
            if !lints.contains(&lint) {
                lints.push(lint);
            }
        }
        lints
    }

    /// The colour of its border and text, unless that is black.
    pub(super) fn colour(&self) -> Option<&'static str> {
        match self.form {
            _ if !self.faults.is_empty() => Some(RED),
            _ if !self.notes.is_empty() => Some(AMBER),
            Form::Absent => Some(GREY),
            _ => None,
        }
    }

    /// What is written in the node, a line at a time. Faults are in words too, not in colour alone.
    pub(super) fn text(&self) -> impl Iterator<Item = String> {
        let cut = (self.cut_arrows > 0).then(|| format!("{} not shown", counted(self.cut_arrows, "arrow")));
        let warnings = self.lints().into_iter().map(|lint| format!("warning: {lint:?}"));
        let faults = self.faults.iter().map(|fault| format!("error: {fault}"));
        self.lines.iter().map(|line| printable(line)).chain(cut).chain(warnings).chain(faults)
    }
}

impl Arrow {
    pub(super) fn new(from: usize, to: usize, stroke: Stroke, label: String) -> Self {
        Self { from, to, label, stroke, is_broken: false, reason: String::new() }
    }

    pub(super) fn text(&self) -> String {
        printable(&self.label)
    }
}

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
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
