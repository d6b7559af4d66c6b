//! What the memory can do with a function's result, whose type it does not know.

use std::sync::Arc;

use super::fingerprint::{Fingerprint, Summary};
use crate::__private::{Converted, Kept, Storage, Stored};
use crate::base::Object;

/// The operations on one function's results.
pub struct Keeper {
    /// Gives `None` for an object of another type.
    pub(super) summarize: fn(&Object) -> Option<Summary>,
    #[cfg(feature = "persist")]
    pub(super) codec: Option<Codec>,
}

impl Keeper {
    pub(super) const fn of<P: Fingerprint + ?Sized, S: Holds<P>>() -> Self {
        Self {
            summarize: |object| Some(Summary::of(&*S::open(object)?)),
            #[cfg(feature = "persist")]
            codec: None,
        }
    }

    pub(super) fn persists(&self) -> bool {
        #[cfg(feature = "persist")]
        return self.codec.is_some();
        #[cfg(not(feature = "persist"))]
        false
    }

    /// Lets the results go to disk.
    #[cfg(feature = "persist")]
    pub const fn with_codec(self, codec: Codec) -> Self {
        Self { codec: Some(codec), ..self }
    }
}

/// Turns a result into bytes and back.
#[cfg(feature = "persist")]
pub struct Codec {
    /// Appends to the bytes that it is given.
    pub(super) encode: fn(&Object, Vec<u8>) -> postcard::Result<Vec<u8>>,
    pub(super) decode: fn(&[u8]) -> postcard::Result<Object>,
}

#[cfg(feature = "persist")]
impl Codec {
    pub(super) const fn of<P, S>() -> Self
    where
        P: serde_core::Serialize + ?Sized,
        Box<P>: serde_core::de::DeserializeOwned,
        S: Holds<P>,
    {
        Self {
            encode: |object, bytes| {
                postcard::to_io(&*S::open(object).ok_or(postcard::Error::SerdeSerCustom)?, bytes)
            },
            decode: |bytes| postcard::from_bytes(bytes).map(S::erase),
        }
    }
}

/// A [`Storage`] whose objects hold the product `P`.
pub trait Holds<P: ?Sized> {
    /// Gives `None` for an object of another type.
    fn open(object: &Object) -> Option<Arc<P>>;
    /// The object that the function would have made of `product`.
    fn erase(product: Box<P>) -> Object;
}

/// The storage of an object that is its own product.
pub type Plain = Storage<Kept<false>, true>;

impl<P: Send + Sync + 'static> Holds<P> for Plain {
    fn open(object: &Object) -> Option<Arc<P>> {
        <P as Stored<Self>>::open(Arc::clone(object), &<P as Stored<Self>>::SUPPLY)
    }

    fn erase(product: Box<P>) -> Object {
        <P as Stored<Self>>::erase(*product)
    }
}

impl<P: Send + Sync + 'static> Holds<P> for Storage<Converted<P>, true> {
    fn open(object: &Object) -> Option<Arc<P>> {
        <Plain as Holds<P>>::open(object)
    }

    fn erase(product: Box<P>) -> Object {
        <Plain as Holds<P>>::erase(product)
    }
}

impl<P: Send + Sync + ?Sized + 'static> Holds<P> for Storage<Kept<true>, true> {
    fn open(object: &Object) -> Option<Arc<P>> {
        <Box<P> as Stored<Self>>::open(Arc::clone(object), &<Box<P> as Stored<Self>>::SUPPLY)
    }

    fn erase(product: Box<P>) -> Object {
        <Box<P> as Stored<Self>>::erase(product)
    }
}

/// Stands in for a value that cannot be stored, until the annotation's assertion stops the compiler.
impl<Way> Holds<()> for Storage<Way, false> {
    fn open(_: &Object) -> Option<Arc<()>> {
        None
    }

    fn erase(_: Box<()>) -> Object {
        Arc::new(())
    }
}
