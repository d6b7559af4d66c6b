//! Lays one tree of settings over another.

use std::sync::Arc;

use super::spelling::is_same_name;
use super::tree::{Node, Table, Value, Variables};
use super::wording;

impl Node {
    /// `self` laid over `below`. Tables merge, variables can set single items of a list, and
    /// anything else replaces.
    pub(super) fn over(self: &Arc<Self>, below: &Arc<Self>) -> Arc<Self> {
        match (&self.value, &below.value) {
            (Value::Table(upper), Value::Table(lower)) => {
                let origin = if self.origin.is_some() { &self.origin } else { &below.origin };
                Self::shared(Value::table(merge(upper, lower)), origin)
            }
            (Value::Table(_), Value::List(list)) => match self.numbered() {
                Some(items) => set_items(&items, list.clone(), below),
                None => Arc::clone(self),
            },
            // Setting one more key inside does not resolve the conflict.
            (Value::Table(_), Value::Conflict(_)) if self.variables == Variables::All => Arc::clone(below),
            _ => Arc::clone(self),
        }
    }

    /// What stands in for this node, which variables set, if it has no proper place.
    pub(super) fn conflict(&self, reason: String) -> Arc<Self> {
        Self::shared(Value::Conflict(reason), &self.sources().first().copied().map(Arc::from))
    }
}

fn merge(upper: &Table, lower: &Table) -> Table {
    let mut merged = lower.clone();
    let lower_variables: Vec<&String> =
        lower.iter().filter(|(_, node)| node.variables == Variables::All).map(|(name, _)| name).collect();
    for (name, node) in upper {
        if node.variables == Variables::All {
            set_variable(&mut merged, lower, name, node);
            continue;
        }
        // An earlier variable for this key takes the file's spelling, so that the file overrides it.
        let variable = lower_variables.iter().find(|it| is_same_name(it, name) && !upper.contains_key(**it));
        let variable = variable.filter(|_| !lower.contains_key(name)).and_then(|it| merged.shift_remove(*it));
        let below = variable.as_ref().or(lower.get(name));
        merged.insert(name.clone(), below.map_or_else(|| Arc::clone(node), |below| node.over(below)));
    }
    merged
}

/// Sets the key of `lower` that the variable fits, in that key's spelling.
fn set_variable(merged: &mut Table, lower: &Table, name: &str, node: &Arc<Node>) {
    let fitting: Vec<&str> = lower.keys().map(String::as_str).filter(|it| is_same_name(it, name)).collect();
    match fitting[..] {
        [] => drop(merged.insert(name.to_owned(), Arc::clone(node))),
        [key] => drop(merged.insert(key.to_owned(), node.over(merged.get(key).unwrap_or(&lower[key])))),
        _ => {
            let conflict = node.conflict(wording::fits_several_keys(&fitting));
            merged.extend(fitting.iter().map(|&key| (key.to_owned(), Arc::clone(&conflict))));
        }
    }
}

fn set_items(items: &[(usize, &Arc<Node>)], mut list: Vec<Arc<Node>>, below: &Node) -> Arc<Node> {
    for &(position, item) in items {
        match position.cmp(&list.len()) {
            std::cmp::Ordering::Less => list[position] = item.over(&list[position]),
            std::cmp::Ordering::Equal => list.push(Arc::clone(item)),
            std::cmp::Ordering::Greater => {
                return item.conflict(wording::leaves_a_gap(position, list.len()));
            }
        }
    }
    Node::shared(Value::List(list), &below.origin)
}
