//! Hands serde the items of a list, the entries of a table, and the variant of an enum.

use serde_core::de::value::StrDeserializer;
use serde_core::de::{self, DeserializeSeed, Deserializer, Visitor};

use super::deserialize::{Reading, Result};
use super::mismatch::{Mismatch, Reason};
use super::path::Step;
use super::scalar::Scalar;
use super::tree::{Node, Value};

fn is_set(node: &Node) -> bool {
    !matches!(node.value, Value::Absent)
}

pub(super) fn visit_items<'de, 'a, V: Visitor<'de>>(
    parent: Reading<'_>,
    items: impl Iterator<Item = &'a Node>,
    visitor: V,
) -> Result<V::Value> {
    let mut items = Items { parent, rest: (0..).zip(items).filter(|(_, node)| is_set(node)) };
    let read = visitor.visit_seq(&mut items)?;
    match items.rest.next() {
        None => Ok(read),
        Some((length, _)) => Err(Mismatch::expected(format_args!("a list of {length}"))),
    }
}

pub(super) fn visit_entries<'de, 'a, V: Visitor<'de>>(
    parent: Reading<'a>,
    entries: impl Iterator<Item = (&'a str, &'a Node)>,
    visitor: V,
) -> Result<V::Value> {
    let rest = entries.filter(|(_, node)| is_set(node));
    let mut entries = Entries { parent, rest, current: None, is_finished: false };
    visitor.visit_map(&mut entries).map_err(|mut mismatch| {
        mismatch.is_after_table |= entries.is_finished;
        mismatch
    })
}

struct Items<'a, I> {
    parent: Reading<'a>,
    rest: I,
}

impl<'de, 'a, I: Iterator<Item = (isize, &'a Node)>> de::SeqAccess<'de> for Items<'_, I> {
    type Error = Mismatch;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let Some((index, node)) = self.rest.next() else { return Ok(None) };
        self.parent.branch(|| Step::Index(index), node, |item| seed.deserialize(item)).map(Some)
    }
}

struct Entries<'a, I> {
    parent: Reading<'a>,
    rest: I,
    current: Option<(&'a str, &'a Node)>,
    is_finished: bool,
}

impl<'de, 'a, I: Iterator<Item = (&'a str, &'a Node)>> de::MapAccess<'de> for Entries<'a, I> {
    type Error = Mismatch;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        self.current = self.rest.next();
        self.is_finished = self.current.is_none();
        let Some((name, _)) = self.current else { return Ok(None) };
        // A name is parsed as a value is, so that a map can have numbers or enums as keys.
        let key = seed.deserialize(Reading::new(&Node::new(Value::Scalar(Scalar::text(name)), None)));
        key.map(Some).map_err(|mismatch| match mismatch.reason {
            Reason::Expected(what) => {
                Mismatch::expected(format_args!("a table in which each name is {what}"))
            }
            _ => mismatch.under(Step::Name(name.to_owned())),
        })
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        let (name, node) = self.current.take().ok_or(Reason::Refused)?;
        self.parent.branch(|| Step::Name(name.to_owned()), node, |value| seed.deserialize(value))
    }
}

/// An enum, written as its variant's name, or as a table with that one name.
pub(super) struct Variant<'a> {
    pub(super) parent: Reading<'a>,
    pub(super) name: &'a str,
    pub(super) content: Option<&'a Node>,
}

impl Variant<'_> {
    fn read<T>(self, read: impl FnOnce(Reading<'_>) -> Result<T>) -> Result<T> {
        let bare = || Mismatch::expected("a table that holds the variant's data under its name");
        self.parent.branch(|| Step::Name(self.name.to_owned()), self.content.ok_or_else(bare)?, read)
    }
}

impl<'de> de::EnumAccess<'de> for Variant<'_> {
    type Error = Mismatch;
    type Variant = Self;

    fn variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<(T::Value, Self)> {
        Ok((seed.deserialize(StrDeserializer::<Mismatch>::new(self.name))?, self))
    }
}

impl<'de> de::VariantAccess<'de> for Variant<'_> {
    type Error = Mismatch;

    fn unit_variant(self) -> Result<()> {
        match self.content.map(|node| &node.value) {
            // A section's entries are passed over, as a struct passes over unknown ones.
            None | Some(Value::Null | Value::Table(_)) => Ok(()),
            Some(Value::List(list)) if list.is_empty() => Ok(()),
            Some(Value::Scalar(it)) if it.text.is_empty() || it.to_bool() == Some(true) => Ok(()),
            Some(_) => Err(Mismatch::expected("the variant's name alone")),
        }
    }

    fn newtype_variant_seed<T: DeserializeSeed<'de>>(self, seed: T) -> Result<T::Value> {
        self.read(|content| seed.deserialize(content))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.read(|content| content.deserialize_seq(visitor))
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        self.read(|content| content.deserialize_struct("", fields, visitor))
    }
}
