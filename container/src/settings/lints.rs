//! Warns of settings that are read without an error, but probably not as they were meant.

use std::cell::RefCell;
use std::sync::Arc;

use super::located::Place;
use super::path::{self, Step};
use super::spelling::{is_same_name, letters};
use super::tree::{Node, Value, Variables};
use super::wording;
use crate::base::{Error, Site};

/// What the deserializer noticed, each with the steps from the key that was read.
#[derive(Default)]
pub(super) struct Notes(RefCell<Vec<(Vec<Step>, Note)>>);

pub(super) enum Note {
    FloatAsText,
    DamagedText,
    /// A table was read as a struct with these fields.
    Fields(&'static [&'static str]),
}

impl Notes {
    pub(super) fn add(&self, note: Note) {
        self.0.borrow_mut().push((Vec::new(), note));
    }

    /// Runs `read`, and files what it notes under `step`.
    pub(super) fn under<T>(&self, step: Step, read: impl FnOnce() -> T) -> T {
        let start = self.0.borrow().len();
        let outcome = read();
        self.0.borrow_mut()[start..].iter_mut().for_each(|(steps, _)| steps.insert(0, step.clone()));
        outcome
    }
}

/// The warnings for the field at `site`, which read `key` and made these notes.
pub(super) fn warnings(root: &Arc<Node>, key: &str, notes: Notes, site: Site) -> Vec<Error> {
    let Some(asked) = path::parse(key) else { return Vec::new() };
    let mut warnings = Vec::new();
    let is_set = matches!(Place::of(root, &asked), Place::Set(_));
    for (steps, other) in other_spellings(root, &asked, !is_set) {
        warnings.extend(spelling_warning(root, &asked, &steps, other, site));
    }
    for (inside, note) in notes.0.into_inner() {
        let steps = [&asked[..], &inside].concat();
        let Place::Set(node) = Place::of(root, &steps) else { continue };
        let key = path::extend("", &steps);
        match (note, &node.value) {
            (Note::FloatAsText, _) => warnings.push(wording::float_as_text(site, (&key, &node.sources()))),
            (Note::DamagedText, _) => warnings.push(wording::damaged_text(site, (&key, &node.sources()))),
            (Note::Fields(fields), Value::Table(table)) => {
                let below = |name: &str| [&steps[..], &[Step::Name(name.to_owned())]].concat();
                for (name, other) in table.iter().filter(|(name, _)| !fields.contains(&name.as_str())) {
                    let Some(field) = fields.iter().find(|field| is_same_name(field, name)) else { continue };
                    warnings.extend(spelling_warning(root, &below(field), &below(name), other, site));
                }
            }
            (Note::Fields(_), _) => {}
        }
    }
    warnings
}

fn spelling_warning(
    root: &Arc<Node>,
    read: &[Step],
    set: &[Step],
    other: &Node,
    site: Site,
) -> Option<Error> {
    let own = if let Place::Set(node) = Place::of(root, read) { Some(node) } else { None };
    // A variable reaches the field in any spelling.
    if other.variables == Variables::All && own.is_some() {
        return None;
    }
    let (key, other_key) = (path::extend("", read), path::extend("", set));
    let own_sources = own.as_ref().map(|node| node.sources());
    Some(wording::other_spelling(site, &key, own_sources.as_deref(), (&other_key, &other.sources())))
}

/// The keys that are set, and differ from `asked` only in case, `_` and `-`. With `moves_dots`,
/// `db_port` counts as a spelling of `db.port` too.
fn other_spellings<'a>(root: &'a Node, asked: &[Step], moves_dots: bool) -> Vec<(Vec<Step>, &'a Node)> {
    let flatten = |steps: &[Step]| -> String {
        let joint = if moves_dots { "" } else { "." };
        let part = |step: &Step| match step {
            Step::Name(name) => {
                letters(name).filter(|c| !(moves_dots && *c == '.')).collect::<String>() + joint
            }
            Step::Index(index) => format!("[{index}]"),
        };
        steps.iter().map(part).collect()
    };
    let mut found = Vec::new();
    let whole = flatten(asked);
    let mut pending = vec![(Vec::new(), root, whole.as_str())];
    while let Some((steps, node, rest)) = pending.pop() {
        if rest.is_empty() {
            found.extend((steps != asked).then_some((steps, node)));
            continue;
        }
        let mut follow = |step: Step, branch: &'a Node| {
            let step = [step];
            if let Some(rest) = rest.strip_prefix(&flatten(&step)) {
                pending.push(([&steps[..], &step].concat(), branch, rest));
            }
        };
        match (&node.value, asked.get(steps.len())) {
            (Value::Table(table), _) => {
                // Comparing first letters spares most names an allocation.
                let may_fit = |name: &str| letters(name).next() == rest.chars().next();
                for (name, branch) in table.iter().rev().filter(|(name, _)| may_fit(name)) {
                    follow(Step::Name(name.clone()), branch);
                }
            }
            (Value::List(list), Some(&Step::Index(index))) => {
                if let Some(item) = path::position(index, list.len()).and_then(|it| list.get(it)) {
                    follow(Step::Index(index), item);
                }
            }
            _ => {}
        }
    }
    found
}
