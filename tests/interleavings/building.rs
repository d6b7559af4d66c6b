//! Each cached object is built once, and no one waits for ever.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use container::{Builder, Container, Context, ErrorKind, Lazy, Registration};

use crate::executor::{block_on, cancel};
use crate::{Log, Part, async_part, explore, part, part_from, spawn};

/// With an async registration in it, so that async lookups take their own way.
fn builder(log: &Log) -> Builder {
    Container::builder().instance(log.clone()).add(async_part::<9>())
}

#[test]
fn threads_and_tasks_share_one_object_and_none_is_turned_away() {
    explore(|| {
        let log = Log::default();
        let app =
            builder(&log).add(part::<0>().singleton()).add(part_from::<1, 0>().singleton()).build().unwrap();
        let below = spawn(&app, |app| app.get::<Part<0>>().unwrap());
        let task = spawn(&app, |app| block_on(app.get_async::<Part<1>>()).unwrap());
        let thread = spawn(&app, |app| app.get::<Part<1>>().unwrap());
        let own = block_on(app.get_async::<Part<1>>()).unwrap();
        below.join().unwrap();
        assert!([task, thread].into_iter().all(|other| Arc::ptr_eq(&own, &other.join().unwrap())));
        assert_eq!(log.events(), ["built 0", "built 1"]);
    });
}

#[test]
fn after_a_failure_one_of_the_waiters_builds() {
    explore(|| {
        let (log, has_failed) = (Log::default(), AtomicBool::new(false));
        let flaky = Registration::try_from_fn(move |log: Arc<Log>| {
            log.note("tried");
            if has_failed.swap(true, Ordering::Relaxed) { Ok(log.build::<0>()) } else { Err("refused") }
        });
        let app = builder(&log).add(flaky.singleton()).build().unwrap();
        let lookups = [(); 3].map(|()| spawn(&app, |app| app.get::<Part<0>>().is_ok()));
        assert_eq!(lookups.into_iter().map(|lookup| usize::from(lookup.join().unwrap())).sum::<usize>(), 2);
        assert_eq!(log.events(), ["tried", "tried", "built 0"]);
    });
}

#[test]
fn a_cancelled_task_and_a_refused_thread_strand_no_waiter() {
    explore(|| {
        let log = Log::default();
        let app = builder(&log).add(async_part::<0>()).add(part_from::<1, 0>().singleton()).build().unwrap();
        let cancelled = spawn(&app, |app| cancel(app.get_async::<Part<1>>()));
        let refused = spawn(&app, |app| app.get::<Part<1>>().err().map(|error| error.kind()));
        let waiter = spawn(&app, |app| block_on(app.get_async::<Part<1>>()).unwrap());
        assert!(Arc::ptr_eq(&block_on(app.get_async()).unwrap(), &waiter.join().unwrap()));
        assert!(matches!(refused.join().unwrap(), None | Some(ErrorKind::NeedsAsync)));
        cancelled.join().unwrap();
        assert_eq!(log.events(), ["built 0", "built 1"]);
    });
}

#[test]
fn a_cycle_entered_from_every_side_is_an_error_for_all() {
    explore(|| {
        let by_hand = Registration::factory(|resolver| Ok(resolver.get::<Part<2>>()?.0.build::<0>()));
        let builder = builder(&Log::default()).add(by_hand.singleton()).add(part_from::<1, 0>().singleton());
        let app = builder.add(part_from::<2, 1>().singleton()).build().unwrap();
        let lookups = [
            spawn(&app, |app| app.get::<Part<0>>().err()),
            spawn(&app, |app| block_on(app.get_async::<Part<1>>()).err()),
            spawn(&app, |app| block_on(app.get_async::<Part<2>>()).err()),
        ];
        assert_eq!(lookups.map(|lookup| lookup.join().unwrap().unwrap().kind()), [ErrorKind::Cycle; 3]);
    });
}

#[test]
fn each_context_gets_its_own_object_however_they_race() {
    #[derive(Context)]
    struct Region(u8);
    struct Rate(u8);

    explore(|| {
        let log = Log::default();
        let rate = Registration::factory(|resolver| {
            resolver.get::<Log>()?.note("rate");
            Ok(Arc::new(Rate(resolver.context::<Region>().unwrap().0)))
        });
        let invoice = Registration::from_fn(|_: Arc<Part<9>>, rate: Arc<Rate>| Arc::new(rate.0));
        let app = builder(&log).add(rate.scoped()).add(invoice.scoped()).build().unwrap();
        let request = app.child().build().unwrap();
        let (first, second) = (request.with_context(Region(1)), request.with_context(Region(2)));
        let lookups = [&first, &second, &first]
            .map(|region| spawn(region, |it| block_on(it.get_async::<u8>()).unwrap()));
        assert_eq!(second.get::<Rate>().unwrap().0, 2);
        let invoices = lookups.map(|lookup| lookup.join().unwrap());
        assert!(Arc::ptr_eq(&invoices[0], &invoices[2]));
        assert_eq!((*invoices[0], *invoices[1], log.count("rate")), (1, 2, 2));
    });
}

#[test]
fn the_clones_of_a_lazy_resolve_once() {
    explore(|| {
        let log = Log::default();
        let app = builder(&log).add(part::<0>()).build().unwrap();
        let lazy = app.call(|lazy: Lazy<Part<0>>| lazy).unwrap();
        let task = spawn(&lazy, |lazy| block_on(lazy.get_async()).unwrap());
        assert!(Arc::ptr_eq(&lazy.get().unwrap(), &task.join().unwrap()));
        assert_eq!(log.events(), ["built 0"]);
    });
}
