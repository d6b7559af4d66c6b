//! Async constructors, and everything that can stand on one.

use std::error::Error as _;
use std::sync::Arc;

use container::{
    Container, Context, ErrorKind, Group, Injectable, Inner, Lazy, Lifetime, Needs, Operator, Provider,
    Registration, Resolver, Result, injectable, props,
};

use crate::support::*;

trait Store: Send + Sync {
    fn describe(&self) -> String;
}

struct Pool;

#[injectable(singleton)]
async fn connect(log: Arc<Log>) -> Result<Pool, std::io::Error> {
    pause().await;
    log.note("connect");
    Ok(Pool)
}

struct Remote {
    table: String,
}

#[injectable(kind = dyn Store)]
impl Remote {
    async fn new(log: Arc<Log>, _pool: Arc<Pool>, #[inject(default = "orders")] table: String) -> Self {
        pause().await;
        log.note("remote");
        Self { table }
    }
}

impl Store for Remote {
    fn describe(&self) -> String {
        self.table.clone()
    }
}

struct Named(String);

impl Store for Named {
    fn describe(&self) -> String {
        self.0.clone()
    }
}

fn store(name: &'static str) -> Registration<dyn Store> {
    Registration::from_fn_async(move || async move {
        pause().await;
        Arc::new(Named(name.into())) as Arc<dyn Store>
    })
}

#[derive(Injectable)]
struct Shop {
    store: Arc<dyn Store>,
    #[inject(default = "shop")]
    title: String,
}

fn app(log: &Log) -> container::Builder {
    log.builder().scan(module_path!())
}

#[test]
fn an_async_factory_serves_each_lifetime() {
    for (lifetime, builds) in [(Lifetime::Transient, 4), (Lifetime::Scoped, 2), (Lifetime::Singleton, 1)] {
        let log = Log::default();
        let app = log.builder().add(gated::<0>(&Gate::opened()).lifetime(lifetime)).build().unwrap();
        for child in [child_of(&app), child_of(&app)] {
            let [first, second] = [(); 2].map(|()| block_on(child.get_async::<Part<0>>()).unwrap());
            assert_eq!(Arc::ptr_eq(&first, &second), lifetime != Lifetime::Transient);
        }
        assert_eq!(log.take().len(), builds, "{lifetime:?}");
    }
}

#[test]
fn every_lookup_has_an_async_twin_whose_future_is_send() {
    let log = Log::default();
    // `Task` takes only a `Send` future.
    let fresh = || app(&log).add(store("archive").name("old")).build().unwrap();
    let title = || props! { title: "mine" };
    assert_eq!(Task::new(fresh().get_async::<dyn Store>()).finish().unwrap().describe(), "orders");
    assert!(Task::new(fresh().get_optional_async::<dyn Store>()).finish().unwrap().is_some());
    assert!(Task::new(fresh().get_optional_async::<Part<0>>()).finish().unwrap().is_none());
    assert_eq!(
        Task::new(fresh().get_named_async::<dyn Store>("old")).finish().unwrap().describe(),
        "archive"
    );
    assert_eq!(Task::new(fresh().get_with_async::<Shop>(title())).finish().unwrap().title, "mine");
    assert_eq!(Task::new(fresh().get_all_async::<dyn Store>()).finish().unwrap().len(), 1);
    assert!(Task::new(fresh().get_group_async::<dyn Store>()).finish().unwrap().get("old").is_some());
    assert!(Task::new(fresh().get_ref_async::<Pool>()).finish().is_ok());
    assert_eq!(Task::new(fresh().inject_async::<Remote>()).finish().unwrap().table, "orders");
    assert_eq!(Task::new(fresh().inject_with_async::<Shop>(title())).finish().unwrap().title, "mine");
    let describe = |shop: Arc<Shop>| shop.store.describe();
    assert_eq!(Task::new(fresh().call_async(describe)).finish().unwrap(), "orders");
}

