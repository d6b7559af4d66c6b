//! What lookups and children ask of the allocator. Counts are per thread, so tests do not mix.

#[path = "../../benches/src/model/request.rs"]
mod request;

use std::convert::Infallible;
use std::sync::Arc;

use allocation_counter::{AllocationInfo, measure};
use container::{
    Container, Context, Injectable, Lazy, Lifetime, Outcome, PerChild, Provider, Registration, Supplier,
    WeakContainer, injectable,
};
use futures_executor::block_on;
use request::{Config, Handler, RequestId, root_with_scoped, serve, serve_overriding};

/// The id, the session, the repository and the audit.
const USERS_OBJECTS: u64 = 4;
const MOST_BEYOND_THEM: u64 = 2;

/// The first run builds the singletons, so the second is counted.
fn once_warm<T>(work: impl Fn() -> T) -> AllocationInfo {
    work();
    measure(|| drop(work()))
}

fn assert_same_in_small_and_large_roots<T>(work: impl Fn(&Container) -> T) {
    let [small, large] = [10, 10_000].map(|scoped| {
        let root = root_with_scoped(scoped);
        let counted = once_warm(|| work(&root));
        (counted.count_total, counted.bytes_total)
    });
    assert_eq!(small, large, "allocations and bytes");
}

fn assert_request_budget(counted: AllocationInfo) {
    let allowed = USERS_OBJECTS..=USERS_OBJECTS + MOST_BEYOND_THEM;
    assert!(allowed.contains(&counted.count_total), "{counted:?}");
    assert_eq!(counted.bytes_current, 0, "the request frees all it took");
}

trait Clock: Send + Sync {}

#[derive(Injectable)]
#[injectable(singleton, kind = dyn Clock)]
struct SystemClock;

impl Clock for SystemClock {}

#[test]
fn getting_a_built_singleton_or_an_instance_allocates_nothing() {
    let wiring = request::wiring().register::<SystemClock>().instance(7_u8);
    let root = wiring.build().unwrap();
    let child = root.child().build().unwrap();
    for container in [&root, &child] {
        let counted = once_warm(|| {
            container.get::<Config>().unwrap();
            container.get::<dyn Clock>().unwrap();
            container.get::<u8>().unwrap();
            container.get_ref::<Config>().unwrap();
        });
        assert_eq!(counted.count_total, 0);
    }
}

#[derive(Injectable)]
struct Inner {
    _config: Arc<Config>,
    #[inject(default = 3)]
    _retries: u8,
}

#[derive(Injectable)]
struct Outer {
    _inner: Arc<Inner>,
}

#[test]
fn a_transient_allocates_only_its_own_objects() {
    let wiring = request::wiring().register::<Inner>().register::<Outer>();
    let root = wiring.build().unwrap();
    assert_eq!(once_warm(|| root.get::<Outer>().unwrap()).count_total, 2);
    assert_eq!(once_warm(|| root.inject::<Outer>().unwrap()).count_total, 1);
}

#[test]
fn a_request_allocates_little_beyond_the_users_objects() {
    let root = request::wiring().build().unwrap();
    assert_request_budget(once_warm(|| serve(&root, 1)));
}

#[derive(Context)]
struct Wholesale;

#[derive(Injectable)]
#[injectable(scoped, context = Wholesale)]
struct WholesaleAudit {
    _repo: Arc<request::Repo>,
}

#[test]
fn a_request_under_a_context_keeps_to_the_same_budget() {
    let root = request::wiring().register::<WholesaleAudit>();
    let (root, context) = (root.build().unwrap(), Arc::new(Wholesale));
    assert_request_budget(once_warm(|| {
        let child = root.child().instance(RequestId(1)).context(context.clone());
        child.build().unwrap().get::<WholesaleAudit>().unwrap()
    }));
}

#[test]
fn a_request_takes_the_same_bytes_whatever_the_size_of_the_root() {
    assert_same_in_small_and_large_roots(|root| serve(root, 1));
}

#[test]
fn an_empty_child_takes_the_same_bytes_whatever_the_size_of_the_root() {
    assert_same_in_small_and_large_roots(|root| root.child().build().unwrap());
}

