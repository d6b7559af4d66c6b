//! Closures whose parameters are injected.

use super::Dependency;
use crate::Frame;
use crate::base::Result;
use crate::model::Field;

mod sealed {
    use super::{Field, Frame, Result};

    pub trait Tuple: Sized + 'static {
        const FIELDS: &'static [Field];

        fn resolve(frame: &Frame<'_>) -> Result<Self>;
    }

    pub trait Function<Args> {}
}

/// The parameters of an [`InjectFnOnce`], as a tuple. It is sealed.
pub trait Arguments: sealed::Tuple {}

/// A function that can be called once, with up to 12 parameters that are each a [`Dependency`].
/// It is sealed.
#[diagnostic::on_unimplemented(
    message = "the container cannot call `{Self}`",
    note = "give each parameter its type, and make each a `Dependency` such as `Arc<Service>`; there can be up to 12",
    note = "a factory returns an `Arc`; for `try_from_fn`, a `Result` of one"
)]
pub trait InjectFnOnce<Args: Arguments>: sealed::Function<Args> {
    /// What the function returns.
    type Output;

    #[doc(hidden)]
    fn apply_once(self, arguments: Args) -> Self::Output;
}

/// An [`InjectFnOnce`] that can be called many times. It is sealed.
#[diagnostic::on_unimplemented(
    message = "the container cannot call `{Self}` as a factory",
    note = "give each parameter its type, and make each a `Dependency` such as `Arc<Service>`; there can be up to 12",
    note = "a factory may run many times, so it must be `Fn`: clone what it captures"
)]
pub trait InjectFn<Args: Arguments>: InjectFnOnce<Args> {
    #[doc(hidden)]
    fn apply(&self, arguments: Args) -> Self::Output;
}

macro_rules! arity {
    ($($index:tt $name:literal $type:ident)*) => {
        impl<$($type: Dependency),*> Arguments for ($($type,)*) {}

        impl<$($type: Dependency),*> sealed::Tuple for ($($type,)*) {
            const FIELDS: &'static [Field] = &[$(Field { name: $name, index: $index, declare: $type::__declare, prop: crate::model::PropUse::Refused, ..Field::PLAIN }),*];

            fn resolve(_frame: &Frame<'_>) -> Result<Self> {
                Ok(($(_frame.field(&Self::FIELDS[$index], $type::__resolve)?,)*))
            }
        }

        impl<Function: FnOnce($($type),*) -> R, R, $($type),*> sealed::Function<($($type,)*)> for Function {}

        #[diagnostic::do_not_recommend]
        impl<Function: FnOnce($($type),*) -> R, R, $($type: Dependency),*> InjectFnOnce<($($type,)*)> for Function {
            type Output = R;

            fn apply_once(self, _arguments: ($($type,)*)) -> R {
                self($(_arguments.$index),*)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<Function: Fn($($type),*) -> R, R, $($type: Dependency),*> InjectFn<($($type,)*)> for Function {
            fn apply(&self, _arguments: ($($type,)*)) -> R {
                self($(_arguments.$index),*)
            }
        }
    };
}

/// Expands `arity!` for each prefix of the list.
macro_rules! arities {
    ([$($done:tt)*]) => { arity!($($done)*); };
    ([$($done:tt)*] $index:tt $name:literal $type:ident $($rest:tt)*) => {
        arity!($($done)*);
        arities!([$($done)* $index $name $type] $($rest)*);
    };
}

arities!([]
    0 "(parameter 1)" A 1 "(parameter 2)" B 2 "(parameter 3)" C 3 "(parameter 4)" D
    4 "(parameter 5)" E 5 "(parameter 6)" F 6 "(parameter 7)" G 7 "(parameter 8)" H
    8 "(parameter 9)" I 9 "(parameter 10)" J 10 "(parameter 11)" K 11 "(parameter 12)" L
);
