//! Swapping generations under requests.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use container::{Builder, Container, Error, ErrorKind, Inner, Live, Outcome, Registration};

use crate::support::*;

struct Version(usize);

fn version(container: &Container) -> usize {
    container.get::<Version>().unwrap().0
}

fn live(log: &Log) -> Live {
    let view = Registration::from_fn(|_: Arc<Version>| Arc::new(Part::<0>)).singleton();
    Live::new(log.builder().instance(Version(0)).add(view.close(log.hook("view"))).build().unwrap())
}

#[test]
fn a_request_under_way_keeps_its_generation_open() {
    let log = Log::default();
    let live = live(&log);
    let request = child_of(&live.current());
    live.clone().reload(|next| next.instance(Version(1))).unwrap();
    request.get::<Part<0>>().unwrap();
    assert_eq!((version(&request), version(&live.current())), (0, 1));
    assert_eq!(log.take(), NOTHING);
    drop(request);
    assert_eq!(log.take(), ["view Dropped"]);
}

#[test]
fn a_reload_that_fails_or_panics_changes_nothing() {
    let log = Log::default();
    let live = live(&log);
    let view = live.current().get::<Part<0>>().unwrap();
    assert_eq!(error_of(live.reload(Builder::remove::<Version>)).kind(), ErrorKind::NotFound);
    assert!(catch_unwind(AssertUnwindSafe(|| live.reload(|_| resume_unwind(Box::new(()))))).is_err());
    assert!(Arc::ptr_eq(&view, &live.current().get().unwrap()));
    assert_eq!(log.take(), NOTHING);
    live.reload(|next| next.instance(Version(1))).unwrap();
    assert_eq!(version(&live.current()), 1);
}

#[test]
fn lookups_go_on_during_a_reload_and_a_reload_inside_it_is_an_error() {
    let live = live(&Log::default());
    live.reload(|next| {
        assert_eq!(version(&live.current()), 0);
        assert_eq!(error_of(live.reload(|same| same)).kind(), ErrorKind::Cycle);
        next.instance(Version(1))
    })
    .unwrap();
    assert_eq!(version(&live.current()), 1);
}

#[test]
fn the_hook_of_a_retired_singleton_may_reload() {
    let live = live(&Log::default());
    let in_hook = live.clone();
    let hooked = part::<1>().singleton().close(move |_, _| in_hook.reload(|next| next.instance(Version(2))));
    live.reload(|next| next.add(hooked)).unwrap();
    live.current().start().unwrap();
    live.reload(Builder::remove::<Part<1>>).unwrap();
    assert_eq!(version(&live.current()), 2);
}

#[test]
fn replace_hands_back_the_retired_generation_for_its_caller_to_close() {
    let log = Log::default();
    let live = live(&log);
    live.current().start().unwrap();
    let retired = live.replace(live.current().rebuild().instance(Version(1)).build().unwrap());
    assert_eq!((version(&retired), version(&live.current())), (0, 1));
    retired.close(Outcome::Success).unwrap();
    assert_eq!(log.take(), ["view Success"]);
}

#[test]
fn reloads_from_many_threads_lose_no_change() {
    let live = live(&Log::default());
    let increment = || live.reload(|next| next.instance(Version(version(&live.current()) + 1))).unwrap();
    std::thread::scope(|threads| {
        (0..4).for_each(|_| _ = threads.spawn(|| (0..50).for_each(|_| increment())))
    });
    assert_eq!(version(&live.current()), 200);
}

#[derive(Default)]
struct Census {
    built: AtomicUsize,
    closed: AtomicUsize,
    alive: AtomicUsize,
    /// Closed twice, or while a request had it.
    misused: AtomicUsize,
}

/// A singleton that is built from the version, if `N` is not zero.
struct Service<const N: usize> {
    version: usize,
    users: AtomicUsize,
    is_closed: AtomicBool,
    census: Arc<Census>,
}

impl<const N: usize> Service<N> {
    fn new(version: usize, census: Arc<Census>) -> Arc<Self> {
        census.built.fetch_add(1, SeqCst);
        census.alive.fetch_add(1, SeqCst);
        Arc::new(Self { version, users: 0.into(), is_closed: false.into(), census })
    }

    fn close(&self, _: Outcome) -> Result<(), Error> {
        self.census.closed.fetch_add(1, SeqCst);
        let is_misused = self.is_closed.swap(true, SeqCst) || self.users.load(SeqCst) > 0;
        self.census.misused.fetch_add(is_misused.into(), SeqCst);
        Ok(())
    }

    /// Gives the version, after letting a reload happen meanwhile.
    fn serve(&self) -> usize {
        self.users.fetch_add(1, SeqCst);
        std::thread::yield_now();
        assert!(!self.is_closed.load(SeqCst));
        self.users.fetch_sub(1, SeqCst);
        self.version
    }
}

impl<const N: usize> Drop for Service<N> {
    fn drop(&mut self) {
        self.census.alive.fetch_sub(1, SeqCst);
    }
}

