//! Reads a typed value from the tree of settings.
//!
//! The `config` crate has a deserializer too, but it quotes values in its errors, rounds 1.5 to
//! fit an integer, and panics on text that names an enum variant which holds data.

use std::str::FromStr;

use serde_core::de::value::StrDeserializer;
use serde_core::de::{self, DeserializeSeed, Deserializer, Visitor};

use super::mismatch::{Mismatch, Reason};
use super::path::Step;
use super::tree::{Scalar, Value};

type Result<T> = std::result::Result<T, Mismatch>;

impl Value {
    /// The scalar as a `T`, if all of it parses as one.
    fn parse<T: FromStr>(&self) -> Option<T> {
        self.text().and_then(|text| text.parse().ok())
    }

    fn text(&self) -> Option<&str> {
        match self {
            Self::Scalar(_, text) => Some(text),
            Self::StandIn => Some("1"),
            _ => None,
        }
    }

    fn is_not(&self, expected: impl std::fmt::Display) -> Mismatch {
        match self {
            Self::Absent | Self::Null => Reason::Missing.into(),
            _ => Mismatch::expected(expected),
        }
    }
}

macro_rules! integers {
    ($($method:ident $visit:ident $ty:ty,)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            let range = || self.is_not(format_args!("an integer from {} to {}", <$ty>::MIN, <$ty>::MAX));
            visitor.$visit(self.parse().ok_or_else(range)?)
        }
    )*};
}

macro_rules! floats {
    ($($method:ident $visit:ident $ty:ty,)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            // Parsing turns a number that is too large into infinity.
            let has_digits = self.text().is_some_and(|text| text.contains(|c: char| c.is_ascii_digit()));
            let number = self.parse::<$ty>().filter(|number| number.is_finite() || !has_digits);
            visitor.$visit(number.ok_or_else(|| self.is_not(concat!("a number that fits `", stringify!($ty), "`")))?)
        }
    )*};
}

impl<'de> Deserializer<'de> for &Value {
    type Error = Mismatch;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self {
            Value::Absent => Err(Reason::Missing.into()),
            Value::Null => visitor.visit_unit().map_err(|_: Mismatch| Reason::Missing.into()),
            Value::StandIn => visitor.visit_unit(),
            Value::Scalar(Scalar::Text, text) => visitor.visit_str(text),
            Value::Scalar(Scalar::Boolean, _) => self.deserialize_bool(visitor),
            Value::Scalar(Scalar::Float, _) => self.deserialize_f64(visitor),
            Value::Scalar(Scalar::Integer, _) => match (self.parse(), self.parse(), self.parse()) {
                (Some(small), _, _) => visitor.visit_i64(small),
                (_, Some(large), _) => visitor.visit_u64(large),
                (_, _, Some(huge)) => visitor.visit_i128(huge),
                _ => self.deserialize_u128(visitor),
            },
            Value::List(list) => {
                let mut items = Items((0..).zip(list.iter().map(|node| &node.value)));
                let read = visitor.visit_seq(&mut items)?;
                match items.next() {
                    None => Ok(read),
                    Some((length, _)) => Err(Mismatch::expected(format_args!("a list of {length}"))),
                }
            }
            Value::Table(table) => {
                visitor.visit_map(Entries::new(table.iter().map(|(name, node)| (name.as_str(), &node.value))))
            }
        }
    }

    integers! {
        deserialize_i8 visit_i8 i8, deserialize_i16 visit_i16 i16, deserialize_i32 visit_i32 i32,
        deserialize_i64 visit_i64 i64, deserialize_i128 visit_i128 i128,
        deserialize_u8 visit_u8 u8, deserialize_u16 visit_u16 u16, deserialize_u32 visit_u32 u32,
        deserialize_u64 visit_u64 u64, deserialize_u128 visit_u128 u128,
    }

    floats! { deserialize_f32 visit_f32 f32, deserialize_f64 visit_f64 f64, }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.text().map(str::to_ascii_lowercase).as_deref() {
            Some("true" | "on" | "yes" | "1") => visitor.visit_bool(true),
            Some("false" | "off" | "no" | "0") => visitor.visit_bool(false),
            _ => Err(self.is_not("`true` or `false`")),
        }
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_str(self.text().ok_or_else(|| self.is_not("text"))?)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_char<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self {
            Value::Absent | Value::Null | Value::StandIn => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &'static str, visitor: V) -> Result<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self {
            Value::StandIn => visitor.visit_seq(&mut Items(std::iter::empty())),
            Value::List(_) => self.deserialize_any(visitor),
            _ => Err(self.is_not("a list")),
        }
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
        match self {
            Value::StandIn => visitor.visit_map(Entries::new(fields.iter().map(|name| (*name, self)))),
            Value::Table(_) => self.deserialize_any(visitor),
            _ => Err(self.is_not("a table")),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        let variant = match self {
            Value::Scalar(_, name) => Some(Variant { name, content: None }),
            Value::StandIn => variants.first().map(|name| Variant { name, content: None }),
            Value::Table(table) if table.len() == 1 => {
                table.iter().next().map(|(name, node)| Variant { name, content: Some(&node.value) })
            }
            _ => None,
        };
        let one_of = || self.is_not(format_args!("one of `{}`", variants.join("`, `")));
        visitor.visit_enum(variant.ok_or_else(one_of)?)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_unit()
    }

    serde_core::forward_to_deserialize_any! { bytes byte_buf unit unit_struct tuple tuple_struct identifier }
}

