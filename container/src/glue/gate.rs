//! Macros that let generated code follow this crate's features, which a derive cannot see.

/// Leaves an `Entry` for scans to find.
#[cfg(feature = "discovery")]
#[doc(hidden)]
#[macro_export]
macro_rules! __container_entry {
    ($entry:expr) => {
        #[$crate::__private::linkme::distributed_slice($crate::__private::CONTAINER_DI_0_1_ENTRIES)]
        #[linkme(crate = $crate::__private::linkme)]
        static __ENTRY: $crate::__private::Entry = $entry;
    };
}

/// Without scans the entry is only checked, so that the same code compiles with and without them.
#[cfg(not(feature = "discovery"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __container_entry {
    ($entry:expr) => {
        const _: $crate::__private::Entry = $entry;
    };
}

/// Leaves a context type's lineage for `build` to find.
#[cfg(feature = "discovery")]
#[doc(hidden)]
#[macro_export]
macro_rules! __container_context_entry {
    ($lineage:expr) => {
        #[$crate::__private::linkme::distributed_slice($crate::__private::CONTAINER_DI_0_1_CONTEXTS)]
        #[linkme(crate = $crate::__private::linkme)]
        static __LINEAGE: &'static $crate::__private::Lineage = $lineage;
    };
}

#[cfg(not(feature = "discovery"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __container_context_entry {
    ($lineage:expr) => {};
}

/// The gate of a feature that is on.
#[doc(hidden)]
#[macro_export]
macro_rules! __container_with {
    ({ $($with:tt)* } else { $($without:tt)* }) => { $($with)* };
}

/// The gate of a feature that is off.
#[doc(hidden)]
#[macro_export]
macro_rules! __container_without {
    ({ $($with:tt)* } else { $($without:tt)* }) => { $($without)* };
}

/// Names one of the two for each feature.
macro_rules! gates {
    ($($gate:ident = $feature:literal,)*) => {$(
        #[cfg(feature = $feature)]
        pub use crate::__container_with as $gate;
        #[cfg(not(feature = $feature))]
        pub use crate::__container_without as $gate;
    )*};
}

gates! {
    if_async = "async",
    if_config = "config",
    if_host = "host",
    if_persist = "persist",
    if_remember = "remember",
}
