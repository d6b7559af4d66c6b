//! Finds all that is wrong with a setting, and puts it into words.

use std::sync::Arc;

use super::located::Place;
use super::mismatch::{Mismatch, Reason};
use super::path::{self, Step};
use super::retry::Attempt;
use super::scalar::Sort;
use super::tree::{Node, VARIABLE, Value, Variables};
use super::wording;
use crate::base::Error;

/// Each mismatch costs another pass over the setting, and a long list may have one in every item.
const MOST_MISMATCHES: usize = 50;

/// Every mismatch that `read` meets in `node`.
///
/// Serde stops at the first, so each bad key is replaced with a stand-in and `read` runs again. If
/// the type refuses the stand-in too, the key is taken out; if it then misses the key, the table
/// around it is treated the same way.
pub(super) fn every_mismatch(node: &Arc<Node>, read: Attempt) -> Vec<Mismatch> {
    let mut patched = Arc::clone(node);
    let mut found = Vec::new();
    // The places that no longer hold what the user set, and whether each is taken out.
    let mut patches: Vec<(Vec<Step>, bool)> = Vec::new();
    while let Some(mismatch) = read(&patched).filter(|_| found.len() < MOST_MISMATCHES) {
        let patch = patches.iter().find(|(steps, _)| mismatch.steps.starts_with(steps));
        let (steps, take_out) = match patch.cloned() {
            Some((steps, false)) => (steps, true),
            Some((steps, true)) => (steps[..steps.len() - 1].to_vec(), false),
            None => {
                let patch = (mismatch.steps.clone(), matches!(mismatch.reason, Reason::Unknown { .. }));
                // A complaint about a table that has a patch inside may be the patch's fault.
                if !patches.iter().any(|(steps, _)| steps.starts_with(&mismatch.steps)) {
                    found.push(mismatch);
                }
                patch
            }
        };
        let patch = Node::new(if take_out { Value::Absent } else { Value::StandIn }, None);
        if steps.is_empty() || !patched.set(&steps, patch) {
            break;
        }
        patches.retain(|(inside, _)| !inside.starts_with(&steps));
        patches.push((steps, take_out));
    }
    found
}

/// The error for a mismatch at or under `asked`, in the settings `root`.
#[cold]
pub(super) fn describe(root: Option<&Arc<Node>>, asked: &str, mismatch: &Mismatch) -> Error {
    let key = path::extend(asked, &mismatch.steps);
    let Some(root) = root else { return wording::no_settings(&key) };
    let steps = [path::parse(asked).unwrap_or_default(), mismatch.steps.clone()].concat();
    let node = match Place::of(root, &steps) {
        Place::Set(node) => node,
        _ => Node::shared(Value::Absent, &None),
    };
    let (sort, wanted) = (node.value.sort(), mismatch.wanted);
    let error = match (&mismatch.reason, &node.value) {
        (_, Value::Conflict(reason)) => return wording::conflicting_variable(&key, &node.sources(), reason),
        (Reason::Missing, Value::Null) => wording::blank_setting(&key, wanted),
        (Reason::Missing, _) => return missing(root, &key, wanted),
        (Reason::Unknown { known }, _) => wording::unknown_setting(&key, known),
        (Reason::Expected(expected), _) => match inside_table(&key, &node, mismatch, expected) {
            Some(error) => return error,
            None => with_advice(wording::mistyped_setting(&key, sort, expected, wanted), &node, expected),
        },
        (Reason::Refused, _) => wording::refused_setting(&key, sort, wanted),
    };
    wording::set_in(error, &node.sources())
}

/// The error for a key whose step at `depth` cannot be taken, because `node` has another shape.
#[cold]
pub(super) fn describe_blocked(asked: &str, depth: usize, node: &Node) -> Error {
    let steps = path::parse(asked).unwrap_or_default();
    let key = path::extend("", &steps[..depth]);
    if let Value::Conflict(reason) = &node.value {
        return wording::conflicting_variable(&key, &node.sources(), reason);
    }
    let needed = if matches!(steps[depth], Step::Index(_)) { "a list" } else { "a table" };
    let error = wording::misshapen_setting(asked, &key, node.value.sort(), needed);
    wording::set_in(with_advice(error, node, needed), &node.sources())
}

fn missing(root: &Node, key: &str, wanted: Option<&str>) -> Error {
    let (mut known, mut is_one_name) = (Vec::new(), false);
    root.visit(&mut |steps, node| {
        if !steps.is_empty() && node.value != Value::Null {
            known.push(path::extend("", steps));
            is_one_name |= known.last().is_some_and(|it| it == key);
        }
    });
    let error = match is_one_name {
        true => wording::dotted_name(wording::missing_setting(key, None)),
        false => wording::missing_setting(key, Some(&known)),
    };
    let mut sources = root.sources();
    sources.retain(|source| !source.starts_with(VARIABLE));
    wording::looked_in(error, wanted, &sources)
}

/// Under `flatten` and `tag`, serde copies a table before it reads the values, so its complaint has
/// no key. The key is found by the value that it complained of.
fn inside_table(key: &str, node: &Node, mismatch: &Mismatch, expected: &str) -> Option<Error> {
    let Value::Table(_) = node.value else { return None };
    let mut suspects = Vec::new();
    node.visit(&mut |steps, inner| {
        if let (Value::Scalar(scalar), Some(found)) = (&inner.value, &mismatch.found)
            && scalar.text == found.text
            && (scalar.sort == Sort::Text) == (found.sort == Sort::Text)
        {
            suspects.push((path::extend(key, steps), inner));
        }
    });
    let (error, place) = match &suspects[..] {
        [] if !mismatch.is_after_table => return None,
        [(key, inner)] => (wording::mistyped_setting(key, inner.value.sort(), expected, None), *inner),
        _ => (wording::mistyped_inside(key, suspects.iter().map(|(key, _)| key), expected), node),
    };
    let is_quoted = mismatch
        .found
        .as_ref()
        .is_some_and(|it| it.sort == Sort::Text && (it.to_f64().is_some() || it.to_bool().is_some()));
    let is_quoted = is_quoted && place.variables != Variables::All;
    Some(wording::set_in(if is_quoted { wording::unconverted_text(error) } else { error }, &place.sources()))
}

/// Adds the fix for the mismatches that have a usual cause.
fn with_advice(error: Error, node: &Node, expected: &str) -> Error {
    let is_list_wanted = expected.starts_with("a list");
    match &node.value {
        Value::Scalar(scalar) if scalar.sort == Sort::LargeFloat => wording::quote_long_number(error),
        Value::Scalar(_) if is_list_wanted && node.variables == Variables::All => {
            wording::number_items(error)
        }
        Value::Table(table) if is_list_wanted && node.variables == Variables::None => {
            let is_numbered = !table.is_empty() && table.keys().all(|name| name.parse::<usize>().is_ok());
            if is_numbered { wording::list_became_table(error) } else { error }
        }
        _ => error,
    }
}
