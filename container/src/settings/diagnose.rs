//! Finds all that is wrong with a setting, and puts it into words.

use std::sync::Arc;

use super::mismatch::{Mismatch, Reason};
use super::path::{self, Step};
use super::tree::{Node, Value};
use crate::base::Error;
use crate::messages;

/// Each mismatch costs another pass over the setting, and a long list may have one in every item.
const MOST_MISMATCHES: usize = 50;

/// Every mismatch that `read` meets in `node`.
///
/// Serde stops at the first, so each bad key is replaced with a stand-in and `read` runs again. If
/// the type refuses the stand-in too, the key is taken out; if it then misses the key, the table
/// around it is treated the same way.
pub(super) fn every_mismatch(node: &Arc<Node>, read: fn(&Value) -> Option<Mismatch>) -> Vec<Mismatch> {
    let mut patched = Arc::clone(node);
    let mut found = Vec::new();
    // The places that no longer hold what the user set, and whether each is taken out.
    let mut patches: Vec<(Vec<Step>, bool)> = Vec::new();
    while let Some(mismatch) = read(&patched.value).filter(|_| found.len() < MOST_MISMATCHES) {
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
        if steps.is_empty() || !patched.set(&steps, if take_out { Value::Absent } else { Value::StandIn }) {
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
    let Some(root) = root else { return messages::no_settings(&key) };
    let node = path::parse(asked).and_then(|steps| root.at(&steps)?.at(&mismatch.steps));
    let sort = node.map_or(Value::Absent.sort(), |node| node.value.sort());
    let error = match &mismatch.reason {
        Reason::Missing => return messages::missing_setting(&key, Some(&keys(root))),
        Reason::Unknown { known } => messages::unknown_setting(&key, known),
        Reason::Expected(expected) => messages::mistyped_setting(&key, sort, expected),
        Reason::Refused => messages::refused_setting(&key, sort),
    };
    messages::set_in(error, node.and_then(|node| node.origin.as_deref()))
}

fn keys(root: &Node) -> Vec<String> {
    let mut keys = Vec::new();
    root.each_key(&mut Vec::new(), &mut |steps| keys.push(path::extend("", steps)));
    keys
}
