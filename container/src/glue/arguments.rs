//! What the struct of `args = ..` builds its type with.

use std::ops::Deref;

use crate::base::Result;
use crate::{Container, Injectable, Props, Resolver};

/// A [`Container`], a [`Resolver`], or a pointer to one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a `Container` or a `Resolver`",
    label = "pass a `&Container` or a `&Resolver`"
)]
pub trait ContainerOrResolver {
    fn injector(&self) -> Injector<'_>;
}

#[diagnostic::do_not_recommend]
impl ContainerOrResolver for Container {
    fn injector(&self) -> Injector<'_> {
        Injector::Container(self)
    }
}

#[diagnostic::do_not_recommend]
impl ContainerOrResolver for Resolver {
    fn injector(&self) -> Injector<'_> {
        Injector::Resolver(self)
    }
}

#[diagnostic::do_not_recommend]
impl<P: Deref<Target: ContainerOrResolver>> ContainerOrResolver for P {
    fn injector(&self) -> Injector<'_> {
        (**self).injector()
    }
}

/// An enum, and not methods of the trait, so that a future is `Send` whenever the built type is.
#[derive(Clone, Copy)]
pub enum Injector<'a> {
    Container(&'a Container),
    Resolver(&'a Resolver),
}

impl Injector<'_> {
    pub fn inject<T: Injectable>(self, props: Props) -> Result<T> {
        match self {
            Self::Container(container) => container.inject_with(props),
            Self::Resolver(resolver) => resolver.inject_with(props),
        }
    }

    #[cfg(feature = "async")]
    pub async fn inject_async<T: Injectable>(self, props: Props) -> Result<T> {
        match self {
            Self::Container(container) => container.inject_with_async(props).await,
            Self::Resolver(resolver) => resolver.inject_with_async(props).await,
        }
    }
}

/// A field of the struct.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a prop, because threads cannot share it",
    label = "not `Send + Sync`",
    note = "use `Arc` for `Rc`, and `Mutex` for `Cell` or `RefCell`"
)]
pub trait Argument {
    fn pass(self, name: &'static str, props: Props) -> Props;
}

#[diagnostic::do_not_recommend]
impl<T: Send + Sync + 'static> Argument for T {
    fn pass(self, name: &'static str, props: Props) -> Props {
        props.with_named(name, self)
    }
}
