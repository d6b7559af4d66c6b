//! Matches the name of a variable to the name that a file or a field spells in its own way.

use std::borrow::Cow;
use std::sync::Arc;

use super::tree::{Node, Table, Value, Variables};
use super::wording;

/// What all the spellings of a name share: `maxConnections` and `MAX_CONNECTIONS` give the same.
pub(super) fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|c| !matches!(c, '_' | '-')).flat_map(char::to_lowercase)
}

pub(super) fn is_same_name(left: &str, right: &str) -> bool {
    letters(left).eq(letters(right))
}

/// `table`, with what variables set moved to the one of `names` that it fits.
pub(super) fn respell<'a>(table: &'a Table, names: &[&str]) -> Cow<'a, Table> {
    let mut respelled = Cow::Borrowed(table);
    for (spelling, node) in table {
        if node.variables == Variables::None || names.contains(&spelling.as_str()) {
            continue;
        }
        let fitting: Vec<&str> = names.iter().copied().filter(|name| is_same_name(name, spelling)).collect();
        if !fitting.is_empty() && node.variables == Variables::All {
            respelled.to_mut().shift_remove(spelling);
        }
        for &name in &fitting {
            let part = variable_part(node);
            let moved = match respelled.get(name) {
                _ if matches!(part.value, Value::Conflict(_)) => part,
                _ if fitting.len() > 1 => part.conflict(wording::fits_several_keys(&fitting)),
                Some(other) if other.variables == Variables::All && !is_table(other) => {
                    part.conflict(wording::set_by_two_variables(&other.sources()))
                }
                Some(other) => part.over(other),
                None => part,
            };
            respelled.to_mut().insert(name.to_owned(), moved);
        }
    }
    respelled
}

fn is_table(node: &Node) -> bool {
    matches!(node.value, Value::Table(_))
}

/// `node` without what files set.
fn variable_part(node: &Arc<Node>) -> Arc<Node> {
    let (Value::Table(table), Variables::Some) = (&node.value, node.variables) else {
        return Arc::clone(node);
    };
    let entries = table.iter().filter(|(_, node)| node.variables != Variables::None);
    Node::shared(Value::Table(entries.map(|(name, it)| (name.clone(), variable_part(it))).collect()), &None)
}
