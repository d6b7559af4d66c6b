//! What a new generation shares with the one before, and who closes it.

use std::sync::Arc;

use container::{
    Builder, Container, Context, ErrorKind, Group, Injectable, Lazy, Outcome, Provider, Registration,
    WeakContainer, injectable, props,
};

use crate::support::*;

struct Greeting(&'static str);

struct Pool;

#[injectable(singleton)]
fn connect(log: Arc<Log>, #[inject(param = "db.url", default = "local")] url: String) -> Pool {
    log.note(format!("connect {url}"));
    Pool
}

#[derive(Injectable)]
struct Phrase {
    #[inject(get(Greeting, attr = 0))]
    text: String,
}

#[derive(Injectable)]
#[injectable(singleton)]
struct Greeter {
    phrase: Arc<Phrase>,
    pool: Arc<Pool>,
}

fn app(log: &Log) -> Builder {
    log.builder().instance(Greeting("hello")).scan(module_path!())
}

fn started(builder: Builder) -> Container {
    let container = builder.build().unwrap();
    container.start().unwrap();
    container
}

/// Whether the singleton `Part<0>` in `builder` survives `change`.
fn is_shared(builder: Builder, change: impl FnOnce(Builder) -> Builder) -> bool {
    let old = started(builder);
    let new = change(old.rebuild()).build().unwrap();
    Arc::ptr_eq(&old.get::<Part<0>>().unwrap(), &new.get().unwrap())
}

/// A builder with a singleton `Part<0>` whose factory calls `read`.
fn reading<T>(read: impl Fn(&container::Resolver) -> T + Send + Sync + 'static) -> Builder {
    let reader = Registration::factory(move |resolver| {
        read(resolver);
        Ok(Arc::new(Part::<0>))
    });
    Container::builder().add(reader.singleton())
}

#[test]
fn changing_the_greeting_does_not_reconnect_the_database() {
    let log = Log::default();
    let old = started(app(&log));
    let new = started(old.rebuild().instance(Greeting("bonjour")));
    let (before, after) = (old.get::<Greeter>().unwrap(), new.get::<Greeter>().unwrap());
    assert_eq!([&before.phrase.text, &after.phrase.text], ["hello", "bonjour"]);
    assert!(Arc::ptr_eq(&before.pool, &after.pool));
    assert_eq!(log.take(), ["connect local"]);
}

#[test]
fn a_settings_key_touches_only_what_read_it_and_what_stands_on_that() {
    let log = Log::default();
    let with = |url: &str, title: &str| settings([("db.url", url.into()), ("db.title", title.into())]);
    let first = started(app(&log).config(with("one", "a")));
    let second = started(first.rebuild().config(with("one", "b")));
    let third = started(second.rebuild());
    let fourth = started(third.rebuild().config(with("two", "b")));
    let fifth = started(fourth.rebuild().config(settings([])));
    let greeters = [first, second, third, fourth, fifth].map(|it| it.get::<Greeter>().unwrap());
    let kept: Vec<_> = greeters.windows(2).map(|pair| Arc::ptr_eq(&pair[0], &pair[1])).collect();
    assert_eq!(kept, [true, true, false, false]);
    assert_eq!(log.take(), ["connect one", "connect two", "connect local"]);
}

#[test]
fn scanning_or_registering_an_item_again_is_no_change() {
    let old = started(app(&Log::default()));
    let new = started(old.rebuild().scan(module_path!()).register::<Greeter>().register::<Phrase>());
    assert!(Arc::ptr_eq(&old.get::<Greeter>().unwrap(), &new.get().unwrap()));
}

#[test]
fn a_new_instance_replaces_the_one_with_its_kind_name_and_context() {
    #[derive(Context)]
    struct French;
    let greeting = |text| Registration::instance(Arc::new(Greeting(text)));
    let texts = |app: &Container| {
        let listed = app.with_context(French).get_all::<Greeting>().unwrap();
        listed.iter().chain([&app.get_named("formal").unwrap()]).map(|it| it.0).collect::<Vec<_>>()
    };
    let builder = Container::builder().instance(Greeting("hi")).add(greeting("salut").context::<French>());
    let old = builder.add(greeting("good day").name("formal")).build().unwrap();
    let after = |registration| texts(&old.rebuild().add(registration).build().unwrap());
    assert_eq!(after(greeting("hey")), ["hey", "salut", "good day"]);
    assert_eq!(after(greeting("coucou").context::<French>()), ["hi", "coucou", "good day"]);
    assert_eq!(after(greeting("greetings").name("formal")), ["hi", "salut", "greetings"]);
    assert_eq!(texts(&old), ["hi", "salut", "good day"]);
}

#[test]
fn a_singleton_that_holds_a_weak_handle_is_never_shared() {
    let holders = [
        Registration::from_fn(|_: WeakContainer| Arc::new(Part::<1>)),
        Registration::from_fn(|_: Lazy<Part<2>>| Arc::new(Part)),
        Registration::from_fn(|_: Provider<Part<2>>| Arc::new(Part)),
    ];
    for holder in holders {
        assert!(!is_shared(reading(|it| it.get::<Part<1>>()).add(holder).add(part::<2>()), |same| same));
    }
    assert!(!is_shared(reading(|it| it.downgrade()), |same| same));
    assert!(is_shared(reading(|it| it.get::<Part<1>>()).add(part::<1>()), |same| same));
}

#[test]
fn each_sort_of_lookup_counts_as_an_input_even_if_it_found_nothing() {
    let readers: [fn() -> Builder; 8] = [
        || reading(|it| it.get::<Greeting>()),
        || reading(|it| it.get_optional::<Greeting>()),
        || reading(|it| it.get_ref::<Greeting>().is_ok()),
        || reading(|it| it.get_all::<Greeting>()),
        || reading(|it| it.call(|_: Option<Arc<Greeting>>| ())),
        || reading(|it| it.inject::<Phrase>()),
        || {
            reading(|it| it.get_with::<Phrase>(props! {})).add(Registration::from_fn(
                |_: Option<Arc<Greeting>>| Arc::new(Phrase { text: String::new() }),
            ))
        },
        || {
            reading(|it| it.get_optional::<Part<1>>())
                .add(part::<1>().when(|it| Ok(it.get_optional::<Greeting>()?.is_some())))
        },
    ];
    for (index, reader) in readers.into_iter().enumerate() {
        let greet = |builder: Builder| builder.instance(Greeting("hello"));
        assert!(!is_shared(reader(), greet), "{index}: added");
        assert!(!is_shared(greet(reader()), greet), "{index}: replaced");
        assert!(!is_shared(greet(reader()), Builder::remove::<Greeting>), "{index}: removed");
        assert!(is_shared(reader(), |builder| builder.instance(0)), "{index}: still absent");
        assert!(is_shared(greet(reader()), |builder| builder.instance(0)), "{index}: untouched");
    }
}

#[test]
fn a_group_is_changed_by_a_new_name_and_a_single_lookup_only_by_a_new_winner() {
    let group = || reading(|it| it.call(|_: Group<Part<1>>| ())).add(part::<1>().name("a"));
    assert!(!is_shared(group(), |builder| builder.add(part::<1>().name("b"))));
    assert!(is_shared(group(), |builder| builder.add(part::<1>())));
    let single = || reading(|it| it.get::<Part<1>>()).add(part::<1>());
    assert!(!is_shared(single(), |builder| builder.add(part::<1>())));
    assert!(is_shared(single(), |builder| builder.add(part::<1>().priority(-1))));
}

#[test]
fn a_field_that_a_prop_filled_is_no_input() {
    let builder = || {
        reading(|it| it.get_with::<Phrase>(props! { text: "own" }).unwrap())
            .instance(Greeting("hello"))
            .register::<Phrase>()
    };
    assert!(is_shared(builder(), |builder| builder.instance(Greeting("bonjour"))));
    assert!(!is_shared(builder(), |builder| builder
        .add(Registration::of::<Phrase>().init(|_| Ok::<_, String>(())))));
}

#[test]
fn a_prop_that_the_winner_lacks_matters_only_if_its_last_taker_comes_or_goes() {
    let taker = |name: &str| Registration::of::<Phrase>().kind::<Part<1>>(|_| Arc::new(Part)).name(name);
    let refusing = || reading(|it| it.get_with::<Part<1>>(props! { text: "own" })).add(part::<1>());
    assert!(is_shared(refusing(), |same| same));
    assert!(!is_shared(refusing().instance(Greeting("hello")), |next| next.add(taker("first"))));

    let ignoring = || refusing().instance(Greeting("hello")).add(taker("first"));
    assert!(is_shared(ignoring(), |same| same));
    assert!(is_shared(ignoring(), |next| next.remove_named::<Phrase>("first").add(taker("second"))));
    assert!(!is_shared(ignoring(), |next| next.remove_named::<Phrase>("first")));
}

#[test]
fn registering_a_type_that_was_built_implicitly_is_a_change() {
    #[derive(Injectable)]
    struct Holder<T: Send + Sync + 'static> {
        _phrase: Arc<Phrase>,
        #[inject(skip)]
        _marker: Option<T>,
    }
    let builder = || reading(|it| it.inject::<Holder<()>>().map(drop).unwrap()).instance(Greeting("hello"));
    assert!(is_shared(builder(), |same| same));
    assert!(!is_shared(builder(), |builder| builder.instance(Phrase { text: "own".into() })));
}

