//! Each object that was built is closed once.

use std::future::poll_fn;
use std::sync::Arc;
use std::task::{Poll, Waker};

use container::{Container, ErrorKind, Outcome, Result};
use shuttle::future::yield_now;
use shuttle::sync::Mutex;

use crate::executor::{block_on, cancel};
use crate::{Log, Part, SCHEDULES, async_part, explore, explore_longer, part, part_from, spawn};

async fn close_slowly<const N: usize>(part: Arc<Part<N>>, outcome: Outcome) -> Result<()> {
    yield_now().await;
    part.close(outcome)
}

/// Lets two lookups race with a close. Each gets its object or `Closed`, and nothing stays open.
fn race(
    app: fn(&Log) -> Container,
    look_up: fn(Container) -> Result<Arc<Part<1>>>,
    close: fn(Container) -> Result<()>,
) {
    let log = Log::default();
    let app = app(&log);
    let lookups = [(); 2].map(|()| spawn(&app, look_up));
    spawn(&app, close).join().unwrap().unwrap();
    for error in lookups.into_iter().filter_map(|lookup| lookup.join().unwrap().err()) {
        assert_eq!(error.kind(), ErrorKind::Closed);
    }
    for part in 0..2 {
        let (built, closed) = (log.count(&format!("built {part}")), log.count(&format!("closed {part}")));
        assert!(built == closed && built <= 1, "{:?}", log.events());
    }
}

fn sync_app(log: &Log) -> Container {
    let builder = Container::builder().instance(log.clone()).add(part::<0>().singleton().close(Part::close));
    builder.add(part_from::<1, 0>().singleton().close(Part::close)).build().unwrap()
}

fn async_app(log: &Log) -> Container {
    let pool = async_part::<0>().singleton().close_async(close_slowly);
    let user = part_from::<1, 0>().singleton().close_async(close_slowly);
    Container::builder().instance(log.clone()).add(pool).add(user).build().unwrap()
}

#[test]
fn what_threads_build_during_a_close_is_closed_once() {
    explore(|| race(sync_app, |app| app.get(), |app| app.close(Outcome::Success)));
}

#[test]
fn what_tasks_build_during_a_close_is_closed_once() {
    explore(|| {
        race(async_app, |app| block_on(app.get_async()), |app| block_on(app.close_async(Outcome::Success)))
    });
}

#[test]
fn closes_that_race_with_a_drop_run_the_hooks_once_and_in_order() {
    explore(|| {
        let log = Log::default();
        let app = sync_app(&log);
        app.start().unwrap();
        let closes = [(); 2].map(|()| spawn(&app, |app| app.close(Outcome::Success).unwrap()));
        drop(app);
        closes.into_iter().for_each(|close| close.join().unwrap());
        assert_eq!(log.events(), ["built 0", "built 1", "closed 1", "closed 0"]);
    });
}

#[test]
fn a_close_that_is_cancelled_while_another_runs_loses_no_hook() {
    explore(|| {
        let log = Log::default();
        let app = async_app(&log);
        block_on(app.start_async()).unwrap();
        let cancelled = spawn(&app, |app| cancel(app.close_async(Outcome::Success)));
        block_on(app.close_async(Outcome::Success)).unwrap();
        cancelled.join().unwrap();
        block_on(app.close_async(Outcome::Success)).unwrap();
        assert_eq!(log.events(), ["built 0", "built 1", "closed 1", "closed 0"]);
    });
}

#[test]
fn a_task_that_races_with_a_sync_close_returns_after_every_hook() {
    explore(|| {
        let log = Log::default();
        let app = sync_app(&log);
        app.start().unwrap();
        let other = spawn(&app, |app| app.close(Outcome::Success).unwrap());
        block_on(app.close_async(Outcome::Success)).unwrap();
        assert_eq!(log.events(), ["built 0", "built 1", "closed 1", "closed 0"]);
        other.join().unwrap();
    });
}

/// Like most of what a hook awaits, it wakes only the task that polled it last.
#[derive(Clone, Default)]
struct Reply(Arc<Mutex<(bool, Option<Waker>)>>);

impl Reply {
    async fn wait(&self) {
        poll_fn(|task| {
            let (has_come, waker) = &mut *self.0.lock().unwrap();
            *waker = Some(task.waker().clone());
            if *has_come { Poll::Ready(()) } else { Poll::Pending }
        })
        .await;
    }

    fn send(&self) {
        let (_, waker) = std::mem::replace(&mut *self.0.lock().unwrap(), (true, None));
        waker.into_iter().for_each(Waker::wake);
    }
}

#[test]
fn a_close_still_wakes_when_a_cancelled_one_has_polled_its_hook() {
    explore(|| {
        let (log, reply) = (Log::default(), Reply::default());
        let awaited = reply.clone();
        let hook = move |part: Arc<Part<0>>, outcome| {
            let reply = awaited.clone();
            async move {
                reply.wait().await;
                part.close(outcome)
            }
        };
        let pool = part::<0>().singleton().close_async(hook);
        let app = Container::builder().instance(log.clone()).add(pool).build().unwrap();
        app.start().unwrap();
        let waiting = spawn(&app, |app| block_on(app.close_async(Outcome::Success)).unwrap());
        cancel(app.close_async(Outcome::Success));
        reply.send();
        waiting.join().unwrap();
        assert_eq!(log.events(), ["built 0", "closed 0"]);
    });
}

#[test]
fn a_task_starts_no_hook_that_a_sync_close_has_taken() {
    explore_longer(10 * SCHEDULES, || {
        let log = Log::default();
        let both = part::<0>().singleton().close(Part::close).close_async(close_slowly);
        let abandoned = part::<1>().scoped().close_async(async |part, outcome| part.close(outcome));
        let builder = Container::builder().instance(log.clone()).spawner(block_on);
        let app = builder.add(both).add(abandoned).build().unwrap();
        app.start().unwrap();
        // After this, a task's close of `app` looks for closes in the background first.
        app.child().build().unwrap().get::<Part<1>>().unwrap();
        let other = spawn(&app, |app| app.close(Outcome::Success).unwrap());
        while app.get::<Log>().is_ok() {
            shuttle::thread::yield_now();
        }
        block_on(app.close_async(Outcome::Success)).unwrap();
        other.join().unwrap();
        assert_eq!(log.events(), ["built 0", "built 1", "closed 1", "closed 0"]);
    });
}
