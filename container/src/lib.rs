//! A dependency-injection container for pluggable applications.

#![forbid(unsafe_code)]
#![cfg_attr(docsrs, feature(doc_cfg))]

#[doc(hidden)]
#[path = "glue/mod.rs"]
pub mod __private;
mod base;
mod build;
mod check;
mod container;
mod inject;
mod inspect;
mod live;
mod lookups;
mod messages;
mod model;
mod plan;
mod resolver;
mod run;
#[cfg(feature = "config")]
mod settings;
#[cfg(any(feature = "tower", feature = "actix-web"))]
mod web;

pub use self::container::Container;
pub use base::{BoxError, BoxFuture, Context, Error, ErrorKind, IntoContext, Result};
pub use build::{Builder, Registration, Scan, ScanEntry};
pub use container_derive::{Context, Injectable, injectable};
pub use inject::{
    Dependency, Group, GroupIter, InjectFn, InjectFnOnce, Inner, Lazy, Operator, PropKey, Props, Provider,
    WeakContainer,
};
pub use inspect::{Candidate, Explanation, Graph, RegistrationInfo, Rule, Standing};
pub use live::Live;
pub use model::{Annotated, Injectable, Lifetime, Needs, Outcome};
pub use resolver::Resolver;
use run::Frame;
#[cfg(feature = "actix-web")]
pub use web::actix;
#[cfg(feature = "axum")]
pub use web::axum;
#[cfg(feature = "tower")]
pub use web::tower;
