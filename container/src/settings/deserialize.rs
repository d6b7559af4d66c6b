//! Reads a typed value from the tree of settings.
//!
//! The `config` crate has a deserializer too, but it quotes values in its errors, rounds 1.5 to
//! fit an integer, and panics on text that names an enum variant which holds data.

use std::fmt::Display;
use std::sync::LazyLock;

use serde_core::de::{Deserializer, Visitor};

use super::access::{Variant, visit_entries, visit_items};
use super::lints::{Note, Notes};
use super::mismatch::{Mismatch, Reason};
use super::path::Step;
use super::scalar::{Scalar, Sort};
use super::spelling::respell;
use super::tree::{Node, Table, Value, Variables};

pub(super) type Result<T> = std::result::Result<T, Mismatch>;

/// The deserializer of one node.
#[derive(Clone, Copy)]
pub(super) struct Reading<'a> {
    pub(super) node: &'a Node,
    /// Given only when warnings are wanted.
    pub(super) notes: Option<&'a Notes>,
}

impl<'a> Reading<'a> {
    #[inline]
    pub(super) fn new(node: &'a Node) -> Self {
        Self { node, notes: None }
    }

    /// Reads `node`, which lies one `step` below this one.
    pub(super) fn branch<T>(
        self,
        step: impl Fn() -> Step,
        node: &Node,
        read: impl FnOnce(Reading<'_>) -> Result<T>,
    ) -> Result<T> {
        let reading = Reading { node, notes: self.notes };
        let outcome = match self.notes {
            Some(notes) => notes.under(step(), || read(reading)),
            None => read(reading),
        };
        outcome.map_err(|mismatch| mismatch.wanting::<T>().under(step()))
    }

    #[inline]
    fn scalar(self) -> Option<&'a Scalar> {
        static ONE: LazyLock<Scalar> = LazyLock::new(|| Scalar::text("1"));
        match &self.node.value {
            Value::Scalar(scalar) => Some(scalar),
            Value::StandIn => Some(&ONE),
            _ => None,
        }
    }

    #[cold]
    fn is_not(self, expected: impl Display) -> Mismatch {
        match self.node.value {
            Value::Absent | Value::Null => Reason::Missing.into(),
            _ => Mismatch::expected(expected),
        }
    }

    /// Offers a value of another shape all the same, as `config` does: some types take several.
    fn offer<'de, V: Visitor<'de>>(self, visitor: V, expected: &str) -> Result<V::Value> {
        self.deserialize_any(visitor).map_err(|_| self.is_not(expected))
    }

    fn visit_table<'de, V: Visitor<'de>>(self, table: &Table, visitor: V) -> Result<V::Value> {
        visit_entries(self, table.iter().map(|(name, node)| (name.as_str(), &**node)), visitor)
    }
}

macro_rules! integers {
    ($($method:ident $visit:ident $ty:ty,)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            match self.scalar().and_then(Scalar::to_integer) {
                Some(number) => visitor.$visit(number),
                None => Err(self.is_not(format_args!("an integer from {} to {}", <$ty>::MIN, <$ty>::MAX))),
            }
        }
    )*};
}

impl<'de> Deserializer<'de> for Reading<'_> {
    type Error = Mismatch;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match &self.node.value {
            Value::Absent => Err(Reason::Missing.into()),
            Value::Conflict(_) => Err(Reason::Refused.into()),
            Value::Null => visitor.visit_unit().map_err(|_: Mismatch| Reason::Missing.into()),
            Value::StandIn => visitor.visit_unit(),
            Value::Scalar(scalar) => match scalar.sort {
                Sort::Text => self.deserialize_str(visitor),
                Sort::Boolean => self.deserialize_bool(visitor),
                Sort::Float | Sort::LargeFloat => self.deserialize_f64(visitor),
                Sort::I64 => self.deserialize_i64(visitor),
                Sort::U64 => self.deserialize_u64(visitor),
                Sort::I128 => self.deserialize_i128(visitor),
                Sort::U128 => self.deserialize_u128(visitor),
            },
            Value::List(list) => visit_items(self, list.iter().map(|node| &**node), visitor),
            Value::Table(table) => self.visit_table(table, visitor),
        }
    }

    integers! {
        deserialize_i8 visit_i8 i8, deserialize_i16 visit_i16 i16, deserialize_i32 visit_i32 i32,
        deserialize_i64 visit_i64 i64, deserialize_i128 visit_i128 i128,
        deserialize_u8 visit_u8 u8, deserialize_u16 visit_u16 u16, deserialize_u32 visit_u32 u32,
        deserialize_u64 visit_u64 u64, deserialize_u128 visit_u128 u128,
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let number = self.scalar().and_then(Scalar::to_f32);
        visitor.visit_f32(number.ok_or_else(|| self.is_not("a number that fits `f32`"))?)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let number = self.scalar().and_then(Scalar::to_f64);
        visitor.visit_f64(number.ok_or_else(|| self.is_not("a number that fits `f64`"))?)
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let flag = self.scalar().and_then(Scalar::to_bool);
        visitor.visit_bool(flag.ok_or_else(|| self.is_not("`true` or `false`"))?)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let text = self.scalar().and_then(Scalar::to_text).ok_or_else(|| self.is_not("text"))?;
        if let Some(notes) = self.notes {
            if self.scalar().is_some_and(|scalar| scalar.sort == Sort::Float) {
                notes.add(Note::FloatAsText);
            } else if text.contains(char::REPLACEMENT_CHARACTER) {
                notes.add(Note::DamagedText);
            }
        }
        visitor.visit_string(text)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.node.value {
            Value::Absent | Value::Null | Value::StandIn => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match (&self.node.value, self.node.numbered()) {
            (Value::StandIn, _) => visit_items(self, std::iter::empty(), visitor),
            (Value::List(_), _) => self.deserialize_any(visitor),
            (_, Some(items)) if items.iter().map(|(position, _)| *position).eq(0..items.len()) => {
                visit_items(self, items.iter().map(|(_, node)| &***node), visitor)
            }
            (_, Some(_)) => Err(self.is_not("a list, with positions from 0 and no gap")),
            _ => self.offer(visitor, "a list"),
        }
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.deserialize_seq(visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_struct("", &[], visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        match &self.node.value {
            Value::StandIn => visit_entries(self, fields.iter().map(|name| (*name, self.node)), visitor),
            Value::Table(table) => {
                self.notes.inspect(|notes| notes.add(Note::Fields(fields)));
                match self.node.variables {
                    Variables::None => self.visit_table(table, visitor),
                    _ => self.visit_table(&respell(table, fields), visitor),
                }
            }
            // Serde would take it for a struct whose every field is missing.
            Value::List(list) if list.is_empty() && !fields.is_empty() => Err(self.is_not("a table")),
            _ => self.offer(visitor, "a table"),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let one_of = || self.is_not(format_args!("one of `{}`", variants.join("`, `")));
        let variant = |name| Variant { parent: self, name, content: None };
        match &self.node.value {
            Value::Scalar(scalar) => visitor.visit_enum(variant(&scalar.text)),
            Value::StandIn => visitor.visit_enum(variant(variants.first().ok_or_else(one_of)?)),
            Value::Table(table) => {
                let table = respell(table, variants);
                let (name, content) = table.first().filter(|_| table.len() == 1).ok_or_else(one_of)?;
                visitor.visit_enum(Variant { parent: self, name, content: Some(content) })
            }
            _ => Err(one_of()),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    serde_core::forward_to_deserialize_any! { bytes byte_buf unit unit_struct identifier }
}