#[test]
fn a_child_with_its_own_registration_takes_the_same_bytes_whatever_the_size_of_the_root() {
    let config = Arc::new(Config::default());
    assert_same_in_small_and_large_roots(|root| {
        let Handler { repo, audit } = serve_overriding(root, 1, config.clone());
        assert!(Arc::ptr_eq(&audit.config, &config), "the child's audit won");
        assert!(!Arc::ptr_eq(&repo.config, &config));
        assert!(Arc::ptr_eq(&repo.session, &audit.session));
    });
}

#[test]
fn memory_stays_flat_over_a_million_children() {
    let root = request::wiring().build().unwrap();
    let pool = serve(&root, 0).repo.session.pool.clone();
    let one_request = once_warm(|| serve(&root, 0));
    let counted = measure(|| {
        for id in 0..1_000_000 {
            let child = root.child().instance(RequestId(id)).build().unwrap();
            // Filling every child would take many seconds in a debug build.
            if id % 100 == 0 {
                let session = &child.inject::<Handler>().unwrap().repo.session;
                assert_eq!(session.id.number(), id);
                assert!(Arc::ptr_eq(&session.pool, &pool));
            }
        }
    });
    assert_eq!(counted.bytes_current, 0);
    assert!(counted.bytes_max <= one_request.bytes_max, "{counted:?}");
}

#[test]
fn memory_stays_flat_while_an_object_with_handles_keeps_failing() {
    struct Backend;

    #[derive(Injectable)]
    #[injectable(manual)]
    #[expect(dead_code, reason = "it is never built")]
    struct Mailer(Lazy<u8>, Provider<u8>, PerChild<u8>, Vec<Supplier<u8>>, WeakContainer, Arc<Backend>);

    for lifetime in [Lifetime::Singleton, Lifetime::Scoped] {
        let down = Registration::<Backend>::factory(|_| Err("the backend is down".into()));
        let mailer = Registration::of::<Mailer>().lifetime(lifetime).close(|_, _| Ok::<(), Infallible>(()));
        let root = Container::builder().instance(7_u8).add(down).add(mailer).build().unwrap();
        let child = root.child().build().unwrap();
        let fail_often = || {
            for _ in 0..100 {
                assert!(child.get::<Mailer>().is_err());
                assert!(block_on(child.get_async::<Mailer>()).is_err());
            }
        };
        assert_eq!(once_warm(fail_often).bytes_current, 0, "{lifetime:?}");
    }
}

#[test]
fn awaiting_a_built_singleton_allocates_nothing() {
    let connect = Registration::from_fn_async(async || Arc::new(7_u8)).singleton();
    let root = Container::builder().add(connect).register::<SystemClock>().build().unwrap();
    let child = root.child().build().unwrap();
    let get_both = || {
        block_on(async {
            (child.get_async::<u8>().await.unwrap(), child.get_async::<dyn Clock>().await.unwrap())
        })
    };
    // The first run builds them, and the next keeps their typed handles.
    get_both();
    assert_eq!(once_warm(get_both).count_total, 0);
}

#[test]
fn a_close_hook_allocates_nothing() {
    let session = || Registration::from_fn(|| Arc::new(7_u8)).scoped();
    let [plain, hooked] = [session(), session().close(|_, _| Ok::<_, container::Error>(()))].map(|session| {
        let root = Container::builder().add(session).build().unwrap();
        let counted = once_warm(|| {
            let request = root.child().build().unwrap();
            request.get::<u8>().unwrap();
            request.close(Outcome::Success).unwrap();
        });
        counted.count_total
    });
    assert_eq!(hooked, plain);
}

#[test]
fn an_async_transaction_costs_one_future_for_the_lookup_its_constructor_and_its_hook() {
    struct Transaction;

    #[injectable(scoped, close_async = Self::end)]
    impl Transaction {
        async fn new() -> Self {
            Self
        }

        async fn end(&self, _: Outcome) {}
    }

    #[injectable]
    struct Checkout(#[expect(dead_code, reason = "only building it counts")] Arc<Transaction>);

    let root = Container::builder().register::<Transaction>().register::<Checkout>().build().unwrap();
    let counted = once_warm(|| {
        block_on(async {
            let request = root.child().build().unwrap();
            request.get_async::<Checkout>().await.unwrap();
            request.close_async(Outcome::Success).await.unwrap();
        });
    });
    let (child, objects, futures) = (1, 2, 3);
    assert_eq!(counted.count_total, child + objects + futures);
}
