//! Containers that are closed or gone, and sync calls that meet something async.

use std::sync::Arc;

use container::{Error, Lazy, Live, Outcome, Registration, Result};
use futures_executor::block_on;

use crate::support::*;

#[test]
fn a_container_that_is_closed_or_gone() -> Result<()> {
    let app = root().add(made(1_u8)).build()?;
    let request = app.child().build()?;
    request.close(Outcome::Success)?;
    advises(request.get::<u8>(), "open a new child");
    app.child().build()?.get::<u8>()?;

    let handle = |container: &container::Container| container.call(|lazy: Lazy<u8>| lazy);
    let orphan = handle(&app.child().build()?)?;
    advises(orphan.get(), "keep the `Container`");
    let kept = app.child().build()?;
    handle(&kept)?.get().map(drop)
}

fn pool() -> Registration<u8> {
    Registration::from_fn_async(|| async { Arc::new(1_u8) })
}

#[test]
fn a_sync_lookup_of_something_async() -> Result<()> {
    let app = root().add(pool().singleton()).build()?;
    advises(
        app.get::<u8>(),
        "use the `_async` form of the lookup, or build singletons first with `start_async`",
    );
    block_on(request(root().add(pool())).get_async::<u8>())?;
    block_on(app.start_async())?;
    app.get::<u8>()?;

    let over_pool =
        |user: Registration<u16>| block_on(request(root().add(pool()).add(user)).get_async::<u16>());
    let by_hand = Registration::factory(|resolver| Ok(Arc::new(u16::from(*resolver.get::<u8>()?))));
    advises(over_pool(by_hand), "make it a parameter, or make the factory async");
    over_pool(Registration::from_fn(|pool: Arc<u8>| Arc::new(u16::from(*pool))))?;
    over_pool(Registration::factory_async(|resolver| {
        Box::pin(async move { Ok(Arc::new(u16::from(*resolver.get_async::<u8>().await?))) })
    }))
    .map(drop)
}

#[test]
fn a_sync_lookup_of_what_a_suspended_task_is_building() -> Result<()> {
    use std::task::{Context, Poll, Waker};
    let slow = Registration::from_fn_async(|| async {
        let mut is_first = true;
        std::future::poll_fn(|_| if std::mem::take(&mut is_first) { Poll::Pending } else { Poll::Ready(()) })
            .await;
        Arc::new(1_u8)
    });
    let user = Registration::from_fn(|_: Arc<u8>| Arc::new(2_u16)).singleton();
    let app = root().add(slow).add(user).build()?;
    let mut building = std::pin::pin!(app.get_async::<u16>());
    assert!(building.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending());
    advises(app.get::<u16>(), "use the `_async` form of the lookup");

    let mut waiting = std::pin::pin!(app.get_async::<u16>());
    assert!(waiting.as_mut().poll(&mut Context::from_waker(Waker::noop())).is_pending());
    assert!(Arc::ptr_eq(&block_on(building)?, &block_on(waiting)?));
    Ok(())
}

#[test]
fn a_sync_close_with_an_async_hook() -> Result<()> {
    let app = root().add(made(1_u8).singleton().close_async(|_, _| async { Ok::<_, Error>(()) })).build()?;
    app.start()?;
    advises(app.close(Outcome::Success), "call `close_async`");
    block_on(app.close_async(Outcome::Success))
}

#[test]
fn an_async_hook_that_nothing_awaits() -> Result<()> {
    // The report goes to standard error, so the test reads that of a copy of itself.
    let Some(log) = log_of_copy("advice::closing::an_async_hook_that_nothing_awaits") else {
        let started = |builder: container::Builder| {
            let hook = |_, outcome| async move {
                eprintln!("hook ran: {outcome:?}");
                Ok::<_, Error>(())
            };
            let app = builder.add(made(1_u8).singleton().close_async(hook)).build()?;
            app.start().map(|()| app)
        };
        drop(started(root())?);
        block_on(started(root())?.close_async(Outcome::Success))?;
        drop(started(root().spawner(|hooks| std::thread::spawn(|| block_on(hooks)).join().unwrap()))?);
        return Ok(());
    };
    assert_eq!(log.matches("help: await `close_async` before the container is dropped").count(), 1, "{log}");
    mentions(&log, &["hook ran: Success", "hook ran: Dropped"]);
    Ok(())
}

#[test]
fn a_reload_inside_a_reload() -> Result<()> {
    let live = Live::new(root().build()?);
    live.reload(|next| {
        advises(live.reload(|inner| inner.instance(1_u16)), "make both changes on the one builder");
        next.instance(1_u8).instance(1_u16)
    })?;
    live.current().call(|_: Arc<u8>, _: Arc<u16>| ())
}
