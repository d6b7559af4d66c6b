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

#[cfg(feature = "async")]
#[doc(hidden)]
#[macro_export]
macro_rules! __container_if_async {
    ({ $($with:tt)* } else { $($without:tt)* }) => { $($with)* };
}

#[cfg(not(feature = "async"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __container_if_async {
    ({ $($with:tt)* } else { $($without:tt)* }) => { $($without)* };
}

#[cfg(feature = "config")]
#[doc(hidden)]
#[macro_export]
macro_rules! __container_if_config {
    ({ $($with:tt)* } else { $($without:tt)* }) => { $($with)* };
}

#[cfg(not(feature = "config"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __container_if_config {
    ({ $($with:tt)* } else { $($without:tt)* }) => { $($without)* };
}

#[cfg(feature = "host")]
#[doc(hidden)]
#[macro_export]
macro_rules! __container_if_host {
    ({ $($with:tt)* } else { $($without:tt)* }) => { $($with)* };
}

#[cfg(not(feature = "host"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __container_if_host {
    ({ $($with:tt)* } else { $($without:tt)* }) => { $($without)* };
}

#[cfg(feature = "remember")]
#[doc(hidden)]
#[macro_export]
macro_rules! __container_if_remember {
    ({ $($with:tt)* } else { $($without:tt)* }) => { $($with)* };
}

#[cfg(not(feature = "remember"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __container_if_remember {
    ({ $($with:tt)* } else { $($without:tt)* }) => { $($without)* };
}

#[cfg(feature = "persist")]
#[doc(hidden)]
#[macro_export]
macro_rules! __container_if_persist {
    ({ $($with:tt)* } else { $($without:tt)* }) => { $($with)* };
}

#[cfg(not(feature = "persist"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __container_if_persist {
    ({ $($with:tt)* } else { $($without:tt)* }) => { $($without)* };
}
