//! Async lookups at the limit of their nesting, on the stack of an ordinary thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use container::{
    Container, Dependency, ErrorKind, Inner, Lifetime, Needs, Registration, Resolver, Result, injectable,
    props,
};

use crate::support::*;

const DEFAULT_MAX_DEPTH: usize = 256;
const LIFETIMES: [Lifetime; 3] = [Lifetime::Transient, Lifetime::Scoped, Lifetime::Singleton];

/// The number of links from here down.
struct Link(usize);

fn on_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(work).unwrap().join().unwrap();
}

/// Links named by their length, which `link` makes from the name of the one below.
fn chain(lifetime: Lifetime, link: impl Fn(String) -> Registration<Link>) -> Container {
    let last = Registration::from_fn_async(async || {
        pause().await;
        Arc::new(Link(1))
    });
    let links =
        (2..=DEFAULT_MAX_DEPTH + 1).map(|length| link((length - 1).to_string()).name(length.to_string()));
    let builder = links.fold(Container::builder(), |builder, link| builder.add(link.lifetime(lifetime)));
    child_of(&builder.add(last.name("1")).build_unchecked().unwrap())
}

/// Goes past the limit, cancels at the limit, then finishes at the limit.
fn probe_limit<Lookup: Future<Output = Result<Arc<Link>>> + Send>(lookup: impl Fn(usize) -> Lookup) {
    assert_eq!(error_of(Task::new(lookup(DEFAULT_MAX_DEPTH + 1)).finish()).kind(), ErrorKind::TooDeep);
    assert!(Task::new(lookup(DEFAULT_MAX_DEPTH)).step().is_none());
    assert_eq!(Task::new(lookup(DEFAULT_MAX_DEPTH)).finish().unwrap().0, DEFAULT_MAX_DEPTH);
}

fn by_hand(below: String) -> Registration<Link> {
    Registration::factory_async(move |resolver| {
        let below = below.clone();
        Box::pin(async move { Ok(Arc::new(Link(resolver.get_named_async::<Link>(&below).await?.0 + 1))) })
    })
}

#[test]
fn factories_that_await_by_hand_nest_to_the_default_limit() {
    for lifetime in LIFETIMES {
        on_small_stack(move || {
            let request = &chain(lifetime, by_hand);
            probe_limit(|length| async move { request.get_named_async(&length.to_string()).await });
        });
    }
}

#[test]
fn decorators_that_await_by_hand_nest_to_the_default_limit() {
    on_small_stack(|| {
        let wrappers = chain(Lifetime::Scoped, |below| by_hand(below).decorates::<Link>(|it| it));
        let inner =
            |length: usize| Registration::from_fn(|| Arc::new(Link(0))).scoped().name(length.to_string());
        let request = &(2..=DEFAULT_MAX_DEPTH + 1)
            .map(inner)
            .fold(wrappers.child(), container::Builder::add)
            .build_unchecked()
            .unwrap();
        probe_limit(|length| async move { request.get_named_async(&length.to_string()).await });
    });
}

#[test]
fn decorated_transients_nest_to_the_default_limit() {
    let decorated = |parent: Container| {
        let wrapper = |length: usize| {
            let same = Registration::from_fn(|Inner(link): Inner<Link>| link).decorates::<Link>(|it| it);
            same.name(length.to_string()).close(|_, _| Result::<()>::Ok(()))
        };
        (2..=DEFAULT_MAX_DEPTH + 1)
            .map(wrapper)
            .fold(parent.child(), container::Builder::add)
            .build()
            .unwrap()
    };
    on_small_stack(move || {
        let request = &decorated(chain(Lifetime::Transient, by_hand));
        probe_limit(|length| async move { request.get_named_async(&length.to_string()).await });

        let blocking = decorated(chain(Lifetime::Transient, |below| {
            Registration::factory(move |resolver| Ok(resolver.get_named::<Link>(&below)?))
        }));
        let past = (DEFAULT_MAX_DEPTH + 1).to_string();
        assert_eq!(error_of(blocking.get_named::<Link>(&past)).kind(), ErrorKind::TooDeep);
    });
}

#[test]
fn declared_dependencies_nest_to_the_default_limit() {
    /// Counts down as the lookup descends, which spares the compiler a type for each link.
    static LENGTH: AtomicUsize = AtomicUsize::new(0);
    struct Below(Arc<Link>);
    impl Dependency for Below {
        fn declare(needs: &mut Needs) {
            needs.get_named::<Link>(&LENGTH.fetch_sub(1, Ordering::SeqCst).wrapping_sub(1).to_string());
        }

        fn resolve(resolver: &Resolver) -> Result<Self> {
            resolver.get_named(&LENGTH.fetch_add(1, Ordering::SeqCst).to_string()).map(Self)
        }
    }

    for lifetime in LIFETIMES {
        on_small_stack(move || {
            let request =
                &chain(lifetime, |_| Registration::from_fn(|Below(below)| Arc::new(Link(below.0 + 1))));
            probe_limit(|length| async move {
                LENGTH.store(length, Ordering::SeqCst);
                request.get_named_async(&length.to_string()).await
            });
        });
    }
}