struct Items<I>(I);

impl<'a, I: Iterator<Item = (isize, &'a Value)>> Items<I> {
    fn next(&mut self) -> Option<(isize, &'a Value)> {
        self.0.find(|(_, value)| !matches!(value, Value::Absent))
    }
}

impl<'de, 'a, I: Iterator<Item = (isize, &'a Value)>> de::SeqAccess<'de> for Items<I> {
    type Error = Mismatch;

    fn next_element_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<Option<T::Value>> {
        let Some((index, value)) = self.next() else { return Ok(None) };
        seed.deserialize(value).map(Some).map_err(|mismatch| mismatch.under(Step::Index(index)))
    }
}

struct Entries<'a, I> {
    rest: I,
    current: Option<(&'a str, &'a Value)>,
}

impl<I> Entries<'_, I> {
    fn new(rest: I) -> Self {
        Self { rest, current: None }
    }
}

impl<'de, 'a, I: Iterator<Item = (&'a str, &'a Value)>> de::MapAccess<'de> for Entries<'a, I> {
    type Error = Mismatch;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>> {
        self.current = self.rest.find(|(_, value)| !matches!(value, Value::Absent));
        let Some((name, _)) = self.current else { return Ok(None) };
        // A name is parsed as a value is, so that a map can have numbers or enums as keys.
        let key = seed.deserialize(&Value::Scalar(Scalar::Text, name.to_owned()));
        key.map(Some).map_err(|mismatch| match mismatch.reason {
            Reason::Expected(what) => {
                Mismatch::expected(format_args!("a table in which each name is {what}"))
            }
            _ => mismatch.under(Step::Name(name.to_owned())),
        })
    }

    fn next_value_seed<T: DeserializeSeed<'de>>(&mut self, seed: T) -> Result<T::Value> {
        let (name, value) = self.current.take().ok_or(Reason::Refused)?;
        seed.deserialize(value).map_err(|mismatch| mismatch.under(Step::Name(name.to_owned())))
    }
}

/// An enum, written as its variant's name, or as a table with that one name.
struct Variant<'a> {
    name: &'a str,
    content: Option<&'a Value>,
}

impl Variant<'_> {
    fn read<T>(self, read: impl FnOnce(&Value) -> Result<T>) -> Result<T> {
        let bare = || Mismatch::expected("a table that holds the variant's data under its name");
        read(self.content.ok_or_else(bare)?)
            .map_err(|mismatch| mismatch.under(Step::Name(self.name.to_owned())))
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
        match self.content {
            None | Some(Value::Null) => Ok(()),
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
