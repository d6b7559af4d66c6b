//! What generations share, and who closes it.

use std::sync::Arc;

use container::{Builder, Container, Injectable, Inner, Live, Outcome, Registration};

use crate::support::*;

struct Url(&'static str);

#[derive(Injectable)]
#[injectable(singleton)]
struct Pool(Arc<Url>);

#[derive(Injectable)]
#[injectable(singleton)]
struct Reports(Arc<Pool>);

#[test]
fn a_child_that_registers_its_parents_item_rebuilds_what_used_the_parents() {
    let root = Container::builder().instance(Url("shared")).register::<Pool>().build().unwrap();
    let tenant = root.child().register::<Reports>().build().unwrap();
    tenant.start().unwrap();
    let rebuilt = tenant.rebuild().instance(Url("own")).register::<Pool>().build().unwrap();
    assert_eq!(rebuilt.get::<Reports>().unwrap().0.0.0, "own");
}

#[test]
fn the_wrapper_of_a_parents_singleton_goes_when_the_child_gets_its_own() {
    let log = Log::default();
    let root = Container::builder().instance(Url("shared")).register::<Pool>().build().unwrap();
    let wrapper = Registration::from_fn(|Inner(pool): Inner<Pool>| pool).decorates::<Pool>(|it| it);
    let tenant = root.child().add(wrapper.close(log.hook("wrapper"))).build().unwrap();
    tenant.start().unwrap();
    let _rebuilt = tenant.rebuild().register::<Pool>().build().unwrap();
    drop(tenant);
    assert_eq!(log.take(), ["wrapper Dropped"]);
}

fn pool_and_user(log: &Log, gate: &Gate, background: &Background) -> Builder {
    let user = Registration::from_fn(|_: Arc<Part<0>>, _: Arc<Url>| Arc::new(Part::<1>));
    Container::builder()
        .instance(Url("old"))
        .add(log.closed_after(&Gate::opened(), "pool", part::<0>().singleton()))
        .add(log.closed_after(gate, "user", user.singleton()))
        .add(log.closed_after(gate, "transaction", part::<2>().scoped()))
        .spawner(background.spawner())
}

#[test]
fn the_last_close_runs_a_shared_hook_after_the_retired_generations_own() {
    let (log, gate, background) = (Log::default(), Gate::default(), Background::default());
    let live = Live::new(pool_and_user(&log, &gate, &background).build().unwrap());
    live.current().start().unwrap();
    (0..3).for_each(|_| live.reload(|next| next.instance(Url("new"))).unwrap());
    let last = live.current();
    let closing = Task::stalled(last.close_async(Outcome::Success));
    gate.open();
    closing.finish().unwrap();
    assert_eq!(log.take(), ["user Dropped", "pool Success"]);
    background.run();
    assert_eq!(log.take(), NOTHING);
}

#[test]
fn the_last_close_waits_for_a_cancelled_request_of_a_retired_generation() {
    let (log, background) = (Log::default(), Background::default());
    let live = Live::new(pool_and_user(&log, &Gate::opened(), &background).build().unwrap());
    child_of(&live.current()).call(|_: Arc<Part<0>>, _: Arc<Part<2>>| ()).unwrap();
    live.reload(|next| next).unwrap();
    block_on(live.current().close_async(Outcome::Success)).unwrap();
    assert_eq!(log.take(), ["transaction Dropped", "pool Success"]);
}

#[test]
fn a_singleton_keeps_one_record_of_a_lookup_that_it_repeats() {
    let kept_after = |repeats: usize| {
        let index = Registration::factory(move |it| {
            Ok(Arc::new((0..repeats).try_for_each(|_| it.get::<Pool>().map(drop))?))
        });
        let app =
            Container::builder().instance(Url("")).register::<Pool>().add(index.singleton()).build().unwrap();
        allocation_counter::measure(|| drop(app.get::<()>().unwrap())).bytes_max
    };
    assert_eq!(kept_after(1_000), kept_after(10_000));
}

#[test]
fn start_passes_over_a_faked_singleton_that_only_a_dead_list_asks_for() {
    let log = Log::default();
    let real = Registration::from_fn(|log: Arc<Log>| {
        log.note("built");
        Arc::new(())
    });
    let monitor = Registration::from_fn(|_: Vec<Arc<()>>| Arc::new(Part::<0>));
    let faked = log.builder().add(real.singleton()).instance(()).add(monitor).build().unwrap();
    faked.rebuild().remove::<Part<0>>().build().unwrap().start().unwrap();
    faked.rebuild().instance(Part::<0>).build().unwrap().start().unwrap();
    assert_eq!(log.take(), NOTHING);
    faked.start().unwrap();
    assert_eq!(log.take(), ["built"]);
}