fn services(census: &Arc<Census>) -> Container {
    let pool = Registration::from_fn(|census| Service::<0>::new(0, census));
    let direct = Registration::from_fn(|version: Arc<Version>, _: Arc<Service<0>>, census| {
        Service::<1>::new(version.0, census)
    });
    let indirect =
        Registration::factory(|it| Ok(Service::<2>::new(it.get::<Service<1>>()?.version, it.get()?)));
    Container::builder()
        .instance(Version(0))
        .instance_as(Arc::clone(census))
        .add(pool.singleton().close(Service::close))
        .add(direct.singleton().close(Service::close))
        .add(indirect.singleton().close(Service::close))
        .build()
        .unwrap()
}

#[test]
fn a_thousand_reloads_under_requests_fail_none_and_close_each_singleton_once() {
    const CLIENTS: usize = 3;
    let census = Arc::<Census>::default();
    let live = Live::new(services(&census));
    let pool = live.current().get::<Service<0>>().unwrap();
    let (newest_served, is_done) = (AtomicUsize::new(0), AtomicBool::new(false));
    let client = || {
        while !is_done.load(SeqCst) {
            let request = child_of(&live.current());
            let version = version(&request);
            let services = (request.get::<Service<2>>().unwrap(), request.get::<Service<1>>().unwrap());
            newest_served.fetch_max(version, SeqCst);
            assert_eq!([services.0.serve(), services.1.serve()], [version; 2]);
            assert!(Arc::ptr_eq(&pool, &request.get().unwrap()));
        }
    };
    let mut most_alive = 0;
    std::thread::scope(|threads| {
        let clients = [(); CLIENTS].map(|()| threads.spawn(client));
        let reloading = threads.spawn(|| {
            let clients = clients;
            for version in 1..=1000 {
                live.reload(|next| next.instance(Version(version))).unwrap();
                // So that each generation is retired with requests in it.
                while newest_served.load(SeqCst) < version && !clients.iter().any(|it| it.is_finished()) {
                    std::thread::yield_now();
                }
                most_alive = most_alive.max(census.alive.load(SeqCst));
            }
        });
        let reloaded = reloading.join();
        is_done.store(true, SeqCst);
        reloaded.unwrap();
    });
    // The pool, and two singletons for the current generation and for each client's.
    assert!(most_alive <= 1 + 2 * (1 + CLIENTS), "{most_alive}");
    assert_eq!(census.alive.load(SeqCst), 3);
    assert!(!pool.is_closed.load(SeqCst));
    drop((live, pool));
    let [built, closed, alive, misused] =
        [&census.built, &census.closed, &census.alive, &census.misused].map(|it| it.load(SeqCst));
    assert!(built > 2000);
    assert_eq!([closed, alive, misused], [built, 0, 0]);
}

#[test]
fn memory_stays_flat_over_a_thousand_reloads_under_requests() {
    const RELOADS: usize = 1000;
    let live = Live::new(services(&Arc::default()));
    let request = || child_of(&live.current()).get::<Service<2>>().unwrap().serve();
    let (newest_served, is_done) = (AtomicUsize::new(request()), AtomicBool::new(false));
    // One thread may free what another allocated, so only the sum of their counts means anything.
    let client = || {
        let requests = || {
            while !is_done.load(SeqCst) {
                newest_served.fetch_max(request(), SeqCst);
            }
        };
        allocation_counter::measure(requests).bytes_current
    };
    let growth: i64 = std::thread::scope(|threads| {
        let clients = [(); 3].map(|()| threads.spawn(client));
        let reloads = || {
            for version in 1..=RELOADS {
                live.reload(|next| next.instance(Version(version))).unwrap();
                while newest_served.load(SeqCst) < version && !clients.iter().any(|it| it.is_finished()) {
                    std::thread::yield_now();
                }
            }
        };
        let reloaded = catch_unwind(AssertUnwindSafe(|| allocation_counter::measure(reloads)));
        is_done.store(true, SeqCst);
        reloaded.unwrap().bytes_current + clients.map(|it| it.join().unwrap()).iter().sum::<i64>()
    });
    // Each thread keeps a little for itself. A leak would be at least a pointer for each reload.
    assert!(growth < (RELOADS * size_of::<usize>()) as i64, "{growth} bytes");
}

#[test]
fn memory_stays_flat_whatever_a_reload_replaces() {
    struct Wrapper;
    let changes: [fn(Builder, usize) -> Builder; 6] = [
        |next, number| next.instance(Version(number)),
        |next, number| next.remove::<Version>().instance(Version(number)),
        |next, number| next.config(settings([(&*format!("key{number:04}"), String::new())])),
        |next, _| next.remove::<Part<0>>().add(part::<0>().singleton()),
        |next, _| next.add(part::<0>().singleton().id::<Part<0>>()),
        |next, _| {
            let wrapper = Registration::from_fn(|Inner(inner): Inner<Service<0>>| inner);
            next.add(wrapper.decorates::<Service<0>>(|it| it).id::<Wrapper>())
        },
    ];
    for (index, change) in changes.into_iter().enumerate() {
        let live = Live::new(services(&Arc::default()));
        let reload = |number| {
            live.reload(|next| change(next, number)).unwrap();
            live.current().start().unwrap();
        };
        (0..4).for_each(reload);
        let growth = allocation_counter::measure(|| (4..1004).for_each(reload)).bytes_current;
        assert_eq!(growth, 0, "change {index}");
    }
}
