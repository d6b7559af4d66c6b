//! All that generated code may name. It is not part of the public API, and any release may change it.

mod advice;
mod arguments;
mod context;
mod field;
mod gate;
mod hook;
mod meta;
mod probe;
mod product;
mod returned;
#[cfg(feature = "host")]
mod service;
#[cfg(feature = "config")]
mod setting;

pub use std::any::Any;
pub use std::boxed::Box;
pub use std::clone::Clone;
pub use std::convert::Into;
pub use std::default::Default;
pub use std::marker::{Send, Sync};
pub use std::option::Option::{None, Some};
pub use std::result::Result::{Err, Ok};
pub use std::sync::Arc;

#[cfg(feature = "discovery")]
pub use linkme;

pub use self::advice::{
    BoxedField, CompoundField, ContainerField, HandleListField, LentContainer, LentField, LentValue,
    OptionalHandleField,
};
pub use self::arguments::{Argument, ContainerOrResolver};
pub use self::context::{Base, ContextField, ContextKind, Descent, slot_for};
pub use self::field::{
    Applied, Cloned, ExtractorField, HandlerParameter, Implementation, Inner, Kind, Lent, Named, TraitField,
    absent, miscounted,
};
pub use self::gate::{if_async, if_config, if_host, if_persist, if_remember};
pub use self::hook::{
    HookResult, activation, close_async_closure, close_async_function, close_closure, close_function, init,
    opened, predicate,
};
pub use self::meta::{DifferentTypes, Meta, TypePair, one_per_type};
pub use self::probe::{Conversion, Probe, Unprobed};
#[cfg(feature = "async")]
pub use self::product::make_async;
pub use self::product::{Converted, Kept, Storage, Stored, item_key, refuse, supply};
pub use self::returned::{Constructed, Returned, SetUp, Unwrapped};
#[cfg(feature = "host")]
pub use self::service::{RunResult, run_closure, run_function};
#[cfg(feature = "config")]
pub use self::setting::{Interpolated, Piece, Setting, declare_keys};
pub use crate::base::{
    BoxFuture, Cast, Label, Lineage, Object, Result, SharedContext, Site, Subject, TypeKey,
};
pub use crate::inject::Nameable;
pub use crate::model::{Action, Entry, Field, Item, Lifetime, Make, Options, PropUse};
#[cfg(feature = "discovery")]
pub use crate::model::{CONTAINER_DI_0_1_CONTEXTS, CONTAINER_DI_0_1_ENTRIES};
#[cfg(feature = "remember")]
pub mod remember {
    pub use crate::remember::glue::*;
}
pub use crate::run::Frame;
pub use crate::{
    __container_context_entry as context_entry, __container_entry as entry,
    __container_mention_kind as a_trait_with_an_async_fn_needs_async_trait, Annotated, Context, Dependency,
    Injectable, Needs, Props,
};
