//! The settings of a container, as a tree whose unchanged branches are shared.
//!
//! Nothing here implements `Debug`, so that no value can be printed by accident.

use std::any::TypeId;
use std::collections::HashMap;
use std::sync::Arc;

use config::ValueKind;
use indexmap::IndexMap;

use super::path::{self, Step};
use super::scalar::{Scalar, Sort};
use super::spelling::respell;

/// How the origin of a value starts if `Sources` read it from a variable. A `config::Value` has no
/// other place for that mark.
pub(super) const VARIABLE: &str = "the environment variable ";

/// The file, or other source, that set a value.
pub(super) type Origin = Option<Arc<str>>;

pub(super) type Table = IndexMap<String, Arc<Node>>;

#[derive(Clone)]
pub(super) struct Node {
    pub(super) value: Value,
    pub(super) origin: Origin,
    pub(super) variables: Variables,
}

#[derive(Clone)]
pub(super) enum Value {
    Null,
    Scalar(Scalar),
    List(Vec<Arc<Node>>),
    Table(Table),
    /// A variable could not be given its place, for this reason. Reading it is an error.
    Conflict(String),
    /// Nothing is set here. Tables and lists pass over it.
    Absent,
    /// Fits any type, so that checking can go on past a key that is reported already.
    StandIn,
}

/// How much of a scalar or a table is set by variables, whose names match in any spelling.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Variables {
    None,
    Some,
    All,
}

/// Two values are equal if every type reads the same from them, whichever files they are in.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Scalar(left), Self::Scalar(right)) => left == right,
            (Self::List(left), Self::List(right)) => left == right,
            // The order counts, because an ordered map keeps it.
            (Self::Table(left), Self::Table(right)) => left.iter().eq(right),
            _ => std::mem::discriminant(self) == std::mem::discriminant(other),
        }
    }
}

impl PartialEq for Node {
    fn eq(&self, other: &Self) -> bool {
        self.variables == other.variables && self.value == other.value
    }
}

impl From<config::Value> for Node {
    fn from(source: config::Value) -> Self {
        let origin = source.origin().map(Arc::from);
        let branch = |source: config::Value| Arc::new(Self::from(source));
        let integer = |sort, digits| Value::Scalar(Scalar::new(sort, digits));
        let value = match source.kind {
            ValueKind::Nil => Value::Null,
            ValueKind::String(text) => Value::Scalar(Scalar::text(text)),
            ValueKind::Boolean(flag) => Value::Scalar(Scalar::boolean(flag)),
            ValueKind::Float(number) => Value::Scalar(Scalar::float(number)),
            ValueKind::I64(number) => integer(Sort::I64, number.to_string()),
            ValueKind::U64(number) => integer(Sort::U64, number.to_string()),
            ValueKind::I128(number) => integer(Sort::I128, number.to_string()),
            ValueKind::U128(number) => integer(Sort::U128, number.to_string()),
            ValueKind::Array(list) => Value::List(list.into_iter().map(branch).collect()),
            ValueKind::Table(table) => {
                Value::table(table.into_iter().map(|(name, source)| (name, branch(source))).collect())
            }
        };
        Self::new(value, origin)
    }
}

impl Node {
    pub(super) fn new(value: Value, origin: Origin) -> Self {
        let variables = match &value {
            Value::Table(table) if table.values().all(|node| node.variables == Variables::None) => {
                Variables::None
            }
            Value::Table(table) if table.values().all(|node| node.variables == Variables::All) => {
                Variables::All
            }
            Value::Table(_) => Variables::Some,
            _ if origin.as_ref().is_some_and(|origin| origin.starts_with(VARIABLE)) => Variables::All,
            _ => Variables::None,
        };
        Self { value, origin, variables }
    }

    pub(super) fn shared(value: Value, origin: &Origin) -> Arc<Self> {
        Arc::new(Self::new(value, origin.clone()))
    }

