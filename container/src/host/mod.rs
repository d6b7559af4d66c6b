//! Runs the services of a container until they are told to stop, then closes it.
//!
//! A service is a singleton of the root with a `run` function.
//!
//! ```
//! use container::host::{CancellationToken, Host};
//! use container::{Container, injectable};
//!
//! #[injectable(singleton, run = Self::consume)]
//! struct Consumer;
//!
//! impl Consumer {
//!     async fn consume(&self, stop: CancellationToken) {
//!         stop.cancelled().await;
//!     }
//! }
//!
//! async fn serve() -> container::Result<()> {
//!     Host::new(Container::builder().register::<Consumer>().build()?).run().await
//! }
//! ```
//!
//! 1. **Start.** The host builds all the singletons, then gives each `run` function a task.
//! 2. **Run.** It waits for a signal, a [request to stop](Handle::request_stop), a service's error
//!    or panic, or for every service to return `Ok`. Meanwhile it carries out [reloads](Handle::reload).
//! 3. **Stop.** It cancels each service's token once the services that depend on it have ended.
//! 4. **Close.** It closes the children that hold singletons, then the root.

mod clock;
mod handle;
mod launch;
mod messages;
mod services;
mod signals;
mod startup;
mod supervisor;
mod watchdog;

pub use handle::{Handle, State};
pub use launch::{Host, Running};
#[doc(no_inline)]
pub use tokio_util::sync::CancellationToken;
