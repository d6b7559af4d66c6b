//! A dependency-injection container for pluggable applications.
//!
//! Annotate structs, build a [`Container`] at start-up, and ask it for instances. A library ships
//! defaults; an application extends them, replaces them, or varies them by [`Context`](trait@Context).
//!
//! ```
//! use container::{Container, Injectable};
//! use std::sync::Arc;
//!
//! trait Mailer: Send + Sync {
//!     fn send(&self, to: &str) -> String;
//! }
//!
//! #[derive(Injectable)]
//! #[injectable(kind = dyn Mailer, singleton)]
//! struct SmtpMailer;
//!
//! impl Mailer for SmtpMailer {
//!     fn send(&self, to: &str) -> String {
//!         format!("sent to {to}")
//!     }
//! }
//!
//! #[derive(Injectable)]
//! struct Signup {
//!     mailer: Arc<dyn Mailer>,
//! }
//!
//! // `scan(module_path!())` would find both.
//! let app = Container::builder().register::<SmtpMailer>().register::<Signup>().build()?;
//! assert_eq!(app.get::<Signup>()?.mailer.send("you"), "sent to you");
//! # Ok::<(), container::Error>(())
//! ```
//!
//! | To | See |
//! |---|---|
//! | Annotate a struct, function or constructor | [`injectable`], [`Injectable`](derive@Injectable) |
//! | Register, replace, remove and check | [`Builder`], [`Scan`], [`Registration`] |
//! | Look up, open a child for a request, and close it | [`Container`], [`Props`], [`Outcome`] |
//! | Resolve later, or in your own way | [`Lazy`], [`Provider`], [`Operator`], [`Dependency`] |
//! | See why an implementation won | [`Explanation`], [`Graph`] |
//! | Reload | [`Container::rebuild`], [`Live`] |
//!
//! The guides are in the `docs` folder of the repository.
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `discovery` (default) | Scanning, through linkme |
//! | `async` | Async constructors, lookups and close hooks, on any runtime |
//! | `config` | Settings in fields, from the `config` crate |
//! | `tracing` | A span for each construction |
//! | `tower`, `axum`, `actix-web` | A child for each request, and extractors |

#![forbid(unsafe_code)]
#![cfg_attr(docsrs, feature(doc_cfg))]

#[doc(hidden)]
#[path = "glue/mod.rs"]
pub mod __private;
mod base;
mod build;
mod check;
mod container;
#[cfg(feature = "host")]
pub mod host;
mod inject;
mod inspect;
mod live;
mod lookups;
mod messages;
mod model;
mod per_child;
mod plan;
#[cfg(feature = "remember")]
pub mod remember;
mod resolver;
mod run;
#[cfg(feature = "config")]
pub mod settings;
#[cfg(any(feature = "tower", feature = "actix-web"))]
mod web;

pub use base::{BoxError, BoxFuture, Context, Error, ErrorKind, IntoContext, Lint, Result};
pub use build::{Builder, Registration, Scan, ScanEntry};
pub use container_derive::{Context, Injectable, injectable};
pub use inject::{
    Arguments, Dependency, Group, GroupIter, InjectFn, InjectFnOnce, Inner, Lazy, Operator, Provider,
    Supplier, WeakContainer,
};
pub use inspect::*;
pub use live::Live;
pub use model::{Annotated, Injectable, Lifetime, Needs, Outcome, Startup};
pub use per_child::{PerChild, PreparedChild};
use run::Frame;
pub use run::{Container, PropKey, Props, Resolver};
#[cfg(feature = "actix-web")]
pub use web::actix;
#[cfg(feature = "axum")]
pub use web::axum;
#[cfg(feature = "tower")]
pub use web::tower;