#[tokio::test]
async fn a_spawned_task_can_call_a_function_that_takes_trait_objects() {
    async fn describe(store: Arc<dyn Store>) -> String {
        store.describe()
    }

    let app = app(&Log::default()).build().unwrap();
    let task = tokio::spawn(async move {
        Ok::<_, container::Error>([
            app.call_async(|store: Arc<dyn Store>| store.describe()).await?,
            app.call_async(async |store: Arc<dyn Store>| store.describe()).await?.await,
            app.call_async(describe).await?.await,
        ])
    });
    assert_eq!(task.await.unwrap().unwrap(), ["orders"; 3]);
}

#[test]
fn a_resolver_has_the_async_lookups_too() {
    let by_hand = Registration::factory_async(|resolver| {
        Box::pin(async move {
            resolver.get_ref_async::<Pool>().await?;
            Ok(Arc::new(vec![
                resolver.get_async::<dyn Store>().await?.describe(),
                resolver.get_optional_async::<dyn Store>().await?.unwrap().describe(),
                resolver.get_named_async::<dyn Store>("old").await?.describe(),
                resolver.get_with_async::<dyn Store>(props! { table: "users" }).await?.describe(),
                resolver.get_all_async::<dyn Store>().await?[0].describe(),
                resolver.get_group_async::<dyn Store>().await?.get("old").unwrap().describe(),
                resolver.inject_async::<Shop>().await?.title,
                resolver.inject_with_async::<Remote>(props! { table: "carts" }).await?.table,
                resolver.call_async(|shop: Arc<Shop>| shop.title.clone()).await?,
            ]))
        })
    });
    let app = app(&Log::default()).add(store("archive").name("old")).add(by_hand).build().unwrap();
    let seen = block_on(app.get_async::<Vec<String>>()).unwrap();
    assert_eq!(*seen, ["orders", "orders", "archive", "users", "orders", "archive", "shop", "carts", "shop"]);
}

#[test]
fn each_shape_of_field_awaits_its_own_transient() {
    struct Describe;
    impl Operator for Describe {
        type Output = String;

        fn declare(&self, needs: &mut Needs) {
            needs.get::<dyn Store>();
        }

        fn resolve(&self, resolver: &Resolver) -> Result<String> {
            Ok(resolver.get::<dyn Store>()?.describe())
        }
    }

    #[derive(Injectable)]
    #[injectable(manual)]
    struct Shapes {
        one: Arc<dyn Store>,
        optional: Option<Arc<dyn Store>>,
        absent: Option<Arc<Part<0>>>,
        list: Vec<Arc<dyn Store>>,
        group: Group<dyn Store>,
        #[inject(name = "old")]
        named: Arc<dyn Store>,
        #[inject(get(Remote, attr = table))]
        plucked: String,
        #[inject(with = Describe)]
        operated: String,
        #[inject(get(String, attr = len()), default = 7)]
        defaulted: usize,
    }

    let log = Log::default();
    let app = app(&log).add(store("archive").name("old")).register::<Shapes>().build().unwrap();
    let it = block_on(app.get_async::<Shapes>()).unwrap();
    assert!(!Arc::ptr_eq(&it.one, it.optional.as_ref().unwrap()) && it.absent.is_none());
    assert_eq!((it.list.len(), it.group.iter().count(), it.defaulted), (1, 1, 7));
    assert_eq!([&it.named.describe(), &it.plucked, &it.operated], ["archive", "orders", "orders"]);
    assert_eq!(log.take(), ["connect", "remote", "remote", "remote", "remote", "remote"]);
}

#[test]
fn an_async_type_that_is_registered_nowhere_is_built_for_its_field() {
    struct Cursor<T>(T);
    #[injectable]
    impl<T: Default + Send + Sync + 'static> Cursor<T> {
        async fn new() -> Self {
            pause().await;
            Self(T::default())
        }
    }
    #[derive(Injectable)]
    struct Report<T: Default + Send + Sync + 'static> {
        cursor: Arc<Cursor<T>>,
    }

    let checked = Container::builder().register::<Report<u8>>().build().unwrap();
    let unchecked = Container::builder().register::<Report<u8>>().build_unchecked().unwrap();
    for app in [checked, unchecked] {
        assert_eq!(block_on(child_of(&app).get_async::<Report<u8>>()).unwrap().cursor.0, 0);
        assert_eq!(error_of(app.get::<Report<u8>>()).kind(), ErrorKind::NeedsAsync);
    }
    assert_eq!(block_on(Container::empty().inject_async::<Report<u8>>()).unwrap().cursor.0, 0);
}

