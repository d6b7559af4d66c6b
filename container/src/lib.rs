//! A dependency-injection container for services and pluggable applications.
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
//! `kind` says which trait a struct supplies, and `singleton` that it is built once. A field asks for
//! a dependency by its type. [`Builder::build`] checks all the wiring before anything is constructed,
//! so a missing mailer would stop this program at start-up, with the file and line of the field.
//!
//! The [tutorial](guide::tutorial) goes on from here to a tested web service. The [guide] has the rest
//! of the manual.
//!
//! | To | See |
//! |---|---|
//! | Annotate a struct, function or constructor | [`injectable`], [`Injectable`](derive@Injectable) |
//! | Register, replace, remove and check | [`Builder`], [`Scan`], [`Registration`] |
//! | Look up, open a child for a request, and close it | [`Container`], [`Props`], [`Outcome`] |
//! | Resolve later, or in your own way | [`Lazy`], [`Provider`], [`Supplier`], [`Operator`], [`Dependency`] |
//! | Open a child for each job | [`PerChild`], [`Builder::run`] |
//! | Vary the wiring by deployment, or put in a fake | [`Builder::profile`], [`Builder::replace`] |
//! | See why an implementation won | [`Explanation`], [`Graph`] |
//! | Reload | [`Container::rebuild`], [`Live`] |
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `discovery` (default) | Scanning, through linkme, which does not build for wasm. Without it, name each type with `register`. |
//! | `async` | Async constructors, lookups and close hooks, on any runtime. |
//! | `host` | Runs services on tokio, with signals, a graceful stop and reloads. |
//! | `config` | Settings in fields, from environment variables or the `config` crate. |
//! | `toml`, `json`, `yaml`, `ini` | Settings files in that format. |
//! | `tower`, `axum`, `actix-web` | A child for each request, and extractors. `tower` serves tonic too. |
//! | `remember`, `persist` | Skips a function whose inputs have not changed. `persist` keeps results on disk too. |
//! | `tracing` | A span for each construction, and the log as events. |

#![forbid(unsafe_code)]
#![cfg_attr(docsrs, feature(doc_cfg))]

#[doc(hidden)]
#[path = "glue/mod.rs"]
pub mod __private;
mod base;
mod build;
mod check;
mod container;
// The `docs` crate compiles the code in these pages, with the crates that it needs.
#[cfg(all(doc, not(doctest)))]
pub mod guide;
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
pub use inspect::{Candidate, Explanation, Graph, RegistrationInfo, Rule, Standing};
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