    pub(super) fn to_config(&self) -> config::Value {
        let kind = match &self.value {
            Value::Scalar(scalar) => scalar.to_config(),
            Value::List(list) => ValueKind::Array(list.iter().map(|node| node.to_config()).collect()),
            Value::Table(table) => {
                ValueKind::Table(table.iter().map(|(name, node)| (name.clone(), node.to_config())).collect())
            }
            Value::Null | Value::Conflict(_) | Value::Absent | Value::StandIn => ValueKind::Nil,
        };
        config::Value::new(self.origin.as_deref().map(str::to_owned).as_ref(), kind)
    }

    /// The entries by position, if variables set this table and every name in it is a number.
    /// Such a table may be meant as a list.
    pub(super) fn numbered(&self) -> Option<Vec<(usize, &Arc<Self>)>> {
        let (Value::Table(table), Variables::All) = (&self.value, self.variables) else { return None };
        let position = |name: &str| name.parse().ok().filter(|it: &usize| it.to_string() == name);
        let mut items: Vec<_> =
            table.iter().map(|(name, node)| Some((position(name)?, node))).collect::<Option<_>>()?;
        items.sort_by_key(|(position, _)| *position);
        Some(items)
    }

    /// Puts `node` where `steps` lead, and says whether there is such a place.
    pub(super) fn set(self: &mut Arc<Self>, steps: &[Step], node: Self) -> bool {
        let Some((step, rest)) = steps.split_first() else {
            *self = Arc::new(node);
            return true;
        };
        let branch = match (&mut Arc::make_mut(self).value, step) {
            (Value::Table(table), Step::Name(name)) => {
                *table = respell(table, &[name]).into_owned();
                Some(table.entry(name.clone()).or_insert_with(|| Self::shared(Value::Absent, &None)))
            }
            (Value::Table(table), Step::Index(index)) => table.get_mut(&index.to_string()),
            (Value::List(list), Step::Index(index)) => {
                path::position(*index, list.len()).and_then(|it| list.get_mut(it))
            }
            _ => None,
        };
        branch.is_some_and(|branch| branch.set(rest, node))
    }

    /// Calls `visit` with this node and each one under it, and with the steps to it.
    pub(super) fn visit<'a>(&'a self, visit: &mut dyn FnMut(&[Step], &'a Self)) {
        self.visit_from(&mut Vec::new(), visit);
    }

    fn visit_from<'a>(&'a self, steps: &mut Vec<Step>, visit: &mut dyn FnMut(&[Step], &'a Self)) {
        visit(steps, self);
        let mut descend = |step, node: &'a Arc<Self>| {
            steps.push(step);
            node.visit_from(steps, visit);
            steps.pop();
        };
        match &self.value {
            Value::Table(table) => table.iter().for_each(|(name, it)| descend(Step::Name(name.clone()), it)),
            Value::List(list) => (0..).zip(list).for_each(|(index, it)| descend(Step::Index(index), it)),
            _ => {}
        }
    }

    /// The files and other sources that set this node or anything under it.
    pub(super) fn sources(&self) -> Vec<&str> {
        let mut sources = indexmap::IndexSet::new();
        self.visit(&mut |_, node| sources.extend(node.origin.as_deref()));
        sources.into_iter().collect()
    }
}

impl Value {
    /// A table in the order that `config` gives. Without its feature `preserve_order` that order is
    /// random, so the names are sorted.
    pub(super) fn table(mut table: Table) -> Self {
        if TypeId::of::<config::Map<(), ()>>() == TypeId::of::<HashMap<(), ()>>() {
            table.sort_keys();
        }
        Self::Table(table)
    }

    /// What sort of value it is, in words that give nothing of it away.
    pub(super) fn sort(&self) -> &'static str {
        match self {
            Self::Null | Self::Conflict(_) | Self::Absent | Self::StandIn => "null",
            Self::Scalar(scalar) => match scalar.sort {
                Sort::Boolean => "a boolean",
                Sort::I64 | Sort::U64 | Sort::I128 | Sort::U128 => "an integer",
                Sort::Float => "a decimal number",
                Sort::LargeFloat => "a number too long to be kept exactly",
                Sort::Text => "text",
            },
            Self::List(_) => "a list",
            Self::Table(_) => "a table",
        }
    }
}
