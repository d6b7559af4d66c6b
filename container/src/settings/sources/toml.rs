//! TOML files.

use std::sync::Arc;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::file::Fault;
use super::parsing::{self, Limits};
use super::text::line_at;
use crate::settings::scalar::Scalar;
use crate::settings::tree::{Node, Origin, Table, Value};

pub(super) fn parse(text: &str, origin: &Origin) -> Result<Arc<Node>, Fault> {
    // The error's `Display` shows the faulty line, which may hold a password. Its message does not.
    let table = DeTable::parse(text).map_err(|error| {
        let fault = match error.message() {
            message if message.contains("recurs") => parsing::too_deep(),
            message => Fault::new(format!("it is not valid TOML: {message}")),
        };
        Fault { line: error.span().map(|span| line_at(text, span.start)), ..fault }
    })?;
    let mut converter = Converter { text, origin, limits: Limits::default() };
    parsing::root(&converter.table(table.get_ref(), 0)?, origin)
}

struct Converter<'a> {
    text: &'a str,
    origin: &'a Origin,
    limits: Limits,
}

impl Converter<'_> {
    fn table(&mut self, source: &DeTable<'_>, depth: usize) -> Result<Value, Fault> {
        let mut table = Table::new();
        for (name, value) in source {
            parsing::check_name(&table, name.get_ref())
                .map_err(|it| it.at(line_at(self.text, name.span().start)))?;
            table.insert(name.get_ref().to_string(), self.node(value, depth + 1)?);
        }
        Ok(Value::Table(table))
    }

    fn node(&mut self, source: &Spanned<DeValue<'_>>, depth: usize) -> Result<Arc<Node>, Fault> {
        let text = self.text;
        let here = |fault: Fault| fault.at(line_at(text, source.span().start));
        self.limits.admit(1, depth).map_err(here)?;
        let number = |scalar: Option<Scalar>| {
            let out_of_range = || here(Fault::new("a number is out of range").fix("put it in quotes"));
            scalar.map(Value::Scalar).ok_or_else(out_of_range)
        };
        let value = match source.get_ref() {
            DeValue::String(text) => Value::Scalar(Scalar::text(text.as_ref())),
            DeValue::Datetime(moment) => Value::Scalar(Scalar::text(moment.to_string())),
            DeValue::Boolean(flag) => Value::Scalar(Scalar::boolean(*flag)),
            DeValue::Integer(digits) => number(Scalar::integer(digits.as_str(), digits.radix()))?,
            DeValue::Float(digits) => number(Scalar::text(digits.as_str()).to_f64().map(Scalar::float))?,
            DeValue::Array(items) => {
                Value::List(items.iter().map(|item| self.node(item, depth + 1)).collect::<Result<_, _>>()?)
            }
            DeValue::Table(table) => self.table(table, depth)?,
        };
        Ok(Node::shared(value, self.origin))
    }
}
