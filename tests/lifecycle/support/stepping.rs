//! Futures that move only when a test says so.

use std::pin::Pin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Wake, Waker};

use container::BoxFuture;
use tokio::sync::watch;

/// Gives way to other tasks once, on any executor.
pub async fn pause() {
    let mut has_paused = false;
    std::future::poll_fn(|task| {
        if std::mem::replace(&mut has_paused, true) {
            return Poll::Ready(());
        }
        task.waker().wake_by_ref();
        Poll::Pending
    })
    .await;
}

/// Holds futures back until it is opened.
#[derive(Clone, Default)]
pub struct Gate(watch::Sender<bool>);

impl Gate {
    pub fn opened() -> Self {
        Self(watch::Sender::new(true))
    }

    pub fn open(&self) {
        self.0.send_replace(true);
    }

    /// Suspends at least once, even if the gate is open.
    pub async fn pass(&self) {
        pause().await;
        self.0.subscribe().wait_for(|is_open| *is_open).await.unwrap();
    }
}

/// A future that is polled by hand, and only after it has been woken: a lost wake-up shows.
pub struct Task<'a, T> {
    future: Pin<Box<dyn Future<Output = T> + Send + 'a>>,
    woken: Arc<Woken>,
}

struct Woken(AtomicBool);

impl Wake for Woken {
    fn wake(self: Arc<Self>) {
        self.0.store(true, Ordering::SeqCst);
    }
}

impl<'a, T> Task<'a, T> {
    pub fn new(future: impl Future<Output = T> + Send + 'a) -> Self {
        Self { future: Box::pin(future), woken: Arc::new(Woken(AtomicBool::new(true))) }
    }

    /// Runs `future` until it waits for something else.
    #[track_caller]
    pub fn stalled(future: impl Future<Output = T> + Send + 'a) -> Self {
        let mut task = Self::new(future);
        assert!(task.run().is_none(), "the future did not have to wait");
        task
    }

    pub fn is_woken(&self) -> bool {
        self.woken.0.load(Ordering::SeqCst)
    }

    /// Polls once, if it has been woken.
    pub fn step(&mut self) -> Option<T> {
        if !self.woken.0.swap(false, Ordering::SeqCst) {
            return None;
        }
        match self.future.as_mut().poll(&mut Context::from_waker(&Waker::from(Arc::clone(&self.woken)))) {
            Poll::Ready(output) => Some(output),
            Poll::Pending => None,
        }
    }

    /// Polls for as long as it is woken.
    pub fn run(&mut self) -> Option<T> {
        while self.is_woken() {
            if let Some(output) = self.step() {
                return Some(output);
            }
        }
        None
    }

    #[track_caller]
    pub fn finish(mut self) -> T {
        self.run().expect("the future is waiting, and nothing has woken it")
    }

    /// Drops the future, and counts the wakers for it that are still kept somewhere.
    pub fn cancel(self) -> usize {
        drop(self.future);
        Arc::strong_count(&self.woken) - 1
    }
}

/// A spawner whose tasks wait to be run.
#[derive(Clone, Default)]
pub struct Background(Arc<Mutex<Vec<BoxFuture<'static, ()>>>>);

impl Background {
    pub fn spawner(&self) -> impl Fn(BoxFuture<'static, ()>) + use<> {
        let tasks = Arc::clone(&self.0);
        move |task| tasks.lock().unwrap().push(task)
    }

    pub fn take(&self) -> Vec<BoxFuture<'static, ()>> {
        std::mem::take(&mut self.0.lock().unwrap())
    }

    /// Runs the tasks to their end, and those that they spawn.
    pub fn run(&self) {
        let tasks = self.take();
        if !tasks.is_empty() {
            tasks.into_iter().for_each(|task| Task::new(task).finish());
            self.run();
        }
    }
}
