//! What the four formats share: the limits, and the rules for names.

use std::sync::Arc;

use super::MOST_LEVELS;
use super::file::Fault;
use super::text::is_invisible;
use crate::settings::path::{self, Step};
use crate::settings::tree::{Node, Origin, Table, Value};

const MOST_VALUES: usize = 250_000;

/// Counts the values of one file as they are parsed, so that parsing stops at a limit.
#[derive(Default)]
pub(super) struct Limits {
    pub(super) values: usize,
}

impl Limits {
    /// Counts `values` more, the deepest of which lies inside `depth` tables and lists.
    pub(super) fn admit(&mut self, values: usize, depth: usize) -> Result<(), Fault> {
        self.values += values;
        if depth > MOST_LEVELS {
            return Err(too_deep());
        }
        match self.values > MOST_VALUES {
            true => Err(Fault::new(format!("it has more than the limit of {MOST_VALUES} values"))),
            false => Ok(()),
        }
    }
}

pub(super) fn too_deep() -> Fault {
    Fault::new(format!("it nests deeper than the limit of {MOST_LEVELS} levels"))
}

/// Refuses a name that `table` has already, or that no one could tell from the name it looks like.
pub(super) fn check_name(table: &Table, name: &str) -> Result<(), Fault> {
    if table.contains_key(name) {
        return Err(
            Fault::new(format!("`{}` is set twice", name.escape_debug())).fix("remove one of the two")
        );
    }
    match name.starts_with(is_invisible) || name.ends_with(is_invisible) {
        true => Err(Fault::new("a name starts or ends with an invisible character")),
        false => Ok(()),
    }
}

/// The tree of a whole file. As in `config`, a top-level name such as `db.pool` is a key.
pub(super) fn root(value: &Value, origin: &Origin) -> Result<Arc<Node>, Fault> {
    let Value::Table(entries) = value else {
        return Err(Fault::new(format!("it holds {}, not a table of names and values", value.sort())));
    };
    let mut root = Node::shared(Value::Table(Table::new()), origin);
    let mut limits = Limits::default();
    for (name, node) in entries {
        let is_key = name.chars().all(|c| c.is_ascii_alphanumeric() || "_-.[]".contains(c));
        let steps = path::parse(name).filter(|steps| is_key && !steps.is_empty());
        let steps = steps.unwrap_or_else(|| vec![Step::Name(name.clone())]);
        limits.admit(steps.len(), steps.len())?;
        if !insert(&mut root, &steps, node) {
            let problem = format!("`{}` contradicts another name, or skips a position", name.escape_debug());
            return Err(Fault::new(problem).fix("set each key once, and number a list's items from 0"));
        }
    }
    Ok(root)
}

/// Adds `node` where `steps` lead, and says whether that could be done without losing a value.
fn insert(target: &mut Arc<Node>, steps: &[Step], node: &Arc<Node>) -> bool {
    let is_vacant = matches!(target.value, Value::Absent);
    let Some((step, rest)) = steps.split_first() else {
        if is_vacant {
            *target = Arc::clone(node);
            return true;
        }
        let (Value::Table(_), Value::Table(entries)) = (&target.value, &node.value) else { return false };
        return entries.iter().all(|(name, node)| insert(target, &[Step::Name(name.clone())], node));
    };
    let vacancy = || Node::shared(Value::Absent, &node.origin);
    let value = &mut Arc::make_mut(target).value;
    if is_vacant {
        *value = if let Step::Name(_) = step { Value::Table(Table::new()) } else { Value::List(Vec::new()) };
    }
    let branch = match (value, step) {
        (Value::Table(table), Step::Name(name)) => Some(table.entry(name.clone()).or_insert_with(vacancy)),
        (Value::List(list), &Step::Index(index)) => {
            list.extend((usize::try_from(index) == Ok(list.len())).then(vacancy));
            usize::try_from(index).ok().and_then(|index| list.get_mut(index))
        }
        _ => None,
    };
    branch.is_some_and(|branch| insert(branch, rest, node))
}
