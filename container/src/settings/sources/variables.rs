//! Lays environment variables over the settings so far.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::sync::Arc;

use super::MOST_LEVELS;
use crate::base::Result;
use crate::settings::path;
use crate::settings::scalar::Scalar;
use crate::settings::spelling::letters;
use crate::settings::tree::{Node, Table, VARIABLE, Value};
use crate::settings::wording;

const SEPARATOR: &str = "__";

struct Variable {
    /// Its name, marked as that of a variable.
    origin: String,
    /// The parts of its name after the prefix, in lower case.
    names: Vec<String>,
    value: String,
}

/// `settings` with those of `all` that start with `prefix` laid over them.
pub(super) fn apply(prefix: &str, all: Vec<(OsString, OsString)>, settings: Arc<Node>) -> Result<Arc<Node>> {
    let prefix = prefix.trim_end_matches('_');
    if prefix.is_empty() {
        let fix = "give `Sources::env` the word that the program's variables start with, such as \"APP\"";
        return Err(wording::unreadable_source("the environment", "the prefix is empty", Some(fix)));
    }
    let prefix = format!("{prefix}{SEPARATOR}");
    // A name that a test gives twice keeps its later value.
    let all = BTreeMap::from_iter(all);
    let mut variables: Vec<Variable> = all
        .into_iter()
        .filter_map(|(name, value)| Variable::parse(&prefix, name, value))
        .collect::<Result<_>>()?;
    variables.sort_by_cached_key(Variable::sort_key);
    for (first, second) in variables.iter().zip(variables.iter().skip(1)) {
        if second.sort_key().starts_with(&first.sort_key()) {
            let reason = wording::set_by_two_variables(&[&first.origin]);
            let key = first.names.join(".").escape_debug().to_string();
            return Err(wording::conflicting_variable(&key, &[&second.origin], &reason));
        }
    }
    let settings = variables.into_iter().fold(settings, |below, variable| variable.into_tree().over(&below));
    let mut conflict = None;
    settings.visit(&mut |steps, node| {
        if let (Value::Conflict(reason), None) = (&node.value, &conflict) {
            conflict = Some(wording::conflicting_variable(&path::extend("", steps), &node.sources(), reason));
        }
    });
    conflict.map_or(Ok(settings), Err)
}

impl Variable {
    /// `None` if the name does not start with `prefix`.
    fn parse(prefix: &str, name: OsString, value: OsString) -> Option<Result<Self>> {
        let shown = name.to_string_lossy();
        let (_, rest) =
            shown.split_at_checked(prefix.len()).filter(|it| it.0.eq_ignore_ascii_case(prefix))?;
        let origin = format!("{VARIABLE}{shown}");
        let names: Vec<String> =
            rest.split(SEPARATOR).flat_map(|part| part.split('.')).map(str::to_lowercase).collect();
        let problem = match (name.to_str(), value.into_string()) {
            _ if names.iter().any(|name| letters(name).next().is_none()) => {
                "a part of its name is empty".into()
            }
            _ if names.len() > MOST_LEVELS => format!("its name has more than {MOST_LEVELS} parts"),
            (Some(_), Ok(value)) => return Some(Ok(Self { origin, names, value })),
            _ => "it is not valid Unicode".into(),
        };
        Some(Err(wording::unreadable_source(&origin, &problem, None)))
    }

    /// Puts the spellings of one key side by side, and position 10 after position 9.
    fn sort_key(&self) -> Vec<(Option<usize>, String)> {
        self.names.iter().map(|name| (name.parse().ok(), letters(name).collect())).collect()
    }

    fn into_tree(self) -> Arc<Node> {
        let leaf = Node::shared(Value::Scalar(Scalar::text(self.value)), &Some(self.origin.into()));
        let wrap = |inner, name| Node::shared(Value::Table(Table::from([(name, inner)])), &None);
        self.names.into_iter().rev().fold(leaf, wrap)
    }
}
