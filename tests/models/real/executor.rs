//! A single-threaded executor that can tell a future which waits from one which merely yields.

use std::cell::RefCell;
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::task::{Context, Poll, Wake, Waker};

use container::BoxFuture;

#[derive(Default)]
struct Woken(AtomicBool);

impl Wake for Woken {
    fn wake(self: Arc<Self>) {
        self.0.store(true, Relaxed);
    }
}

/// A future that is polled only after it has been woken, so that a lost wake-up shows as a hang.
pub struct Task<'a, T> {
    future: Pin<Box<dyn Future<Output = T> + 'a>>,
    woken: Arc<Woken>,
    pub output: Option<T>,
}

impl<'a, T> Task<'a, T> {
    pub fn new(future: impl Future<Output = T> + 'a) -> Self {
        Self { future: Box::pin(future), woken: Arc::new(Woken(true.into())), output: None }
    }

    /// Polls once if the task is due, and says whether it was.
    pub fn step(&mut self) -> bool {
        let is_due = self.output.is_none() && self.woken.0.swap(false, Relaxed);
        let waker = Waker::from(Arc::clone(&self.woken));
        if is_due && let Poll::Ready(output) = self.future.as_mut().poll(&mut Context::from_waker(&waker)) {
            self.output = Some(output);
        }
        is_due
    }

    /// Polls until the task ends or waits for another, and says whether it got anywhere.
    pub fn advance(&mut self) -> bool {
        std::iter::from_fn(|| self.step().then_some(())).count() > 0
    }

    /// Spawned tasks get a turn only while this one waits, as on a current-thread runtime.
    pub fn finish(mut self) -> T {
        loop {
            self.advance();
            match self.output.take() {
                Some(output) => return output,
                None => assert!(run_spawned(), "a future waits for something that never comes"),
            }
        }
    }
}

thread_local! {
    static SPAWNED: RefCell<Vec<Task<'static, ()>>> = const { RefCell::new(Vec::new()) };
}

pub fn block_on<T>(future: impl Future<Output = T>) -> T {
    Task::new(pin!(future)).finish()
}

pub fn spawn(future: BoxFuture<'static, ()>) {
    SPAWNED.with_borrow_mut(|tasks| tasks.push(Task::new(future)));
}

/// Runs the spawned tasks as far as they go, and says whether any got anywhere.
pub fn run_spawned() -> bool {
    let mut tasks = SPAWNED.take();
    let advanced = tasks.iter_mut().map(Task::advance).filter(|&advanced| advanced).count() > 0;
    tasks.retain(|task| task.output.is_none());
    SPAWNED.with_borrow_mut(|newer| _ = newer.splice(..0, tasks));
    if advanced {
        run_spawned();
    }
    advanced
}

/// Suspends once, as real I/O would.
pub async fn pause() {
    let mut has_paused = false;
    std::future::poll_fn(|context| {
        if std::mem::replace(&mut has_paused, true) {
            return Poll::Ready(());
        }
        context.waker().wake_by_ref();
        Poll::Pending
    })
    .await
}
