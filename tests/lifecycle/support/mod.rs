//! What the tests use to steer futures and to see what ran.

mod reports;
mod stepping;

use std::fmt::Display;
use std::sync::{Arc, Mutex};

use container::{Builder, Container, Error, Outcome, Registration};
pub use futures_executor::block_on;
pub use reports::reports_of;
pub use stepping::{Background, Gate, Task, pause};

/// Events, in the order in which they happened. Clones share them.
#[derive(Clone, Default)]
pub struct Log(Arc<Mutex<Vec<String>>>);

impl Log {
    pub fn note(&self, event: impl Display) {
        self.0.lock().unwrap().push(event.to_string());
    }

    /// The events since the last call.
    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }

    /// A builder in which this log can be injected.
    pub fn builder(&self) -> Builder {
        Container::builder().instance(self.clone())
    }

    /// A close hook that notes `name` and the outcome.
    pub fn hook<K>(&self, name: &'static str) -> impl Fn(&K, Outcome) -> Result<(), Error> + use<K> {
        let log = self.clone();
        move |_, outcome| {
            log.note(format!("{name} {outcome:?}"));
            Ok(())
        }
    }

    /// `registration` with an async hook that waits for `gate`, then notes `name` and the outcome.
    pub fn closed_after<K: Send + Sync + 'static>(
        &self,
        gate: &Gate,
        name: &'static str,
        registration: Registration<K>,
    ) -> Registration<K> {
        let (log, gate) = (self.clone(), gate.clone());
        registration.close_async(move |_, outcome| {
            let (log, gate) = (log.clone(), gate.clone());
            async move {
                gate.pass().await;
                log.note(format!("{name} {outcome:?}"));
                Ok::<_, Error>(())
            }
        })
    }
}

/// As many kinds as a test needs.
#[derive(Debug)]
pub struct Part<const N: usize>;

pub fn part<const N: usize>() -> Registration<Part<N>> {
    Registration::from_fn(|| Arc::new(Part))
}

/// A part whose constructor notes that it has begun, then waits for `gate`.
pub fn gated<const N: usize>(gate: &Gate) -> Registration<Part<N>> {
    let gate = gate.clone();
    Registration::from_fn_async(move |log: Arc<Log>| {
        let gate = gate.clone();
        async move {
            log.note(format!("begin {N}"));
            gate.pass().await;
            Arc::new(Part)
        }
    })
}

pub fn child_of(parent: &Container) -> Container {
    parent.child().build().unwrap()
}

pub fn settings<'a>(pairs: impl IntoIterator<Item = (&'a str, String)>) -> config::Config {
    let set = |builder: config::ConfigBuilder<_>, (key, value)| builder.set_override(key, value).unwrap();
    pairs.into_iter().fold(config::Config::builder(), set).build().unwrap()
}

/// As `unwrap_err`, for values that are not `Debug`.
#[track_caller]
pub fn error_of<T>(result: container::Result<T>) -> Error {
    result.map(drop).unwrap_err()
}

#[track_caller]
pub fn assert_mentions(text: &impl Display, parts: &[&str]) {
    let text = text.to_string();
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in:\n{text}");
    }
}

/// No events.
pub const NOTHING: [&str; 0] = [];
