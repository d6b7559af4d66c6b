//! What a key leads to, found once and read many times.

use std::sync::Arc;

use serde_core::de::DeserializeOwned;

use super::deserialize::Reading;
use super::diagnose::{describe, describe_blocked, every_mismatch};
use super::lints::{self, Notes};
use super::mismatch::{Mismatch, Reason};
use super::path::{self, Step};
use super::retry::{adapt, attempt};
use super::spelling::respell;
use super::tree::{Node, Value, Variables};
use super::wording;
use crate::base::{Error, Result, Site};

static ABSENT: Node = Node { value: Value::Absent, origin: None, variables: Variables::None };

/// The outcome of looking for one key in a container's settings.
#[derive(Clone)]
pub(crate) struct Located {
    key: Box<str>,
    /// All the settings, for hints in errors.
    root: Option<Arc<Node>>,
    place: Place,
}

#[derive(Clone)]
pub(super) enum Place {
    Set(Arc<Node>),
    Unset,
    /// The key's step at `depth` needs a table or a list, and `node` is something else.
    Blocked {
        depth: usize,
        node: Arc<Node>,
    },
    Malformed,
}

impl Place {
    /// Where `steps` lead from `start`.
    pub(super) fn of(start: &Arc<Node>, steps: &[Step]) -> Self {
        let mut node = Arc::clone(start);
        for (depth, step) in steps.iter().enumerate() {
            let next = match (&node.value, step) {
                (Value::Null, _) => None,
                (Value::Table(table), Step::Name(name)) => match node.variables {
                    Variables::None => table.get(name).cloned(),
                    _ => respell(table, &[name]).get(name).cloned(),
                },
                (Value::List(list), Step::Index(index)) => {
                    path::position(*index, list.len()).and_then(|it| list.get(it)).cloned()
                }
                (Value::Table(table), Step::Index(index)) if let Some(items) = node.numbered() => {
                    let length = items.last().map_or(0, |(last, _)| last.saturating_add(1));
                    path::position(*index, length).and_then(|it| table.get(&it.to_string())).cloned()
                }
                _ => return Self::Blocked { depth, node: Arc::clone(&node) },
            };
            let Some(next) = next else { return Self::Unset };
            node = next;
        }
        Self::Set(node)
    }
}

impl Located {
    pub(super) fn new(root: Option<&Arc<Node>>, key: &str) -> Self {
        let place = match path::parse(key) {
            Some(steps) => root.map_or(Place::Unset, |root| Place::of(root, &steps)),
            None => Place::Malformed,
        };
        Self { key: key.into(), root: root.cloned(), place }
    }

    /// Whether nothing is set at the key, not even null.
    #[inline]
    pub(crate) fn is_absent(&self) -> bool {
        matches!(self.place, Place::Unset)
    }

    /// Whether every type reads the same from both.
    pub(super) fn agrees_with(&self, other: &Self) -> bool {
        match (&self.place, &other.place) {
            (Place::Set(left), Place::Set(right)) => Arc::ptr_eq(left, right) || left.value == right.value,
            (left, right) => std::mem::discriminant(left) == std::mem::discriminant(right),
        }
    }

    /// The setting as a `T`. With `has_default`, no one reads the error for a missing key.
    pub(crate) fn read<T: DeserializeOwned>(&self, has_default: bool) -> Result<T> {
        let node = match &self.place {
            Place::Set(node) => node,
            Place::Unset => &ABSENT,
            Place::Blocked { depth, node } => return Err(describe_blocked(&self.key, *depth, node)),
            Place::Malformed => return Err(wording::malformed_key(&self.key)),
        };
        T::deserialize(Reading::new(node)).or_else(|mismatch| self.read_adapted(mismatch, has_default))
    }

    #[cold]
    #[inline(never)]
    fn read_adapted<T: DeserializeOwned>(&self, mismatch: Mismatch, has_default: bool) -> Result<T> {
        let adapted = self.node().and_then(|node| adapt(node, &mismatch, attempt::<T>));
        let outcome = adapted.map_or(Err(mismatch), |node| T::deserialize(Reading::new(&node)));
        outcome.map_err(|mismatch| self.error(&mismatch.wanting::<T>(), has_default))
    }

    /// Everything that keeps the setting from being a `T`.
    pub(super) fn check<T: DeserializeOwned>(&self, has_default: bool) -> Vec<Error> {
        if has_default && self.is_absent() {
            return Vec::new();
        }
        match (self.read::<T>(has_default), self.node()) {
            (Ok(_), _) => Vec::new(),
            (Err(error), _) if has_default && error.is_absent() => Vec::new(),
            (Err(_), Some(node)) => {
                let mismatches = every_mismatch(node, |node| attempt::<T>(&adapted::<T>(node)));
                mismatches.iter().map(|mismatch| describe(self.root.as_ref(), &self.key, mismatch)).collect()
            }
            (Err(error), None) => vec![error],
        }
    }

    /// The warnings for the field at `site`, which reads the setting as a `T`.
    pub(super) fn lints<T: DeserializeOwned>(&self, site: Site) -> Vec<Error> {
        let Some(root) = &self.root else { return Vec::new() };
        let notes = Notes::default();
        if let Some(node) = self.node() {
            // `check` reports a mismatch.
            let _ = T::deserialize(Reading { node: &adapted::<T>(node), notes: Some(&notes) });
        }
        lints::warnings(root, &self.key, notes, site)
    }

    fn node(&self) -> Option<&Arc<Node>> {
        if let Place::Set(node) = &self.place { Some(node) } else { None }
    }

    fn error(&self, mismatch: &Mismatch, has_default: bool) -> Error {
        let is_absent = mismatch.steps.is_empty() && matches!(mismatch.reason, Reason::Missing);
        match is_absent {
            true if has_default => wording::missing_setting(&self.key, None).absent(),
            true => describe(self.root.as_ref(), &self.key, mismatch).absent(),
            false => describe(self.root.as_ref(), &self.key, mismatch),
        }
    }
}

/// The node that `read` ends up giving to a `T`.
fn adapted<T: DeserializeOwned>(node: &Arc<Node>) -> Arc<Node> {
    let adapted = attempt::<T>(node).and_then(|mismatch| adapt(node, &mismatch, attempt::<T>));
    adapted.unwrap_or_else(|| Arc::clone(node))
}
