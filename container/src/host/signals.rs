//! The signals that ask a process to stop.

use std::io;
use std::task::{Context, Poll};

type PollSignal = Box<dyn FnMut(&mut Context<'_>) -> Poll<Option<()>> + Send>;

pub(super) struct Signals(Vec<PollSignal>);

impl Signals {
    /// From now on, the signals do not end the process.
    pub(super) fn catch() -> io::Result<Self> {
        #[cfg(any(unix, windows))]
        macro_rules! catch {
            ($($listener:expr),*) => {
                vec![$({
                    let mut listener = $listener?;
                    Box::new(move |task: &mut Context<'_>| listener.poll_recv(task)) as PollSignal
                }),*]
            };
        }
        #[cfg(unix)]
        let signals = {
            use tokio::signal::unix::{SignalKind, signal};
            catch![signal(SignalKind::interrupt()), signal(SignalKind::terminate())]
        };
        #[cfg(windows)]
        let signals = {
            use tokio::signal::windows::{ctrl_break, ctrl_c, ctrl_close, ctrl_shutdown};
            catch![ctrl_c(), ctrl_break(), ctrl_close(), ctrl_shutdown()]
        };
        #[cfg(not(any(unix, windows)))]
        let signals = Vec::new();
        Ok(Self(signals))
    }

    pub(super) async fn next(&mut self) {
        std::future::poll_fn(|task| {
            let has_come = self.0.iter_mut().any(|poll| poll(task) == Poll::Ready(Some(())));
            if has_come { Poll::Ready(()) } else { Poll::Pending }
        })
        .await;
    }
}