#[test]
fn a_prop_spares_the_async_part_that_it_replaces() {
    let log = Log::default();
    let fake: Arc<dyn Store> = Arc::new(Named("fake".into()));
    let shop = block_on(app(&log).build().unwrap().get_with_async::<Shop>(props! { store: fake })).unwrap();
    assert_eq!(shop.store.describe(), "fake");
    assert_eq!(log.take(), NOTHING);
}

#[test]
fn sync_and_async_decorators_wrap_each_member_of_an_async_list() {
    let wrap = |word: &str, inner: &dyn Store| Arc::new(Named(format!("{word}({})", inner.describe())));
    let awaited =
        Registration::from_fn_async(move |Inner(inner): Inner<dyn Store>, _: Arc<Pool>| async move {
            pause().await;
            wrap("awaited", &*inner)
        });
    let plain = Registration::from_fn(move |Inner(inner): Inner<dyn Store>| wrap("plain", &*inner));
    let app = app(&Log::default())
        .add(store("cache").singleton())
        .add(awaited.decorates::<dyn Store>(|it| it))
        .add(plain.decorates::<dyn Store>(|it| it))
        .build()
        .unwrap();
    let all = block_on(app.get_all_async::<dyn Store>()).unwrap();
    let described: Vec<_> = all.iter().map(|store| store.describe()).collect();
    assert_eq!(described, ["plain(awaited(orders))", "plain(awaited(cache))"]);
    assert!(Arc::ptr_eq(&app.get::<dyn Store>().unwrap(), &all[1]));
}

#[test]
fn lazy_awaits_once_and_provider_each_time() {
    let log = Log::default();
    let app = app(&log).build().unwrap();
    let (lazy, provider) =
        app.call(|lazy: Lazy<Remote>, provider: Provider<Remote>| (lazy, provider)).unwrap();
    assert_eq!(error_of(lazy.get()).kind(), ErrorKind::NeedsAsync);
    assert_eq!(log.take(), NOTHING);

    let both = futures_util::future::try_join(lazy.get_async(), lazy.get_async());
    let (first, second) = Task::new(both).finish().unwrap();
    assert!(Arc::ptr_eq(&first, &second) && Arc::ptr_eq(&first, &lazy.get().unwrap()));
    assert_eq!(log.take(), ["connect", "remote"]);

    assert_eq!(Task::new(provider.get_async()).finish().unwrap().table, "orders");
    assert_eq!(
        Task::new(provider.get_with_async(props! { table: "users" })).finish().unwrap().table,
        "users"
    );
    assert_eq!(log.take(), ["remote", "remote"]);
}

#[test]
fn a_predicate_can_read_an_async_part() {
    let flagged = |name, wanted: &'static str| {
        store(name).when(move |resolver| Ok(resolver.get::<Remote>()?.table == wanted))
    };
    let app = app(&Log::default()).add(flagged("on", "orders")).add(flagged("off", "users")).build().unwrap();
    assert_eq!(block_on(app.get_async::<Shop>()).unwrap().store.describe(), "on");
    assert_eq!(block_on(app.get_all_async::<dyn Store>()).unwrap().len(), 2);
}

