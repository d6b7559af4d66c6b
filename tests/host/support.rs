//! An event log, and services that write to it.

use std::io::Write;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use container::host::{CancellationToken, Handle, Host, Running};
use container::{BoxError, Builder, Outcome, Registration};
use tokio::runtime::Runtime;
use tracing::subscriber::DefaultGuard;

pub const PERIOD: Duration = Duration::from_secs(10);
pub const SECOND: Duration = Duration::from_secs(1);

#[derive(Clone, Default)]
pub struct Log(Arc<Mutex<Vec<String>>>);

impl Log {
    pub fn push(&self, event: impl Into<String>) {
        self.0.lock().unwrap().push(event.into());
    }

    /// The events since the last call.
    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }

    /// As `take`, for the events that start with `prefix`. The others are discarded.
    pub fn take_only(&self, prefix: &str) -> Vec<String> {
        self.take().into_iter().filter(|event| event.starts_with(prefix)).collect()
    }

    /// Takes what the library logs on this thread, until the guard is dropped.
    pub fn capture(&self) -> DefaultGuard {
        let log = self.clone();
        tracing::subscriber::set_default(tracing_subscriber::fmt().with_writer(move || log.clone()).finish())
    }

    /// A named singleton that logs its hook, and is built from the parts that it `needs`.
    pub fn part(&self, name: &str, needs: &[&str]) -> Registration<Part> {
        self.part_with(name, needs, false)
    }

    fn part_with(&self, name: &str, needs: &[&str], has_handle: bool) -> Registration<Part> {
        let (log, own_name) = (self.clone(), name.to_owned());
        let needs: Vec<String> = needs.iter().map(|&name| name.to_owned()).collect();
        let part = Registration::factory(move |resolver| {
            needs.iter().try_for_each(|name| resolver.get_named::<Part>(name).map(drop))?;
            if has_handle {
                resolver.call(|_: Handle| ())?;
            }
            Ok(Arc::new(Part { name: own_name.clone(), log: log.clone() }))
        });
        part.name(name).singleton().close_async(Part::close)
    }

    /// A part that runs until it is cancelled, and then takes a second to end.
    pub fn service(&self, name: &str, needs: &[&str]) -> Registration<Part> {
        self.part(name, needs).run(Part::serve)
    }

    /// A service that holds a `Handle`.
    pub fn server(&self, name: &str, needs: &[&str]) -> Registration<Part> {
        self.part_with(name, needs, true).run(Part::serve)
    }
}

impl Write for Log {
    fn write(&mut self, text: &[u8]) -> std::io::Result<usize> {
        self.push(String::from_utf8_lossy(text));
        Ok(text.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

pub struct Part {
    pub name: String,
    pub log: Log,
}

impl Part {
    pub async fn serve(self: Arc<Self>, stop: CancellationToken) -> Result<(), BoxError> {
        self.log.push(format!("run {}", self.name));
        stop.cancelled().await;
        self.log.push(format!("stop {}", self.name));
        tokio::time::sleep(SECOND).await;
        self.log.push(format!("stopped {}", self.name));
        Ok(())
    }

    async fn close(self: Arc<Self>, outcome: Outcome) -> Result<(), BoxError> {
        tokio::task::yield_now().await;
        self.log.push(format!("close {} {outcome:?}", self.name));
        Ok(())
    }
}

/// Stands for a `run` function or a hook that never ends.
pub async fn hang<T, U>(_: Arc<T>, _: U) -> Result<(), BoxError> {
    std::future::pending().await
}

/// Stands for a `run` function or a hook that fails at once.
pub async fn fail<T, U>(_: Arc<T>, _: U) -> Result<(), BoxError> {
    Err("out of order".into())
}

pub async fn start(app: Builder) -> Running {
    let running = Host::new(app.build().unwrap()).start().await.unwrap();
    settle().await;
    running
}

/// On the paused clock, lets every task do what it can in a minute.
pub async fn settle() {
    tokio::time::sleep(60 * SECOND).await;
}

pub fn paused_runtime() -> Runtime {
    tokio::runtime::Builder::new_current_thread().enable_time().start_paused(true).build().unwrap()
}

/// Asserts that `result` has one problem for each of `expected`, in order, which contains its text.
#[track_caller]
pub fn assert_problems<T>(result: container::Result<T>, expected: &[&str]) {
    let error = result.err().expect("an error");
    let fits = |(problem, text): (&container::Error, &&str)| problem.to_string().contains(text);
    assert!(error.problems().len() == expected.len() && error.problems().zip(expected).all(fits), "{error}");
}
