//! The settings of a container, as a tree whose unchanged branches are shared.
//!
//! Nothing here implements `Debug`, so that no value can be printed by accident.

use std::collections::BTreeMap;
use std::sync::Arc;

use config::ValueKind;

use super::path::Step;

#[derive(Clone)]
pub(super) struct Node {
    pub(super) value: Value,
    /// The file, or other source, that set it.
    pub(super) origin: Option<String>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Value {
    Null,
    /// Kept as text, which is how the environment gives it, and parsed for the type that asks.
    Scalar(Scalar, String),
    List(Vec<Arc<Node>>),
    /// Sorted, so that errors come in the same order each time.
    Table(BTreeMap<String, Arc<Node>>),
    /// Nothing is set here. Tables and lists pass over it.
    Absent,
    /// Fits any type, so that checking can go on past a key that is reported already.
    StandIn,
}

/// What the source took a scalar for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scalar {
    Boolean,
    Integer,
    Float,
    Text,
}

/// A value is the same wherever it was set.
impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl From<Value> for Node {
    fn from(value: Value) -> Self {
        Self { value, origin: None }
    }
}

impl From<config::Value> for Node {
    fn from(source: config::Value) -> Self {
        let origin = source.origin().map(str::to_owned);
        let branch = |source: config::Value| Arc::new(Self::from(source));
        let value = match source.kind {
            ValueKind::Nil => Value::Null,
            ValueKind::String(text) => Value::Scalar(Scalar::Text, text),
            ValueKind::Boolean(flag) => Value::Scalar(Scalar::Boolean, flag.to_string()),
            ValueKind::Float(number) => Value::Scalar(Scalar::Float, number.to_string()),
            integer @ (ValueKind::I64(_) | ValueKind::I128(_) | ValueKind::U64(_) | ValueKind::U128(_)) => {
                Value::Scalar(Scalar::Integer, integer.to_string())
            }
            ValueKind::Array(list) => Value::List(list.into_iter().map(branch).collect()),
            ValueKind::Table(table) => {
                Value::Table(table.into_iter().map(|(name, source)| (name, branch(source))).collect())
            }
        };
        Self { value, origin }
    }
}

impl Node {
    /// `self` laid over `below`: tables merge, and anything else replaces.
    pub(super) fn over(self: &Arc<Self>, below: &Self) -> Arc<Self> {
        let (Value::Table(upper), Value::Table(lower)) = (&self.value, &below.value) else {
            return Arc::clone(self);
        };
        let mut merged = lower.clone();
        for (name, node) in upper {
            let node = lower.get(name).map_or_else(|| Arc::clone(node), |below| node.over(below));
            merged.insert(name.clone(), node);
        }
        Arc::new(Self { value: Value::Table(merged), origin: self.origin.clone() })
    }

    pub(super) fn at<'a>(self: &'a Arc<Self>, steps: &[Step]) -> Option<&'a Arc<Self>> {
        steps.iter().try_fold(self, |node, step| match (&node.value, step) {
            (Value::Table(table), Step::Name(name)) => table.get(name),
            (Value::List(list), Step::Index(index)) => list.get(position(*index, list.len())?),
            _ => None,
        })
    }

    /// Puts `value` where `steps` lead, and says whether there is such a place.
    pub(super) fn set(self: &mut Arc<Self>, steps: &[Step], value: Value) -> bool {
        let Some((step, rest)) = steps.split_first() else {
            *self = Arc::new(value.into());
            return true;
        };
        let branch = match (&mut Arc::make_mut(self).value, step) {
            (Value::Table(table), Step::Name(name)) => {
                Some(table.entry(name.clone()).or_insert_with(|| Arc::new(Value::Absent.into())))
            }
            (Value::List(list), Step::Index(index)) => {
                position(*index, list.len()).and_then(|it| list.get_mut(it))
            }
            _ => None,
        };
        branch.is_some_and(|branch| branch.set(rest, value))
    }

    /// Calls `visit` with the steps to each name in the tree.
    pub(super) fn each_key(&self, steps: &mut Vec<Step>, visit: &mut dyn FnMut(&[Step])) {
        let branches: Vec<(Step, &Arc<Self>)> = match &self.value {
            Value::Table(table) => {
                table.iter().map(|(name, node)| (Step::Name(name.clone()), node)).collect()
            }
            Value::List(list) => (0..).map(Step::Index).zip(list).collect(),
            _ => return,
        };
        for (step, node) in branches {
            steps.push(step);
            if node.value != Value::Null {
                visit(steps);
            }
            node.each_key(steps, visit);
            steps.pop();
        }
    }
}

impl Value {
    /// What sort of value it is, in words that give nothing of it away.
    pub(super) fn sort(&self) -> &'static str {
        match self {
            Self::Null | Self::Absent | Self::StandIn => "null",
            Self::Scalar(Scalar::Boolean, _) => "a boolean",
            Self::Scalar(Scalar::Integer, _) => "an integer",
            Self::Scalar(Scalar::Float, _) => "a decimal number",
            Self::Scalar(Scalar::Text, _) => "text",
            Self::List(_) => "a list",
            Self::Table(_) => "a table",
        }
    }
}

fn position(index: isize, len: usize) -> Option<usize> {
    usize::try_from(index).ok().or_else(|| len.checked_add_signed(index))
}
