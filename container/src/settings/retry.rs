//! Lets variables fill fields under serde's `flatten` and `tag`.
//!
//! There serde copies a table before it knows the fields, so the deserializer never learns their
//! types or names. Serde's complaint tells them, so the variable is adapted and the read is repeated.

use std::sync::Arc;

use serde_core::de::DeserializeOwned;

use super::deserialize::Reading;
use super::located::Place;
use super::mismatch::{Mismatch, Reason};
use super::path::Step;
use super::scalar::{Scalar, Sort};
use super::tree::{Node, Value, Variables};

/// Variables with the same text can be told apart only by trial, so the search needs a bound.
const MOST_ATTEMPTS: usize = 256;

/// [`attempt`] for some type.
pub(super) type Attempt = fn(&Arc<Node>) -> Option<Mismatch>;

/// What keeps `node` from being a `T`.
pub(super) fn attempt<T: DeserializeOwned>(node: &Arc<Node>) -> Option<Mismatch> {
    T::deserialize(Reading::new(node)).err().map(Mismatch::wanting::<T>)
}

/// `node` with variables adapted so that `mismatch` is gone, if that can be done.
pub(super) fn adapt(node: &Arc<Node>, mismatch: &Mismatch, attempt: Attempt) -> Option<Arc<Node>> {
    Search { attempt, attempts_left: MOST_ATTEMPTS }.adapt(node, mismatch)
}

struct Search {
    attempt: Attempt,
    attempts_left: usize,
}

impl Search {
    fn adapt(&mut self, node: &Arc<Node>, mismatch: &Mismatch) -> Option<Arc<Node>> {
        let (changes, converted) = match &mismatch.reason {
            Reason::Missing => (Vec::from_iter(renaming(node, &mismatch.steps)), None),
            Reason::Expected(expected) => {
                let text = mismatch.found.as_ref().filter(|found| found.sort == Sort::Text)?;
                let converted = convert(text, expected)?;
                (
                    conversions(node, &mismatch.steps, text, &converted),
                    Some([text.text.clone(), converted.text]),
                )
            }
            _ => return None,
        };
        // A complaint about the same value means that the wrong variable was converted.
        let is_same = |next: &Mismatch| {
            next.found
                .as_ref()
                .zip(converted.as_ref())
                .is_some_and(|(found, texts)| texts.contains(&found.text))
                && next.steps == mismatch.steps
        };
        for (steps, replacement) in changes {
            self.attempts_left = self.attempts_left.checked_sub(1)?;
            let mut changed = Arc::clone(node);
            changed.set(&steps, replacement);
            let Some(next) = (self.attempt)(&changed) else { return Some(changed) };
            let changed = self.adapt(&changed, &next).unwrap_or(changed);
            if !(self.attempt)(&changed).is_some_and(|last| is_same(&last)) {
                return Some(changed);
            }
        }
        None
    }
}

/// Gives the missing field at `steps` the variable that is set in another spelling.
fn renaming(node: &Arc<Node>, steps: &[Step]) -> Option<(Vec<Step>, Node)> {
    let (Step::Name(name), above) = steps.split_last()? else { return None };
    let (Place::Set(table), Place::Set(found)) = (Place::of(node, above), Place::of(node, steps)) else {
        return None;
    };
    matches!(&table.value, Value::Table(table) if !table.contains_key(name))
        .then(|| (steps.to_vec(), Node::clone(&found)))
}

fn convert(text: &Scalar, expected: &str) -> Option<Scalar> {
    match expected {
        "a boolean" => text.to_bool().map(Scalar::boolean),
        _ => Scalar::integer(&text.text, 10).or_else(|| text.to_f64().map(Scalar::float)),
    }
}

/// One change for each variable under `steps` that holds `text`.
fn conversions(
    node: &Arc<Node>,
    steps: &[Step],
    text: &Scalar,
    converted: &Scalar,
) -> Vec<(Vec<Step>, Node)> {
    let mut changes = Vec::new();
    if let Place::Set(table) = Place::of(node, steps) {
        table.visit(&mut |inside, found| {
            if found.variables == Variables::All && matches!(&found.value, Value::Scalar(it) if it == text) {
                let replacement = Node::new(Value::Scalar(converted.clone()), found.origin.clone());
                changes.push(([steps, inside].concat(), replacement));
            }
        });
    }
    changes
}
