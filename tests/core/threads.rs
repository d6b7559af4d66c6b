//! Built exactly once, without deadlock, and without waiting for what is unrelated.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Barrier, mpsc};
use std::thread;
use std::time::Duration;

use container::{Container, ErrorKind, Inner, Lazy, Lifetime, Registration, Result, WeakContainer};

use crate::support::*;

const CACHED: [Lifetime; 2] = [Lifetime::Scoped, Lifetime::Singleton];

/// Runs `work` on `count` threads that start together. A deadlock fails the test, where a join
/// would hang it.
fn race<T: Send + 'static>(count: usize, work: impl Fn(usize) -> T + Send + Sync + 'static) -> Vec<T> {
    let shared = Arc::new((Barrier::new(count), work));
    let spawn = |index: usize| {
        let (shared, (sender, receiver)) = (Arc::clone(&shared), mpsc::channel());
        let thread = thread::spawn(move || {
            shared.0.wait();
            sender.send(shared.1(index)).unwrap();
        });
        (thread, receiver)
    };
    let finish = |(thread, receiver): (thread::JoinHandle<()>, mpsc::Receiver<T>)| {
        let result = receiver.recv_timeout(Duration::from_secs(60)).expect("a thread hung or panicked");
        thread.join().unwrap();
        result
    };
    (0..count).map(spawn).collect::<Vec<_>>().into_iter().map(finish).collect()
}

/// Holds its first `count` callers until all of them have come, and lets later ones through.
fn meeting(count: usize) -> impl Fn() + Clone + Send + Sync {
    let shared = Arc::new((AtomicUsize::new(0), Barrier::new(count)));
    move || {
        if shared.0.fetch_add(1, Ordering::SeqCst) < count {
            shared.1.wait();
        }
    }
}

fn slow(census: &Census) -> Registration<Counted> {
    let census = census.clone();
    Registration::from_fn(move || {
        thread::sleep(Duration::from_millis(1));
        Arc::new(census.enrol())
    })
}

#[track_caller]
fn assert_one_object<K: ?Sized>(objects: &[Arc<K>]) {
    assert!(objects.iter().all(|object| Arc::ptr_eq(object, &objects[0])));
}

#[test]
fn a_cached_object_and_its_wrapper_are_built_once_and_dropped_once() -> Result<()> {
    for lifetime in CACHED.repeat(20) {
        let census = Census::default();
        let wrappers = census.clone();
        let wrapper = Registration::from_fn(move |_: Inner<Counted>| Arc::new(wrappers.enrol()));
        let app = Container::builder()
            .add(slow(&census).lifetime(lifetime))
            .add(wrapper.decorates::<Counted>(|it| it));
        let request = child_of(&app.build()?);
        assert_one_object(&race(8, move |_| request.get::<Counted>().unwrap()));
        assert_eq!((census.made(), census.dropped()), (2, 2));
    }
    Ok(())
}

#[test]
fn a_scoped_object_is_built_once_for_each_context_that_it_depends_on() -> Result<()> {
    for reads_context in [false, true].repeat(20) {
        let census = Census::default();
        let counted = census.clone();
        let by_hand = Registration::factory(move |resolver| {
            thread::sleep(Duration::from_millis(1));
            drop(reads_context.then(|| resolver.context::<Retail>()));
            Ok(Arc::new(counted.enrol()))
        });
        let request = child_of(&Container::builder().add(by_hand.scoped()).build()?);
        let views = [request.with_context(Retail("Ann")), request.with_context(Retail("Bo"))];
        let objects = race(8, move |index| views[index / 4].get::<Counted>().unwrap());
        objects.chunks(4).for_each(assert_one_object);
        assert_eq!(census.made(), 1 + usize::from(reads_context));
    }
    Ok(())
}

#[test]
fn a_lazy_resolves_once_under_a_race() -> Result<()> {
    let census = Census::default();
    let app = Container::builder().add(slow(&census)).build()?;
    for round in 1..=20 {
        let lazy = app.call(|lazy: Lazy<Counted>| lazy)?;
        assert_one_object(&race(8, move |_| lazy.get().unwrap()));
        assert_eq!((census.made(), census.dropped()), (round, round));
    }
    Ok(())
}

#[test]
fn those_who_wait_for_a_build_that_fails_or_panics_try_again() -> Result<()> {
    for lifetime in CACHED.repeat(5) {
        let attempts = AtomicUsize::new(0);
        let flaky = Registration::try_from_fn(move || {
            thread::sleep(Duration::from_millis(2));
            match attempts.fetch_add(1, Ordering::SeqCst) {
                0 => Err("refused"),
                1 => panic!("crashed"),
                _ => Ok(service("up")),
            }
        });
        let request = child_of(&Container::builder().add(flaky.lifetime(lifetime)).build()?);
        let results = race(6, move |_| catch_unwind(AssertUnwindSafe(|| request.get::<dyn Service>())));
        let objects: Vec<_> = results.into_iter().flatten().flatten().collect();
        assert_eq!(objects.len(), 4);
        assert_one_object(&objects);
    }
    Ok(())
}