#[test]
fn a_singleton_that_is_built_after_the_rebuild_is_not_shared() {
    let log = Log::default();
    let old = app(&log).build().unwrap();
    let new = old.rebuild().build().unwrap();
    assert!(!Arc::ptr_eq(&old.get::<Pool>().unwrap(), &new.get().unwrap()));
}

#[test]
fn a_shared_async_singleton_is_at_hand_for_sync_lookups() {
    let log = Log::default();
    let old = log.builder().add(gated::<0>(&Gate::opened()).singleton()).build().unwrap();
    block_on(old.start_async()).unwrap();
    old.rebuild().build().unwrap().get::<Part<0>>().unwrap();
    assert_eq!(log.take(), ["begin 0"]);
}

#[test]
fn a_rebuilt_child_keeps_its_parent_context_options_and_singletons_but_not_its_scoped_objects() {
    #[derive(Context)]
    struct Tenant;
    let root = Container::builder().add(part::<1>().singleton()).add(part::<2>().scoped()).build().unwrap();
    let own = Registration::from_fn(|_: Arc<Part<1>>| Arc::new(Part::<0>)).singleton();
    let old = started(root.child().context(Tenant).max_depth(2).add(own));
    let scoped = old.get::<Part<2>>().unwrap();
    let new = old.rebuild().build().unwrap();
    assert!(Arc::ptr_eq(&old.get::<Part<0>>().unwrap(), &new.get().unwrap()));
    assert!(!Arc::ptr_eq(&scoped, &new.get().unwrap()));
    assert!(new.context::<Tenant>().is_some());
    assert_eq!(error_of(child_of(&new).child().build()).kind(), ErrorKind::TooDeep);

    let light = root.child().instance(Greeting("hi")).instance(7).build().unwrap();
    let light = light.rebuild().instance(Greeting("hey")).build().unwrap();
    assert_eq!((light.get_all::<Greeting>().unwrap().len(), *light.get::<i32>().unwrap()), (1, 7));
}

