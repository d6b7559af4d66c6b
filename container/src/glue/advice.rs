//! Stand-ins for `Dependency` and `Lent` that differ only in their compile error.
//!
//! The macros choose one by how a type is spelled, so that the advice suits that type.

use super::field::Resolve;
use crate::{Dependency, Needs, Resolver};

/// Defines traits that every `Dependency` has.
macro_rules! field_traits {
    ($($(#[$attribute:meta])* $name:ident;)*) => {$(
        $(#[$attribute])*
        pub trait $name: Sized {
            const DECLARE: fn(&mut Needs);
            const RESOLVE: Resolve<Self>;
        }

        #[diagnostic::do_not_recommend]
        impl<F: Dependency> $name for F {
            const DECLARE: fn(&mut Needs) = <F as Dependency>::__declare;
            const RESOLVE: Resolve<F> = F::__resolve;
        }
    )*};
}

field_traits! {
    /// A `Box` or an `Rc`, alone or in an `Option` or a `Vec`.
    #[diagnostic::on_unimplemented(
        message = "the container cannot fill a field of type `{Self}`",
        label = "the container shares its objects through `Arc`",
        note = "to get a service, write `Arc` in place of `Box` or `Rc`",
        note = "for a value of the object's own, add `#[inject(prop)]` or `#[inject(default = ..)]`"
    )]
    BoxedField;

    /// An `Option` of a `Lazy` or a `Provider`.
    #[diagnostic::on_unimplemented(
        message = "the container cannot fill a field of type `{Self}`",
        label = "a `Lazy` or a `Provider` cannot be optional",
        note = "if something always supplies the kind, leave the `Option` out",
        note = "if it may be absent, write `Option<Arc<K>>`, which is built with its holder",
        note = "to look it up later, hold a `WeakContainer`, upgrade it, and call `get_optional`"
    )]
    OptionalHandleField;

    /// A `Vec` of `Lazy` or `Provider`.
    #[diagnostic::on_unimplemented(
        message = "the container cannot fill a field of type `{Self}`",
        label = "a `Lazy` or a `Provider` stands for the best match alone",
        note = "for a list whose members are built on demand, write `Vec<Supplier<K>>`",
        note = "for a list that is built with its holder, write `Vec<Arc<K>>`"
    )]
    HandleListField;

    /// A `Container` or a `Resolver`.
    #[diagnostic::on_unimplemented(
        message = "the container cannot fill a field of type `{Self}`",
        label = "an object that kept this would keep its own container alive",
        note = "to look things up later, take a `WeakContainer`",
        note = "to look things up while a function or a constructor runs, take a `&Resolver`"
    )]
    ContainerField;

    /// A trait object inside something that is not one of the library's field types.
    #[diagnostic::on_unimplemented(
        message = "the container cannot fill a field of type `{Self}`",
        label = "needs an `#[inject(..)]` attribute, or another type",
        note = "take the trait as `Arc<dyn Name>`, `Option<Arc<_>>` or `Vec<Arc<_>>`, or as `Group<_>` for a map by name",
        note = "to build it later, take a `Lazy<_>`, a `Provider<_>`, a `PerChild<_>` or a `Vec<Supplier<_>>`",
        note = "for a value of the object's own, add `#[inject(prop)]` or `#[inject(default = ..)]`"
    )]
    CompoundField;
}

/// Defines traits that only `Resolver` has.
macro_rules! lent_traits {
    ($($(#[$attribute:meta])* $name:ident;)*) => {$(
        $(#[$attribute])*
        pub trait $name {
            fn lent(resolver: &Resolver) -> &Self;
        }

        #[diagnostic::do_not_recommend]
        impl $name for Resolver {
            #[inline]
            fn lent(resolver: &Resolver) -> &Self {
                resolver
            }
        }
    )*};
}

lent_traits! {
    /// A parameter `&Container`.
    #[diagnostic::on_unimplemented(
        message = "the container cannot lend a `&{Self}`",
        label = "write `&Resolver`, which has the same lookups",
        note = "to look things up later, take a `WeakContainer`"
    )]
    LentContainer;

    /// A reference to one of the library's field types.
    #[diagnostic::on_unimplemented(
        message = "the container cannot lend a `&{Self}`",
        label = "take it by value: leave the `&` out"
    )]
    LentField;

    /// A borrowed string, path or slice.
    #[diagnostic::on_unimplemented(
        message = "the container cannot lend a `&{Self}`",
        label = "take an owned type, such as a `String` or a `Vec`",
        note = "for a plain value, also say where it comes from, as with `#[inject(prop)]` or `#[inject(param = \"key\")]`"
    )]
    LentValue;
}

/// Mentions a trait object, and so fails if its trait is not dyn compatible.
///
/// No attribute can add advice to that error. The compiler does print the name of the macro that the
/// error comes from, so the name is the advice.
#[doc(hidden)]
#[macro_export]
macro_rules! __container_mention_kind {
    // A signature, where lifetimes can be left out and no code is compiled. The error's span must
    // start in this macro, so the `dyn` is written here.
    (dyn $($bounds:tt)*) => {{
        struct _Mention(fn($crate::__private::Box<dyn $($bounds)*>));
    }};
    // The alias of what a function returns.
    ($alias:ident) => {{
        type _Mention = $alias;
        let _ = ::core::marker::PhantomData::<_Mention>;
    }};
}
