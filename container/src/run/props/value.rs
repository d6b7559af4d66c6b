//! Fits a named prop to the type of its field.

use std::any::Any;
use std::sync::Arc;

use crate::base::{Object, Result, TypeKey, key_of};
use crate::messages;

/// A prop whose type is checked when it meets its field.
pub(crate) struct PropValue {
    given: &'static TypeKey,
    value: Value,
}

/// Literals convert to other types, and need no allocation.
enum Value {
    Text(&'static str),
    Integer(i64),
    /// An integer that does not fit an `i64`.
    Large(Box<i128>),
    Float(f64),
    Other(Box<dyn Exact>),
}

/// Where a prop goes.
struct Destination<'a> {
    wanted: &'a TypeKey,
    /// An `Option` of the wanted type, unless the prop is only being checked.
    out: Option<&'a mut dyn Any>,
}

/// A value that fits only its own type, or an `Option` of that.
trait Exact: Send + Sync {
    fn offer(self: Box<Self>, destination: &mut Destination<'_>) -> Option<bool>;
    fn into_object(self: Box<Self>) -> Object;
}

impl<T: Send + Sync + 'static> Exact for T {
    fn offer(self: Box<Self>, destination: &mut Destination<'_>) -> Option<bool> {
        destination.offer(|| Some(*self))
    }

    fn into_object(self: Box<Self>) -> Object {
        Arc::new(*self)
    }
}

/// Expands `$then` for each integer type, commonest first, until one gives `Some`.
macro_rules! first_integer {
    ($integer:ident => $then:expr) => { first_integer!(@ $integer $then, i32 u32 usize u64 i64 u8 u16 i16 i8 isize i128 u128) };
    (@ $integer:ident $then:expr, $($type:ty)*) => { None$(.or_else(|| { type $integer = $type; $then }))* };
}

impl PropValue {
    #[inline]
    pub(super) fn new<T: Send + Sync + 'static>(value: T) -> Self {
        Self { given: key_of::<T>(), value: literal(&value).unwrap_or_else(|| Value::Other(Box::new(value))) }
    }

    /// Puts the value in `out`, which is an `Option` of the type `wanted`. With no slot it only checks.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn fill(self, out: Option<&mut dyn Any>, wanted: &TypeKey) -> Result<()> {
        let to = &mut Destination { wanted, out };
        let is_in_range = match self.value {
            Value::Text(text) => to.offer(|| Some(String::from(text))).or_else(|| to.offer(|| Some(text))),
            Value::Integer(wide) => first_integer!(Narrow => to.offer(|| narrow::<_, Narrow>(wide))),
            Value::Large(wide) => offer_large(*wide, to),
            Value::Float(wide) => {
                let narrow = Some(wide as f32).filter(|narrow| narrow.is_finite() == wide.is_finite());
                to.offer(|| Some(wide)).or_else(|| to.offer(|| narrow))
            }
            // Of the integers, only a `u128` beyond the range of every other type is boxed.
            Value::Other(value) => value.offer(to).or_else(|| {
                first_integer!(Narrow => to.offer(|| None::<Narrow>))
                    .filter(|_| self.given == key_of::<u128>())
            }),
        };
        match is_in_range {
            Some(true) => Ok(()),
            Some(false) => Err(messages::prop_out_of_range(self.given, wanted)),
            None => Err(messages::prop_mismatch(self.given, wanted)),
        }
    }

    /// The value, if it is of the type `wanted`, which no literal converts to.
    pub(crate) fn into_object(self, wanted: &TypeKey) -> Result<Object> {
        match self.value {
            Value::Other(value) if self.given == wanted => Ok(value.into_object()),
            _ => Err(messages::prop_mismatch(self.given, wanted)),
        }
    }
}

#[inline(always)]
fn literal(value: &dyn Any) -> Option<Value> {
    let text = || value.downcast_ref().copied().map(Value::Text);
    let float = || value.downcast_ref().copied().map(Value::Float);
    first_integer!(Given => narrow(*value.downcast_ref::<Given>()?).map(integer)).or_else(text).or_else(float)
}

#[inline]
fn integer(wide: i128) -> Value {
    narrow(wide).map_or_else(|| Value::Large(Box::new(wide)), Value::Integer)
}

#[cold]
fn offer_large(wide: i128, to: &mut Destination<'_>) -> Option<bool> {
    first_integer!(Narrow => to.offer(|| narrow::<_, Narrow>(wide)))
}

#[inline]
fn narrow<Wide, Narrow: TryFrom<Wide>>(wide: Wide) -> Option<Narrow> {
    wide.try_into().ok()
}

impl Destination<'_> {
    /// Takes what `convert` gives, if a `T` or an `Option<T>` is wanted. `Some(false)` if it gives nothing.
    #[inline]
    fn offer<T: 'static>(&mut self, convert: impl FnOnce() -> Option<T>) -> Option<bool> {
        let is_plain = self.wanted == key_of::<T>();
        if !is_plain && self.wanted != key_of::<Option<T>>() {
            return None;
        }
        let Some(value) = convert() else { return Some(false) };
        if is_plain {
            self.put(value)
        } else {
            self.put(Some(value))
        }
        Some(true)
    }

    fn put<T: 'static>(&mut self, value: T) {
        if let Some(out) = self.out.as_mut().and_then(|out| out.downcast_mut()) {
            *out = Some(value);
        }
    }
}