#[test]
fn a_removed_instance_is_not_carried_into_later_generations() {
    let token = Arc::new(Greeting("hello"));
    let old = Container::builder().instance_as(Arc::clone(&token)).build().unwrap();
    let new = old.rebuild().remove::<Greeting>().build().unwrap().rebuild().build().unwrap();
    drop(old);
    assert!(new.get_optional::<Greeting>().unwrap().is_none());
    assert_eq!(Arc::strong_count(&token), 1);
}

/// A pool, and a repository on it that reads the greeting.
fn hooked(log: &Log) -> Builder {
    let repository = Registration::from_fn(|_: Arc<Part<0>>, _: Arc<Greeting>| Arc::new(Part::<1>));
    let builder =
        log.builder().instance(Greeting("hello")).add(part::<0>().singleton().close(log.hook("pool")));
    builder.add(repository.singleton().close(log.hook("repository")))
}

#[test]
fn a_shared_singleton_is_closed_by_the_last_generation_in_either_order() {
    for is_old_last in [false, true] {
        let log = Log::default();
        let old = started(hooked(&log));
        let new = started(old.rebuild().instance(Greeting("bonjour")));
        let (first, last) = if is_old_last { (new, old) } else { (old, new) };
        first.close(Outcome::Failure).unwrap();
        assert_eq!(log.take(), ["repository Failure"]);
        last.get::<Part<0>>().unwrap();
        last.close(Outcome::Success).unwrap();
        drop((first, last));
        assert_eq!(log.take(), ["repository Success", "pool Success"]);
    }
}

