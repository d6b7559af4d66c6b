//! A kind, some contexts, and registrations that must never be built.

use std::sync::Arc;

use container::{Context, Inner, Registration};

pub trait Store: Send + Sync {}

/// An implementation of `Store` for each number.
pub struct Shelf<const N: u8>;
impl<const N: u8> Store for Shelf<N> {}

pub trait Customer: Context {}

#[derive(Context)]
#[context(is = dyn Customer)]
pub struct French;
impl Customer for French {}

#[derive(Context)]
pub struct Robot;

pub fn shelf<const N: u8>() -> Registration<Shelf<N>> {
    Registration::from_fn(|| -> Arc<Shelf<N>> { panic!("inspection built something") })
        .kind::<dyn Store>(|it| it)
}

pub fn ready<const N: u8>() -> Registration<Shelf<N>> {
    Registration::instance(Arc::new(Shelf)).kind::<dyn Store>(|it| it)
}

pub fn wrapper<const N: u8>() -> Registration<Shelf<N>> {
    Registration::from_fn(|_: Inner<dyn Store>| -> Arc<Shelf<N>> { panic!("inspection built something") })
        .decorates::<dyn Store>(|it| it)
        .id::<Shelf<N>>()
}

/// Two modules whose stores tie if one scan covers both.
pub mod tied {
    pub mod left {
        #[container::injectable(kind = dyn crate::support::Store)]
        pub struct Left;
        impl crate::support::Store for Left {}
    }

    pub mod right {
        #[container::injectable(kind = dyn crate::support::Store)]
        pub struct Right;
        impl crate::support::Store for Right {}
    }

    pub const PATH: &str = module_path!();
}
