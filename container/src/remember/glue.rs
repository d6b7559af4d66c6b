//! All that generated code may name. It is not part of the public API, and any release may change it.
//!
//! Each requirement is a trait of its own, so that a type which does not fit gets its own advice.

use std::any::TypeId;
use std::sync::Arc;

pub use super::fingerprint::{Fingerprint, Fingerprinter};
#[cfg(feature = "persist")]
pub use super::keeper::Codec;
pub use super::keeper::{Holds, Keeper, Plain};
use super::memory::Shared;
use super::messages;
use super::recall::{Lookup, Request};
use crate::Frame;
use crate::base::{Object, Result};
use crate::model::Item;

/// One call of a remembered function, between the resolving of its parameters and its body.
pub struct Call<'a>(Option<Lookup<'a>>);

impl<'a> Call<'a> {
    /// Looks for the result in the container's memory, if it has one.
    #[inline]
    pub fn new(
        frame: &Frame<'a>,
        function: &'static Item,
        keeper: &'static Keeper,
        parameters: &[&dyn Fingerprint],
    ) -> Self {
        Self(memory_of(frame).map(|memory| Request { memory, function, keeper, parameters }.look_up()))
    }

    /// The remembered result, or else what `body` builds.
    #[inline]
    pub fn finish(self, body: impl FnOnce() -> Result<Object>) -> Result<Object> {
        let pending = match self.0 {
            Some(Lookup::Found(object)) => return Ok(object),
            Some(Lookup::NeedsBody(pending)) => Some(pending),
            None => None,
        };
        let built = body();
        match pending {
            Some(pending) => pending.complete(built),
            None => built,
        }
    }
}

/// The one place where remembering reads from the container.
#[inline]
fn memory_of<'a>(frame: &Frame<'a>) -> Option<&'a Shared> {
    frame.scope.rules()?.memory.as_deref()?.downcast_ref()
}

/// A parameter of a remembered function.
#[diagnostic::on_unimplemented(
    message = "a remembered function cannot take `{Self}`, which has no fingerprint",
    label = "the key must cover this parameter",
    note = "take only the part that the body reads: `#[inject(get(K, attr = field))]` or `#[inject(context(C, attr = method()))]`",
    note = "or write `#[derive(Fingerprint)]` on the type; on a trait, make `Fingerprint` a supertrait",
    note = "cells, locks and unordered collections have none: take a plain value, a `BTreeMap` or a `BTreeSet`"
)]
pub trait Parameter {
    fn erased(&self) -> &dyn Fingerprint;
}

#[diagnostic::do_not_recommend]
impl<T: Fingerprint> Parameter for T {
    #[inline]
    fn erased(&self) -> &dyn Fingerprint {
        self
    }
}

/// As `Parameter`, for a type that is spelled like a handle. A user's own `Provider` may still fit.
#[diagnostic::on_unimplemented(
    message = "a remembered function cannot take `{Self}`, which has no fingerprint",
    label = "what a handle resolves later would not be in the key",
    note = "take the object itself, as an `Arc<K>`",
    note = "or use the handle in a function that is not remembered, and pass its result on as a prop"
)]
pub trait HandleParameter {
    fn erased(&self) -> &dyn Fingerprint;
}

#[diagnostic::do_not_recommend]
impl<T: Fingerprint> HandleParameter for T {
    #[inline]
    fn erased(&self) -> &dyn Fingerprint {
        self
    }
}

/// The product of a remembered function, in the storage `S`.
#[diagnostic::on_unimplemented(
    message = "a remembered function cannot supply `{Self}`, which has no fingerprint",
    label = "lookups share this result, so it must be a plain value",
    note = "write `#[derive(Fingerprint)]` on the type; on a trait, make `Fingerprint` a supertrait"
)]
pub trait Remembered<S> {
    const KEEPER: Keeper;
}

#[diagnostic::do_not_recommend]
impl<P: Fingerprint + ?Sized, S: Holds<P>> Remembered<S> for P {
    const KEEPER: Keeper = Keeper::of::<P, S>();
}

/// The product of a function with `persist`, in the storage `S`.
#[cfg(feature = "persist")]
#[diagnostic::on_unimplemented(
    message = "`persist` cannot write `{Self}` to disk and read it back",
    label = "needs serde's `Serialize` and `Deserialize`",
    note = "derive both on the type, or write `remember` to keep the result in memory alone"
)]
pub trait Persisted<S> {
    const CODEC: Codec;
}

#[cfg(feature = "persist")]
#[diagnostic::do_not_recommend]
impl<P, S> Persisted<S> for P
where
    P: serde_core::Serialize + ?Sized,
    Box<P>: serde_core::de::DeserializeOwned,
    S: Holds<P>,
{
    const CODEC: Codec = Codec::of::<P, S>();
}

/// A type with a remembered constructor, which has to hand out an owned value.
#[diagnostic::on_unimplemented(
    message = "a remembered constructor needs `{Self}` to be `Clone` and to have a fingerprint",
    note = "write `#[derive(Clone, Fingerprint)]` on the type",
    note = "or remember a free function, whose result is shared and never cloned"
)]
pub trait Constructed: Sized {
    const KEEPER: Keeper;

    fn finish(call: Call<'_>, body: impl FnOnce() -> Result<Self>) -> Result<Self>;
}

#[diagnostic::do_not_recommend]
impl<T: Fingerprint + Clone + Send + Sync> Constructed for T {
    const KEEPER: Keeper = Keeper::of::<T, Plain>();

    fn finish(call: Call<'_>, body: impl FnOnce() -> Result<T>) -> Result<T> {
        if call.0.is_none() {
            return body();
        }
        let object = call.finish(|| Ok(<Plain as Holds<T>>::erase(Box::new(body()?))))?;
        <Plain as Holds<T>>::open(&object).map(Arc::unwrap_or_clone).ok_or_else(messages::foreign_result)
    }
}

/// A field of a type that derives `Fingerprint`.
#[diagnostic::on_unimplemented(
    message = "this field's type, `{Self}`, has no fingerprint",
    note = "write `#[derive(Fingerprint)]` on the type; on a trait, make `Fingerprint` a supertrait",
    note = "for a type from another crate, write `#[fingerprint(with = function)]` on the field",
    note = "cells, locks and unordered collections have none: hold a plain value, a `BTreeMap` or a `BTreeSet`"
)]
pub trait Field {
    fn add(&self, to: &mut Fingerprinter);
}

#[diagnostic::do_not_recommend]
impl<T: Fingerprint + ?Sized> Field for T {
    #[inline]
    fn add(&self, to: &mut Fingerprinter) {
        to.add(self);
    }
}

#[inline]
pub fn add_type<T: ?Sized + 'static>(to: &mut Fingerprinter) {
    to.add_type(TypeId::of::<T>());
}

#[inline]
pub fn add_variant(to: &mut Fingerprinter, position: usize) {
    to.add_length(position);
}

/// Adds a field through its `with` function.
#[inline]
pub fn add_with(to: &mut Fingerprinter, write: impl Fn(&mut Fingerprinter)) {
    to.add_apart(&write);
}
