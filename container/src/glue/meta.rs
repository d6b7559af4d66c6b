//! The values of `meta = ..`, and the check that no two of an item's values have one type.

use std::any::Any;
use std::marker::PhantomData;
use std::sync::Arc;

use crate::base::TypeKey;

/// A value of `meta = ..`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be metadata, because threads cannot share it",
    label = "not `Send + Sync`",
    note = "use `Arc` for `Rc`, and `Mutex` for `Cell` or `RefCell`"
)]
pub trait Meta {
    fn erase(self) -> (TypeKey, Arc<dyn Any + Send + Sync>);
}

#[diagnostic::do_not_recommend]
impl<M: Send + Sync + 'static> Meta for M {
    fn erase(self) -> (TypeKey, Arc<dyn Any + Send + Sync>) {
        (TypeKey::of::<M>(), Arc::new(self))
    }
}

/// The types of two values. Its `compare` is the inherent method if they are one type, and that of
/// [`DifferentTypes`] otherwise.
pub struct TypePair<A, B>(PhantomData<(A, B)>);

/// What `compare` gives for one type.
pub struct Repeated;

impl<A, B> TypePair<A, B> {
    pub fn of(_: &A, _: &B) -> Self {
        Self(PhantomData)
    }
}

impl<A> TypePair<A, A> {
    pub fn compare(self) -> Repeated {
        Repeated
    }
}

pub trait DifferentTypes: Sized {
    fn compare(self) {}
}

impl<A, B> DifferentTypes for TypePair<A, B> {}

/// What `compare` must give for a value of type `M` and each earlier value.
#[diagnostic::on_unimplemented(
    message = "`meta` takes one value of each type, and this is a second `{M}`",
    label = "keep one, or put both in a type that holds a list"
)]
pub trait OnePerType<M> {}

#[diagnostic::do_not_recommend]
impl<M> OnePerType<M> for () {}

pub fn one_per_type<M>(_: &M, _: impl OnePerType<M>) {}