#[injectable(manual, id = Recursing)]
async fn recursing(#[inject(prop)] length: usize, resolver: &Resolver) -> Result<Link> {
    if length == 1 {
        pause().await;
        return Ok(Link(1));
    }
    Ok(Link(resolver.get_with_async::<Link>(props! { length: length - 1 }).await?.0 + 1))
}

#[test]
fn a_recursion_through_props_nests_to_the_default_limit() {
    on_small_stack(|| {
        let app = Container::builder().register::<Recursing>().build().unwrap();
        probe_limit(|length| app.get_with_async(props! { length: length }));
    });
}

#[test]
fn a_recursion_through_inject_nests_to_the_default_limit() {
    struct Tree(Arc<Link>);
    #[injectable(manual)]
    impl Tree {
        async fn new(#[inject(prop)] length: usize, resolver: &Resolver) -> Result<Self> {
            if length == 1 {
                pause().await;
                return Ok(Self(Arc::new(Link(1))));
            }
            Ok(Self(Arc::new(Link(grow(resolver, length - 1).await?.0.0 + 1))))
        }
    }
    fn grow(resolver: &Resolver, length: usize) -> container::BoxFuture<'_, Result<Tree>> {
        Box::pin(resolver.inject_with_async(props! { length: length }))
    }

    on_small_stack(|| {
        let app = &Container::empty();
        probe_limit(
            |length| async move { Ok(app.inject_with_async::<Tree>(props! { length: length }).await?.0) },
        );
    });
}

#[test]
fn predicates_that_need_async_parts_stop_at_the_limit() {
    on_small_stack(|| {
        let request = chain(Lifetime::Transient, |below| {
            Registration::from_fn(|| Arc::new(Link(0)))
                .when(move |resolver| resolver.get_named::<Link>(&below).map(|_| true))
        });
        let past = (DEFAULT_MAX_DEPTH + 1).to_string();
        assert_eq!(
            error_of(Task::new(request.get_named_async::<Link>(&past)).finish()).kind(),
            ErrorKind::TooDeep
        );
        Task::new(request.get_named_async::<Link>(&DEFAULT_MAX_DEPTH.to_string())).finish().unwrap();
    });
}

#[test]
fn a_lower_limit_holds_for_async_lookups() {
    let app = Container::builder().register::<Recursing>().max_depth(3).build().unwrap();
    assert_eq!(block_on(app.get_with_async::<Link>(props! { length: 3 })).unwrap().0, 3);
    let error = error_of(block_on(app.get_with_async::<Link>(props! { length: 4 })));
    assert_eq!(error.kind(), ErrorKind::TooDeep);
    assert_mentions(&error, &["3 deep", "max_depth"]);
}

#[test]
fn an_endless_recursion_through_call_is_too_deep() {
    #[derive(container::Context)]
    struct Row;

    for lifetime in [Lifetime::Transient, Lifetime::Scoped] {
        on_small_stack(move || {
            let endless = Registration::factory_async(|resolver| {
                Box::pin(
                    async move { Ok(resolver.with_context(Row).call_async(|link: Arc<Link>| link).await?) },
                )
            });
            let request = child_of(&Container::builder().add(endless.lifetime(lifetime)).build().unwrap());
            assert_eq!(error_of(Task::new(request.get_async::<Link>()).finish()).kind(), ErrorKind::TooDeep);
        });
    }
}

#[test]
fn a_decorator_with_a_hook_that_needs_its_own_transient_kind_is_a_cycle() {
    let wrapper = Registration::from_fn(|all: Vec<Arc<Link>>| Arc::new(Link(all.len())));
    let hooked = wrapper.decorates::<Link>(|it| it).close(|_, _| Result::<()>::Ok(()));
    let inner = Registration::from_fn(|| Arc::new(Link(0)));
    let app = Container::builder()
        .add(inner)
        .add(hooked)
        .add(gated::<0>(&Gate::default()))
        .build_unchecked()
        .unwrap();
    let request = child_of(&app);
    assert_eq!(error_of(request.get::<Link>()).kind(), ErrorKind::Cycle);
    assert_eq!(error_of(Task::new(request.get_async::<Link>()).finish()).kind(), ErrorKind::Cycle);
}
