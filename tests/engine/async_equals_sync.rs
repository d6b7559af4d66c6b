//! An async lookup gives what a sync one would if every part were ready.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use container::{
    Builder, Container, Dependency, ErrorKind, Needs, Provider, Registration, Resolver, Result, injectable,
};

use crate::support::*;

fn awaited<const N: usize>() -> Registration<Part<N>> {
    Registration::from_fn_async(async || {
        pause().await;
        Arc::new(Part)
    })
}

/// Says whether `Part<0>` could be built.
struct BestEffort(bool);

impl Dependency for BestEffort {
    fn declare(needs: &mut Needs) {
        needs.get_optional::<Part<0>>();
    }

    fn resolve(resolver: &Resolver) -> Result<Self> {
        Ok(Self(resolver.get::<Part<0>>().is_ok()))
    }
}

#[test]
fn a_failure_that_a_dependency_handles_stays_handled_and_is_not_repeated() {
    let log = Log::default();
    let broken = Registration::try_from_fn_async(async |log: Arc<Log>| {
        log.note("tried");
        Err::<Arc<Part<0>>, _>("the cache is down")
    });
    let user = Registration::from_fn(|cache: BestEffort, _: Arc<Part<1>>| Arc::new(cache.0));
    let app = log.builder().add(broken.singleton()).add(awaited::<1>()).add(user).build().unwrap();
    assert!(!*block_on(app.get_async::<bool>()).unwrap());
    assert_eq!(log.take(), ["tried"]);
}

#[test]
fn a_dependency_that_borrows_gets_the_failure_that_was_awaited() {
    struct Borrower;
    impl Dependency for Borrower {
        fn declare(needs: &mut Needs) {
            needs.get::<Part<0>>();
        }

        fn resolve(resolver: &Resolver) -> Result<Self> {
            resolver.get_ref::<Part<0>>().map(|_| Self)
        }
    }

    let broken = Registration::try_from_fn_async(async || Err::<Arc<Part<0>>, _>("the cache is down"));
    let user = Registration::from_fn(|_: Borrower| Arc::new(Part::<1>));
    let app = Container::builder().add(broken.singleton()).add(user).build().unwrap();
    assert_mentions(&error_of(block_on(app.get_async::<Part<1>>())), &["the cache is down"]);
}

#[test]
fn a_predicate_that_swallows_failures_still_sees_an_async_part() {
    let app = Container::builder()
        .add(awaited::<0>())
        .instance("without")
        .add(Registration::instance(Arc::new("with")).when(|it| Ok(it.get::<Part<0>>().is_ok())))
        .build()
        .unwrap();
    assert_eq!(*block_on(app.get_async::<&str>()).unwrap(), "with");
}

#[test]
fn each_predicate_of_a_long_list_is_asked_twice() {
    let asked = Arc::new(AtomicUsize::new(0));
    let member = |number: usize| {
        let asked = Arc::clone(&asked);
        Registration::instance(Arc::new(number)).when(move |it| {
            asked.fetch_add(1, Ordering::Relaxed);
            it.get::<Part<0>>().map(|_| true)
        })
    };
    let listed = (0..600).map(member).fold(Container::builder().add(awaited::<0>()), Builder::add);
    let app = (0..600)
        .map(|number| member(number).name(number.to_string()))
        .fold(listed, Builder::add)
        .build()
        .unwrap();
    assert_eq!(block_on(app.get_all_async::<usize>()).unwrap().len(), 600);
    assert_eq!(block_on(app.get_group_async::<usize>()).unwrap().len(), 600);
    assert_eq!(block_on(app.suppliers_async::<usize>()).unwrap().len(), 1_200);
    assert_eq!(asked.load(Ordering::Relaxed), 2 * (600 + 600 + 1_200));
}

#[injectable(manual, id = Tagged)]
fn tagged(#[inject(prop)] _tag: u8, _part: Arc<Part<0>>) -> Part<1> {
    Part
}

#[test]
fn nothing_is_awaited_for_the_fields_after_a_missing_prop() {
    let log = Log::default();
    let app = log.builder().add(gated::<0>(&Gate::opened())).register::<Tagged>().build().unwrap();
    assert_eq!(error_of(block_on(app.get_async::<Part<1>>())).kind(), ErrorKind::Prop);
    assert_eq!(log.take(), NOTHING);
}

#[test]
fn a_request_over_a_built_async_pool_allocates_what_a_sync_one_does() {
    let app = Container::builder()
        .add(awaited::<0>().singleton())
        .add(awaited::<9>().scoped())
        .add(Registration::from_fn(|_: Arc<Part<0>>| Arc::new(Part::<1>)).scoped())
        .build()
        .unwrap();
    block_on(app.start_async()).unwrap();
    let allocations = |work: &dyn Fn(&Container)| {
        work(&child_of(&app));
        allocation_counter::measure(|| work(&child_of(&app))).count_total
    };
    let awaiting = allocations(&|request| drop(block_on(request.get_async::<Part<1>>()).unwrap()));
    assert_eq!(awaiting, allocations(&|request| drop(request.get::<Part<1>>().unwrap())));
}

#[test]
fn an_endless_recursion_through_a_provider_ends_before_the_stack_does() {
    #[derive(container::Context)]
    struct Row;
    let endless = || {
        Registration::factory_async(|it| {
            Box::pin(async move {
                it.with_context(Row).call(|provider: Provider<u8>| provider)?.get_async().await?;
                Ok(Arc::new(0_u8))
            })
        })
    };
    for registration in [endless(), endless().scoped()] {
        let request = child_of(&Container::builder().add(registration).build().unwrap());
        let lookup = std::thread::Builder::new()
            .stack_size(2 << 20)
            .spawn(move || block_on(request.get_async::<u8>()));
        assert_eq!(error_of(lookup.unwrap().join().unwrap()).kind(), ErrorKind::TooDeep);
    }
}

#[test]
fn props_build_an_async_singleton_afresh_even_after_it_is_built() {
    struct Pool(u32);

    #[container::injectable(singleton, manual)]
    impl Pool {
        async fn new(#[inject(default = 4)] size: u32) -> Self {
            Self(size)
        }
    }

    #[derive(container::Injectable)]
    #[injectable(manual)]
    struct Pools(container::Provider<Pool>, Vec<container::Supplier<Pool>>);

    let app = Container::builder().register::<Pool>().register::<Pools>().build().unwrap();
    block_on(app.start_async()).unwrap();
    let rebuilt = app.rebuild().build().unwrap();
    for container in [&app, &child_of(&app), &rebuilt] {
        let Pools(provider, suppliers) = &*container.get().unwrap();
        let props = || container::props! { size: 9_u32 };
        assert_eq!(block_on(container.get_with_async::<Pool>(props())).unwrap().0, 9);
        assert_eq!(block_on(provider.get_with_async(props())).unwrap().0, 9);
        assert_eq!(block_on(suppliers[0].get_with_async(props())).unwrap().0, 9);
        assert_eq!(container.get::<Pool>().unwrap().0, 4);
    }
}
