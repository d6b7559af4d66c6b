//! Fits a named prop to the type of its field.

use std::any::Any;
use std::sync::Arc;

use crate::base::{Object, Result, TypeKey, key_of};
use crate::messages;

/// A prop whose type is checked when it meets its field.
pub(crate) struct PropValue(Box<dyn Fit>);

trait Fit: Send + Sync {
    fn fill(self: Box<Self>, slot: &mut dyn Any, wanted: &TypeKey) -> Result<()>;
    fn into_object(self: Box<Self>, wanted: &TypeKey) -> Result<Object>;
}

impl PropValue {
    pub(super) fn new<T: Send + Sync + 'static>(value: T) -> Self {
        Self(Box::new(value))
    }

    /// Puts the value in `slot`, which is an `Option` of the type `wanted`.
    pub(crate) fn fill(self, slot: &mut dyn Any, wanted: &TypeKey) -> Result<()> {
        self.0.fill(slot, wanted)
    }

    /// The value, if it is of the type `wanted`, which no literal converts to.
    pub(crate) fn into_object(self, wanted: &TypeKey) -> Result<Object> {
        self.0.into_object(wanted)
    }
}

impl<T: Send + Sync + 'static> Fit for T {
    fn fill(self: Box<Self>, slot: &mut dyn Any, wanted: &TypeKey) -> Result<()> {
        if takes::<T>(slot) {
            put(slot, *self);
            return Ok(());
        }
        match convert(&*self, slot) {
            Some(true) => Ok(()),
            Some(false) => Err(messages::prop_out_of_range(key_of::<T>(), wanted)),
            None => Err(messages::prop_mismatch(key_of::<T>(), wanted)),
        }
    }

    fn into_object(self: Box<Self>, wanted: &TypeKey) -> Result<Object> {
        if key_of::<T>() == wanted {
            Ok(Arc::new(*self))
        } else {
            Err(messages::prop_mismatch(key_of::<T>(), wanted))
        }
    }
}

fn takes<T: 'static>(slot: &dyn Any) -> bool {
    slot.is::<Option<T>>() || slot.is::<Option<Option<T>>>()
}

fn put<T: 'static>(slot: &mut dyn Any, value: T) {
    if let Some(plain) = slot.downcast_mut::<Option<T>>() {
        *plain = Some(value);
    } else if let Some(optional) = slot.downcast_mut::<Option<Option<T>>>() {
        *optional = Some(Some(value));
    }
}

/// Fills `slot` by one of the conversions that literals need. `None` if there is none between the
/// two types, and `false` if this value is out of range.
fn convert(value: &dyn Any, slot: &mut dyn Any) -> Option<bool> {
    if let Some(text) = value.downcast_ref::<&'static str>() {
        return offer(slot, || Some(String::from(*text)));
    }
    if let Some(&wide) = value.downcast_ref::<f64>() {
        return offer(slot, || Some(wide as f32).filter(|narrow| narrow.is_finite() == wide.is_finite()));
    }
    macro_rules! integers {
        ($($integer:ty)*) => {{
            // Each integer is one of these two, or both.
            let (signed, unsigned) = None$(.or_else(|| {
                let &integer = value.downcast_ref::<$integer>()?;
                Some((narrow::<_, i128>(Some(integer)), narrow::<_, u128>(Some(integer))))
            }))*?;
            None$(.or_else(|| offer::<$integer>(slot, || narrow(signed).or(narrow(unsigned)))))*
        }};
    }
    integers!(i32 usize u64 u32 i64 u16 u8 i16 i8 isize i128 u128)
}

fn narrow<Wide, Narrow: TryFrom<Wide>>(wide: Option<Wide>) -> Option<Narrow> {
    wide?.try_into().ok()
}

fn offer<T: 'static>(slot: &mut dyn Any, converted: impl FnOnce() -> Option<T>) -> Option<bool> {
    takes::<T>(slot).then(|| converted().map(|value| put(slot, value)).is_some())
}
