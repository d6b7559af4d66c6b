//! JSON files.

use std::fmt;
use std::sync::Arc;

use serde_core::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::file::Fault;
use super::parsing::{self, Limits};
use crate::settings::scalar::Scalar;
use crate::settings::tree::{Node, Origin, Table, Value};

/// With serde_json's feature `arbitrary_precision`, a number arrives as a table with this one name.
const NUMBER: &str = "$serde_json::private::Number";

pub(super) fn parse(text: &str, origin: &Origin) -> Result<Arc<Node>, Fault> {
    if text.trim().is_empty() {
        return Err(Fault::new("it is empty, which is not valid JSON").fix("write `{}` for no settings"));
    }
    let mut converter = Converter { origin, limits: Limits::default(), depth: 0, fault: None };
    let mut parser = serde_json::Deserializer::from_str(text);
    match converter.deserialize(&mut parser).and_then(|node| parser.end().map(|()| node)) {
        Ok(node) => parsing::root(&node.value, origin),
        Err(error) => Err(converter.fault.unwrap_or_else(|| syntax_fault(&error, text)).at(error.line())),
    }
}

/// The converter accepts every type, so only syntax errors are left, and those quote no value.
fn syntax_fault(error: &serde_json::Error, text: &str) -> Fault {
    let message = error.to_string();
    let fault =
        Fault::new(format!("it is not valid JSON: {}", message.split(" at line ").next().unwrap_or("")));
    let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
    match line.as_bytes().get(error.column().saturating_sub(1)) {
        Some(b'/' | b'#') => fault.fix("JSON has no comments"),
        Some(b'\'') => fault.fix("JSON needs double quotes"),
        _ => fault,
    }
}

struct Converter<'a> {
    origin: &'a Origin,
    limits: Limits,
    depth: usize,
    /// Why the converter stopped the parser, whose error then gives the line.
    fault: Option<Fault>,
}

impl Converter<'_> {
    fn stop<E: de::Error>(&mut self, fault: Fault) -> E {
        self.fault = Some(fault);
        E::custom("refused")
    }

    fn admit<E: de::Error>(&mut self, value: Value) -> Result<Value, E> {
        self.limits.admit(1, self.depth).map(|()| value).map_err(|fault| self.stop(fault))
    }

    fn enter<E: de::Error>(&mut self) -> Result<(), E> {
        self.admit(Value::Null)?;
        self.depth += 1;
        Ok(())
    }
}

/// A number as the smallest sort that holds it, or as text if none does.
fn number(digits: &str) -> Value {
    let text = Scalar::text(digits);
    Value::Scalar(Scalar::integer(digits, 10).or_else(|| text.to_f64().map(Scalar::float)).unwrap_or(text))
}

impl<'de> DeserializeSeed<'de> for &mut Converter<'_> {
    type Value = Arc<Node>;

    fn deserialize<D: Deserializer<'de>>(self, parser: D) -> Result<Arc<Node>, D::Error> {
        let origin = self.origin;
        Ok(Node::shared(parser.deserialize_any(self)?, origin))
    }
}

impl<'de> Visitor<'de> for &mut Converter<'_> {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    fn visit_unit<E: de::Error>(self) -> Result<Value, E> {
        self.admit(Value::Null)
    }

    fn visit_bool<E: de::Error>(self, flag: bool) -> Result<Value, E> {
        self.admit(Value::Scalar(Scalar::boolean(flag)))
    }

    fn visit_i64<E: de::Error>(self, integer: i64) -> Result<Value, E> {
        self.visit_i128(integer.into())
    }

    fn visit_u64<E: de::Error>(self, integer: u64) -> Result<Value, E> {
        self.visit_u128(integer.into())
    }

    fn visit_i128<E: de::Error>(self, integer: i128) -> Result<Value, E> {
        self.admit(number(&integer.to_string()))
    }

    fn visit_u128<E: de::Error>(self, integer: u128) -> Result<Value, E> {
        self.admit(number(&integer.to_string()))
    }

    fn visit_f64<E: de::Error>(self, float: f64) -> Result<Value, E> {
        self.admit(Value::Scalar(Scalar::float(float)))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Value, E> {
        self.admit(Value::Scalar(Scalar::text(text)))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        self.enter()?;
        let mut list = Vec::new();
        while let Some(item) = items.next_element_seed(&mut *self)? {
            list.push(item);
        }
        self.depth -= 1;
        Ok(Value::List(list))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        self.enter()?;
        let mut table = Table::new();
        while let Some(name) = entries.next_key::<String>()? {
            parsing::check_name(&table, &name).map_err(|fault| self.stop(fault))?;
            table.insert(name, entries.next_value_seed(&mut *self)?);
        }
        self.depth -= 1;
        Ok(match table.get(NUMBER).map(|node| &node.value) {
            Some(Value::Scalar(digits)) => number(&digits.text),
            _ => Value::Table(table),
        })
    }
}