#[test]
fn a_factory_can_wait_for_a_thread_that_resolves_something_else() -> Result<()> {
    for lifetime in CACHED {
        let waiting = Registration::factory(|resolver| {
            let other = thread::scope(|scope| scope.spawn(|| resolver.get::<u8>()).join().unwrap())?;
            Ok(service(other.to_string()))
        });
        let other = Registration::from_fn(|| Arc::new(7_u8));
        let app =
            Container::builder().add(waiting.lifetime(lifetime)).add(other.lifetime(lifetime)).build()?;
        assert_eq!(race(1, move |_| winner(&child_of(&app))), ["7"]);
    }
    Ok(())
}

#[test]
fn two_requests_run_one_scoped_factory_at_the_same_time() -> Result<()> {
    let meet = meeting(2);
    let needs_company = Registration::from_fn(move || {
        meet();
        service("done")
    });
    let app = Container::builder().add(needs_company.scoped()).build()?;
    assert_eq!(race(2, move |_| winner(&child_of(&app))), ["done"; 2]);
    Ok(())
}

/// Factories named "0", "1" and so on, each of which looks up the next, and the last the first.
fn ring(
    length: usize,
    lifetime: Lifetime,
    before_lookup: impl Fn() + Clone + Send + Sync + 'static,
) -> Container {
    let link = |index: usize| {
        let before_lookup = before_lookup.clone();
        let link = Registration::<dyn Service>::factory(move |resolver| {
            before_lookup();
            Ok(resolver.get_named(&((index + 1) % length).to_string())?)
        });
        link.name(index.to_string()).lifetime(lifetime)
    };
    child_of(
        &(0..length).map(link).fold(Container::builder(), |builder, link| builder.add(link)).build().unwrap(),
    )
}

#[test]
fn a_cycle_hidden_in_factories_is_an_error_with_its_path() {
    #[track_caller]
    fn needing<K: Send + Sync + Default + 'static, Next: Send + Sync + 'static>() -> Registration<K> {
        Registration::factory(|resolver| Ok(resolver.get::<Next>().map(|_| Arc::default())?))
    }
    for lifetime in [Lifetime::Transient, Lifetime::Scoped, Lifetime::Singleton] {
        let first = needing::<u8, u16>().lifetime(lifetime);
        let second = needing::<u16, u8>().lifetime(lifetime);
        let request = child_of(&Container::builder().add(first).add(second).build().unwrap());
        for result in race(1, move |_| [request.get::<u8>(), request.get::<u8>()]).into_iter().flatten() {
            fails(result, ErrorKind::Cycle, &["needs itself", at!("let second"), at!("let first")]);
        }
    }
}

#[test]
fn a_cycle_entered_from_every_end_at_once_is_an_error_for_all() {
    for lifetime in CACHED.repeat(10) {
        for length in [2, 3, 5] {
            let request = ring(length, lifetime, meeting(length));
            for result in race(length, move |index| request.get_named::<dyn Service>(&index.to_string())) {
                fails(result, ErrorKind::Cycle, &["needs itself", "needed by"]);
            }
        }
    }
}

#[test]
fn a_cycle_through_a_weak_handle_is_an_error() -> Result<()> {
    for lifetime in [Lifetime::Transient, Lifetime::Scoped, Lifetime::Singleton] {
        let reentering =
            Registration::try_from_fn(|weak: WeakContainer| weak.upgrade()?.get::<dyn Service>());
        let request = child_of(&Container::builder().add(reentering.lifetime(lifetime)).build()?);
        for result in race(2, move |_| request.get::<dyn Service>()) {
            fails(result, ErrorKind::Cycle, &["needs itself", at!("try_from_fn(|weak")]);
        }
    }
    Ok(())
}

#[test]
fn requests_on_many_threads_see_only_their_own_and_leak_nothing() -> Result<()> {
    struct Order(u32, #[allow(dead_code)] (Counted, Arc<Counted>, WeakContainer));

    let census = Census::default();
    let orders = census.clone();
    let order = Registration::from_fn(move |number: Arc<u32>, shared: Arc<Counted>, weak: WeakContainer| {
        Arc::new(Order(*number, (orders.enrol(), shared, weak)))
    });
    let app =
        Container::builder().input::<u32>().add(slow(&census).singleton()).add(order.scoped()).build()?;
    race(4, move |thread| {
        for number in (0..500).map(|request| request * 4 + thread as u32) {
            let request = app.child().instance(number).build().unwrap();
            assert!(request.get::<Order>().unwrap().0 == number && share::<Order>(&request, &request));
        }
    });
    assert_eq!((census.made(), census.dropped()), (2001, 2001));
    Ok(())
}
