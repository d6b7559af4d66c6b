//! Generations that share singletons, and swap under requests.

use std::sync::Arc;

use container::{Container, Live, Outcome, Registration};

use crate::{Log, Part, explore, part, spawn};

/// A pool, and a user of it that reads a number.
fn started(log: &Log) -> Container {
    let user = Registration::from_fn(|pool: Arc<Part<0>>, _: Arc<usize>| pool.0.build::<1>());
    let builder = Container::builder().instance(log.clone()).instance(0_usize);
    let app = builder
        .add(part::<0>().singleton().close(Part::close))
        .add(user.singleton().close(Part::close))
        .build()
        .unwrap();
    app.start().unwrap();
    app
}

#[test]
fn generations_that_close_together_close_what_they_share_once_and_last() {
    explore(|| {
        let log = Log::default();
        let old = started(&log);
        let new = old.rebuild().instance(1_usize).build().unwrap();
        new.start().unwrap();
        let closing = spawn(&old, |old| old.close(Outcome::Success).unwrap());
        drop(new);
        closing.join().unwrap();
        assert_eq!(log.events()[3..], ["closed 1", "closed 1", "closed 0"]);
    });
}

#[test]
fn a_rebuild_that_races_with_a_close_never_shares_a_closed_object() {
    explore(|| {
        let log = Log::default();
        let old = started(&log);
        let closing = spawn(&old, |old| old.close(Outcome::Success).unwrap());
        let new = old.rebuild().build().unwrap();
        new.start().unwrap();
        closing.join().unwrap();
        assert_eq!(log.count("built 0"), log.count("closed 0") + 1);
        drop(new);
        assert_eq!(log.count("built 0"), log.count("closed 0"));
    });
}

#[test]
fn reloads_under_a_request_lose_no_change_and_keep_the_pool() {
    explore(|| {
        let log = Log::default();
        let live = Live::new(started(&log));
        let increment = |live: Live| {
            live.reload(|next| next.instance(*live.current().get::<usize>().unwrap() + 1)).unwrap()
        };
        let request = |live: Live| drop(live.current().child().build().unwrap().get::<Part<1>>().unwrap());
        for thread in [spawn(&live, increment), spawn(&live, request), spawn(&live, increment)] {
            thread.join().unwrap();
        }
        assert_eq!((*live.current().get::<usize>().unwrap(), log.count("closed 0")), (2, 0));
        drop(live);
        assert_eq!(
            [log.count("built 0"), log.count("closed 0"), log.count("built 1")],
            [1, 1, log.count("closed 1")]
        );
    });
}