#[test]
fn an_async_scoped_object_that_reads_the_context_is_kept_for_each() {
    #[derive(Context)]
    struct Region(&'static str);
    struct Rate(&'static str);
    #[injectable(scoped, manual, id = LoadRate)]
    async fn load_rate(_pool: Arc<Pool>, resolver: &Resolver) -> Rate {
        pause().await;
        Rate(resolver.context::<Region>().unwrap().0)
    }

    let request = child_of(&app(&Log::default()).register::<LoadRate>().build().unwrap());
    let (north, south) = (request.with_context(Region("north")), request.with_context(Region("south")));
    let lookups = [&north, &south, &north].map(|region| region.get_async::<Rate>());
    let rates = Task::new(futures_util::future::try_join_all(lookups)).finish().unwrap();
    assert_eq!([rates[0].0, rates[1].0], ["north", "south"]);
    assert!(Arc::ptr_eq(&rates[0], &rates[2]));
}

#[test]
fn a_sync_lookup_names_the_async_part_and_works_once_it_is_cached() {
    let log = Log::default();
    let app = app(&log).add(Registration::from_fn(|_: Arc<Pool>| Arc::new(Part::<0>))).build().unwrap();
    let error = error_of(app.get::<Part<0>>());
    assert_eq!(error.kind(), ErrorKind::NeedsAsync);
    assert_mentions(&error, &["`connect`", "async_lookups.rs", "needed by", "start_async"]);

    block_on(app.get_async::<Pool>()).unwrap();
    app.get::<Part<0>>().unwrap();
    assert_mentions(&error_of(app.get::<Shop>()), &["`Remote`", "Shop.store"]);
    assert_eq!(error_of(app.inject::<Remote>()).kind(), ErrorKind::NeedsAsync);
    assert_eq!(log.take(), ["connect"]);
}

#[test]
fn a_ready_fake_in_place_of_an_async_client_needs_no_await() {
    let log = Log::default();
    let app =
        app(&log).instance(Pool).instance_as::<dyn Store>(Arc::new(Named("fake".into()))).build().unwrap();
    app.start().unwrap();
    assert_eq!(app.get::<Shop>().unwrap().store.describe(), "fake");
    assert_eq!(block_on(app.get_async::<Shop>()).unwrap().store.describe(), "fake");
    assert_eq!(log.take(), NOTHING);
}

#[test]
fn an_async_failure_has_its_source_and_path_and_is_not_taken_for_absence() {
    let refused = Registration::try_from_fn_async(async || {
        pause().await;
        Err::<Arc<Pool>, _>(std::io::Error::other("refused"))
    });
    let app = app(&Log::default()).add(refused).build().unwrap();
    let error = error_of(block_on(app.get_optional_async::<Shop>()));
    assert_eq!(error.kind(), ErrorKind::Factory);
    assert!(error.source().unwrap().is::<std::io::Error>());
    assert_mentions(&error, &["refused", "Remote._pool", "Shop.store"]);
}

#[test]
fn async_and_sync_lookups_word_a_wiring_error_alike() {
    let unchecked = |builder: container::Builder| {
        builder.register::<Shop>().add(gated::<0>(&Gate::opened())).build_unchecked().unwrap()
    };
    let local = || Registration::from_fn(|| Arc::new(Named("local".into())) as Arc<dyn Store>).scoped();
    let captive = Registration::from_fn(|shop: Arc<Shop>| shop).singleton();
    let cyclic = Registration::from_fn(|shop: Arc<Shop>| Arc::clone(&shop.store)).singleton();
    let captive = Container::builder().add(local()).add(captive.name("kept"));
    for (app, name, kind) in [
        (unchecked(Container::builder()), None, ErrorKind::NotFound),
        (unchecked(Container::builder().add(local())), None, ErrorKind::OutsideScope),
        (unchecked(Container::builder().add(cyclic)), None, ErrorKind::Cycle),
        (unchecked(captive), Some("kept"), ErrorKind::Captive),
    ] {
        let (sync, awaited) = match name {
            None => (app.get::<Shop>(), block_on(app.get_async::<Shop>())),
            Some(name) => (app.get_named(name), block_on(app.get_named_async(name))),
        };
        let (sync, awaited) = (error_of(sync), error_of(awaited));
        assert_eq!((awaited.kind(), awaited.to_string()), (kind, sync.to_string()));
    }
}