#[test]
fn a_shared_singleton_outlasts_the_async_hook_of_a_retired_one_that_uses_it() {
    let (log, background) = (Log::default(), Background::default());
    let user = Registration::from_fn(|_: Arc<Part<0>>| Arc::new(Part::<2>)).singleton();
    let old = started(
        hooked(&log).add(log.closed_after(&Gate::opened(), "user", user)).spawner(background.spawner()),
    );
    let new = old.rebuild().remove::<Part<2>>().remove::<Part<1>>().build().unwrap();
    drop(old);
    assert_eq!(error_of(new.close(Outcome::Success)).kind(), ErrorKind::NeedsAsync);
    assert_eq!(log.take(), NOTHING);
    block_on(new.close_async(Outcome::Success)).unwrap();
    assert_eq!(log.take(), ["user Dropped", "repository Dropped", "pool Success"]);
    background.run();
    assert_eq!(log.take(), NOTHING);
}

#[test]
fn a_sync_close_refuses_an_async_hook_also_while_it_is_shared() {
    let log = Log::default();
    let old = started(log.builder().add(log.closed_after(&Gate::opened(), "pool", part::<0>().singleton())));
    let new = old.rebuild().build().unwrap();
    assert_eq!(error_of(old.close(Outcome::Success)).kind(), ErrorKind::NeedsAsync);
    assert_eq!(reports_of(|| drop(old)), NOTHING);
    block_on(new.close_async(Outcome::Success)).unwrap();
    assert_eq!(log.take(), ["pool Success"]);
}

#[test]
fn nothing_of_a_closed_generation_is_shared() {
    let log = Log::default();
    let old = started(hooked(&log));
    let (pool, builder) = (old.get::<Part<0>>().unwrap(), old.rebuild());
    old.close(Outcome::Success).unwrap();
    assert!(!Arc::ptr_eq(&pool, &builder.build().unwrap().get().unwrap()));
}

#[test]
fn a_failed_or_abandoned_generation_changes_nothing() {
    let log = Log::default();
    let old = started(hooked(&log));
    assert_eq!(error_of(old.rebuild().remove::<Greeting>().build()).kind(), ErrorKind::NotFound);
    drop((old.rebuild(), old.rebuild().build()));
    assert_eq!(log.take(), NOTHING);
    old.close(Outcome::Success).unwrap();
    assert_eq!(log.take(), ["repository Success", "pool Success"]);
}
