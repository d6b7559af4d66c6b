//! What a host and the containers under it know of each other.

use std::any::Any;
use std::sync::{Arc, OnceLock, Weak};

use parking_lot::Mutex;

use super::queue::{HookTimeout, Runner, StartTimer};
use super::shared_close::SharedClose;
use crate::base::{Error, ErrorKind, push_pruning, report_errors};
use crate::plan::Spawner;

const SHORT_LIST: usize = 16;
/// A host keeps this many errors of background closes. All of them are logged.
const MOST_ERRORS: usize = 100;

/// Shared by a root, the generations after it, and all their descendants. It is made when one of
/// them first needs it, which may be before there is a host.
#[derive(Default)]
pub(crate) struct Hosting {
    /// What the host's handles share. Erased, because this module knows nothing of hosts.
    pub(crate) link: OnceLock<Arc<dyn Any + Send + Sync>>,
    /// Set by the host, of which there is only ever one.
    pub(crate) executor: OnceLock<Executor>,
    /// The scopes that hold singletons, oldest first.
    singleton_scopes: Mutex<Vec<Weak<dyn Any + Send + Sync>>>,
    /// Taken before a shared close's own lock.
    background: Mutex<BackgroundCloses>,
}

/// How a host runs hooks.
pub(crate) struct Executor {
    /// For containers that have no spawner of their own.
    pub(crate) spawner: Spawner,
    /// Starts the time limit of one hook.
    pub(crate) start_timer: StartTimer,
}

/// The shared closes that have no caller, and their errors.
#[derive(Default)]
struct BackgroundCloses {
    stage: Stage,
    shared_closes: Vec<TrackedClose>,
    errors: Vec<Error>,
    omitted_errors: usize,
}

#[derive(Default, PartialEq)]
enum Stage {
    /// A request whose rollback fails does not spoil a later stop, so only singletons' errors are kept.
    #[default]
    Running,
    /// Every error is kept.
    Stopping,
    Ended,
}

/// A shared close in the background.
pub(in crate::run) struct TrackedClose {
    pub(in crate::run) shared_close: Weak<SharedClose>,
    pub(in crate::run) has_singletons: bool,
}

impl Hosting {
    pub(in crate::run) fn add_singleton_scope(&self, scope: Weak<dyn Any + Send + Sync>) {
        let mut singleton_scopes = self.singleton_scopes.lock();
        // A weak reference keeps the memory of a retired generation, so a short list is always pruned.
        if singleton_scopes.len() <= SHORT_LIST {
            singleton_scopes.retain(|scope| scope.strong_count() > 0);
        }
        push_pruning(&mut singleton_scopes, scope, |scope| scope.strong_count() > 0);
    }

    pub(in crate::run) fn singleton_scopes(&self) -> Vec<Arc<dyn Any + Send + Sync>> {
        self.singleton_scopes.lock().iter().filter_map(Weak::upgrade).collect()
    }

    /// A runner for one close, which gives each hook the host's time limit.
    pub(in crate::run) fn runner(&self) -> Runner {
        let start_timer = self.executor.get().map(|executor| Arc::clone(&executor.start_timer));
        Runner::Task(start_timer.map(|start_timer| Box::new(HookTimeout { start_timer, timer: None })))
    }

    pub(in crate::run) fn track(&self, tracked: TrackedClose) {
        push_pruning(&mut self.background.lock().shared_closes, tracked, |it| {
            it.shared_close.strong_count() > 0
        });
    }

    pub(in crate::run) fn take_tracked(&self) -> Vec<TrackedClose> {
        std::mem::take(&mut self.background.lock().shared_closes)
    }

    /// Logs the errors that `take` gives, and keeps them for the host's own error.
    ///
    /// `take` runs under the lock, so the host always finds an error either in its close or here.
    pub(in crate::run) fn collect(&self, has_singletons: bool, take: impl FnOnce() -> Vec<Error>) {
        let mut background = self.background.lock();
        let errors = take();
        if background.stage == Stage::Stopping || background.stage == Stage::Running && has_singletons {
            let room = MOST_ERRORS.saturating_sub(background.errors.len());
            background.errors.extend(errors.iter().take(room).map(Error::duplicate));
            background.omitted_errors += errors.len().saturating_sub(room);
        }
        drop(background);
        report_errors(errors);
    }

    /// The errors that have been kept since the last call.
    pub(crate) fn take_errors(&self) -> Vec<Error> {
        let mut background = self.background.lock();
        let mut errors = std::mem::take(&mut background.errors);
        if let omitted @ 1.. = std::mem::take(&mut background.omitted_errors) {
            let headline = format!("{omitted} more close hooks failed in the background, and are in the log");
            errors.push(Error::new(ErrorKind::Close, headline));
        }
        errors
    }

    pub(crate) fn begin_stop(&self) {
        self.background.lock().stage = Stage::Stopping;
    }

    pub(crate) fn end(&self) {
        self.background.lock().stage = Stage::Ended;
    }

    pub(super) fn has_ended(&self) -> bool {
        self.background.lock().stage == Stage::Ended
    }
}
