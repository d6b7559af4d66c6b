//! An object closes before what it uses, also through handles and decorators.

use std::sync::Arc;

use container::{
    Builder, Container, ErrorKind, Inner, Lazy, Lifetime, Outcome, PerChild, Provider, Registration,
    Supplier, WeakContainer,
};

use crate::support::*;

struct Holder<H>(H);

const KEPT: [Lifetime; 2] = [Lifetime::Scoped, Lifetime::Singleton];

fn holder<H: container::Dependency + Send + Sync>() -> Registration<Holder<H>> {
    Registration::from_fn(|handle: H| Arc::new(Holder(handle)))
}

/// A child that has the registrations itself, so that it closes singletons and scoped objects alike.
fn child(register: impl FnOnce(Builder) -> Builder) -> Container {
    register(Container::empty().child()).build().unwrap()
}

fn closes_before_its_target<H: container::Dependency + Send + Sync>(use_it: fn(&H)) {
    for lifetime in KEPT {
        let log = Log::default();
        let app = child(|it| {
            it.add(holder::<H>().lifetime(lifetime).close(log.hook("holder")))
                .add(part::<0>().lifetime(lifetime).close(log.hook("target")))
        });
        use_it(&app.get::<Holder<H>>().unwrap().0);
        app.close(Outcome::Success).unwrap();
        assert_eq!(log.take(), ["holder Success", "target Success"], "{lifetime:?}");
    }
}

#[test]
fn every_handle_orders_its_holder_first() {
    closes_before_its_target::<Lazy<Part<0>>>(|it| drop(it.get().unwrap()));
    closes_before_its_target::<Provider<Part<0>>>(|it| drop(it.get().unwrap()));
    closes_before_its_target::<Vec<Supplier<Part<0>>>>(|it| drop(it[0].get().unwrap()));
    closes_before_its_target::<WeakContainer>(|it| drop(it.upgrade().unwrap().get::<Part<0>>().unwrap()));
}

#[test]
fn a_handle_to_the_container_that_was_never_used_changes_nothing() {
    let log = Log::default();
    let app = child(|it| {
        it.add(holder::<WeakContainer>().scoped().close(log.hook("older")))
            .add(part::<0>().scoped().close(log.hook("newer")))
    });
    app.call(|_: Arc<Holder<WeakContainer>>, _: Arc<Part<0>>| ()).unwrap();
    app.close(Outcome::Success).unwrap();
    assert_eq!(log.take(), ["newer Success", "older Success"]);
}

#[test]
fn the_users_of_a_holder_and_the_dependencies_of_its_target_keep_their_places() {
    type Outbox = Holder<Lazy<Part<1>>>;
    for lifetime in KEPT {
        let log = Log::default();
        let app = child(|it| {
            it.add(holder::<Arc<Outbox>>().lifetime(lifetime).close(log.hook("service")))
                .add(holder::<Lazy<Part<1>>>().lifetime(lifetime))
                .add(Registration::from_fn(|_: Arc<Part<2>>| Arc::new(Part::<1>)))
                .add(
                    Registration::from_fn(|_: Arc<Part<3>>| Arc::new(Part::<2>))
                        .lifetime(lifetime)
                        .close(log.hook("transaction")),
                )
                .add(part::<3>().lifetime(lifetime).close(log.hook("pool")))
                .add(part::<4>().lifetime(lifetime).close(log.hook("unrelated")))
        });
        // The outbox is cached by the time the service is built from it.
        app.get::<Outbox>().unwrap();
        app.get::<Holder<Arc<Outbox>>>().unwrap().0.0.get().unwrap();
        app.get::<Part<4>>().unwrap();
        app.close(Outcome::Success).unwrap();
        assert_eq!(
            log.take(),
            ["unrelated Success", "service Success", "transaction Success", "pool Success"]
        );
    }
}

#[test]
fn a_provider_uses_what_it_builds_with_props() {
    #[derive(container::Injectable)]
    #[injectable(manual)]
    struct Report(#[inject(default)] u8, Option<Arc<Part<0>>>);

    let behind_an_instance = |it: Builder| it.register::<Report>().instance(Report(0, None));
    let never_cached = |it: Builder| it.add(Registration::of::<Report>().singleton());
    for register in [behind_an_instance, never_cached] {
        let log = Log::default();
        let app = child(|it| {
            register(it)
                .add(holder::<Provider<Report>>().singleton().close(log.hook("holder")))
                .add(part::<0>().singleton().close(log.hook("pool")))
        });
        let reports = app.get::<Holder<Provider<Report>>>().unwrap();
        let report = reports.0.get_with(container::props! { 0: 7 }).unwrap();
        assert!(report.0 == 7 && report.1.is_some());
        app.close(Outcome::Success).unwrap();
        assert_eq!(log.take(), ["holder Success", "pool Success"]);
    }
}

#[test]
fn a_provider_may_lead_to_an_unbuilt_singleton_that_provides_itself() {
    struct Tree(#[expect(dead_code, reason = "it is only held")] Provider<Tree>);
    let log = Log::default();
    let app = child(|it| {
        it.add(Registration::from_fn(|branches| Arc::new(Tree(branches))).singleton())
            .add(holder::<Provider<Tree>>().singleton().close(log.hook("older")))
            .add(part::<0>().singleton().close(log.hook("newer")))
    });
    app.call(|_: Arc<Holder<Provider<Tree>>>, _: Arc<Part<0>>| ()).unwrap();
    app.close(Outcome::Success).unwrap();
    assert_eq!(log.take(), ["newer Success", "older Success"]);
}

#[test]
fn the_targets_of_one_holder_close_newest_first() {
    struct Outbox(Lazy<Part<0>>, Lazy<Part<1>>);
    let log = Log::default();
    let app = child(|it| {
        it.add(Registration::from_fn(|a, b| Arc::new(Outbox(a, b))).scoped().close(log.hook("holder")))
            .add(part::<0>().scoped().close(log.hook("newer")))
            .add(part::<1>().scoped().close(log.hook("older")))
    });
    let outbox = app.get::<Outbox>().unwrap();
    drop((outbox.1.get().unwrap(), outbox.0.get().unwrap()));
    app.close(Outcome::Success).unwrap();
    assert_eq!(log.take(), ["holder Success", "newer Success", "older Success"]);
}

#[test]
fn a_childs_singleton_outlasts_the_scoped_target_that_is_built_from_it() {
    let declared = || Registration::from_fn(|_: Arc<Part<1>>| Arc::new(Part::<0>));
    let by_hand = || Registration::factory(|it| Ok(it.get::<Part<1>>().map(|_| Arc::new(Part::<0>))?));
    for (is_by_hand, is_wrapped) in [(false, false), (false, true), (true, false), (true, true)] {
        let (log, target) = (Log::default(), if is_by_hand { by_hand() } else { declared() });
        let app = child(|it| {
            let it = it
                .add(holder::<Lazy<Part<0>>>().scoped().close(log.hook("holder")))
                .add(part::<1>().singleton().close(log.hook("pool")));
            if is_wrapped {
                it.add(target).add(hooked_wrapper::<Part<0>>(&log))
            } else {
                it.add(target.scoped().close(log.hook("target")))
            }
        });
        app.get::<Holder<Lazy<Part<0>>>>().unwrap().0.get().unwrap();
        app.close(Outcome::Success).unwrap();
        let target = if is_wrapped { "wrapper Success" } else { "target Success" };
        assert_eq!(log.take(), ["holder Success", target, "pool Success"]);
    }
}

#[test]
fn a_scoped_object_closes_before_the_target_of_its_singletons_handle() {
    type Outbox = Holder<Lazy<Part<0>>>;
    let log = Log::default();
    let app = child(|it| {
        it.add(holder::<Arc<Outbox>>().scoped().close(log.hook("service")))
            .add(holder::<Lazy<Part<0>>>().singleton())
            .add(part::<0>().singleton().close(log.hook("target")))
    });
    app.get::<Holder<Arc<Outbox>>>().unwrap().0.0.get().unwrap();
    app.close(Outcome::Success).unwrap();
    assert_eq!(log.take(), ["service Success", "target Success"]);
}

#[test]
fn a_holder_that_fails_keeps_its_target_from_committing() {
    let log = Log::default();
    let app = child(|it| {
        it.add(holder::<Lazy<Part<0>>>().scoped().close(|_, _| Err("cannot flush")))
            .add(part::<0>().scoped().close(log.hook("transaction")))
    });
    app.get::<Holder<Lazy<Part<0>>>>().unwrap().0.get().unwrap();
    assert_eq!(error_of(app.close(Outcome::Success)).kind(), ErrorKind::Close);
    assert_eq!(log.take(), ["transaction Failure"]);
}

#[test]
fn a_cycle_through_a_handle_closes_newest_first_and_before_what_it_uses() {
    struct First(Lazy<Second>, Lazy<Part<0>>);
    struct Second;
    let log = Log::default();
    let app = child(|it| {
        it.add(Registration::from_fn(|a, b| Arc::new(First(a, b))).singleton().close(log.hook("first")))
            .add(
                Registration::from_fn(|_: Arc<First>| Arc::new(Second)).singleton().close(log.hook("second")),
            )
            .add(part::<0>().singleton().close(log.hook("pool")))
    });
    let first = app.get::<First>().unwrap();
    drop((first.0.get().unwrap(), first.1.get().unwrap()));
    app.close(Outcome::Success).unwrap();
    assert_eq!(log.take(), ["second Success", "first Success", "pool Success"]);
}

fn closes_after_its_holder<H: container::Dependency + Send + Sync>(use_it: fn(&H)) {
    let log = Log::default();
    let app = child(|it| {
        it.add(holder::<Lazy<Holder<H>>>().singleton().close(log.hook("holder")))
            .add(holder::<H>().singleton().close(log.hook("target")))
            .add(Registration::factory(|it| Ok(it.get::<Part<1>>().map(|_| Arc::new(Part::<0>))?)))
            .add(part::<1>().singleton().close(log.hook("pool")))
    });
    use_it(&app.get::<Holder<Lazy<Holder<H>>>>().unwrap().0.get().unwrap().0);
    app.close(Outcome::Success).unwrap();
    assert_eq!(log.take(), ["holder Success", "target Success", "pool Success"]);
}

#[test]
fn a_target_that_can_look_up_anything_still_closes_after_its_holder() {
    closes_after_its_holder::<Provider<Part<0>>>(|it| drop(it.get().unwrap()));
    closes_after_its_holder::<WeakContainer>(|it| drop(it.upgrade().unwrap().get::<Part<0>>().unwrap()));
}

#[test]
fn a_wrapper_closes_before_the_object_inside_and_before_its_handles() {
    type Outbox = Holder<Lazy<Part<0>>>;
    for lifetime in [Lifetime::Transient, Lifetime::Scoped, Lifetime::Singleton] {
        let log = Log::default();
        let kept = if lifetime == Lifetime::Transient { Lifetime::Scoped } else { lifetime };
        let wrapper = Registration::from_fn(|Inner(inner): Inner<Outbox>| Arc::new(Holder(inner.0.clone())));
        let app = child(|it| {
            it.add(holder::<Lazy<Part<0>>>().lifetime(lifetime))
                .add(wrapper.decorates::<Outbox>(|it| it).close(log.hook("wrapper")))
                .add(part::<0>().lifetime(kept).close(log.hook("target")))
        });
        app.get::<Outbox>().unwrap().0.get().unwrap();
        app.close(Outcome::Success).unwrap();
        assert_eq!(log.take(), ["wrapper Success", "target Success"], "{lifetime:?}");
    }
}

fn hooked_wrapper<K: Send + Sync + 'static>(log: &Log) -> Registration<K> {
    Registration::from_fn(|Inner(inner): Inner<K>| inner).decorates::<K>(|it| it).close(log.hook("wrapper"))
}

#[test]
fn a_wrapper_does_not_use_what_another_context_has_built() {
    #[derive(container::Context)]
    struct Row;

    let log = Log::default();
    let app = child(|it| {
        it.add(holder::<Arc<Part<0>>>())
            .add(hooked_wrapper::<Holder<Arc<Part<0>>>>(&log))
            .add(part::<0>().scoped().close(log.hook("plain")))
            .add(part::<0>().context::<Row>().scoped().close(log.hook("row")))
    });
    app.get::<Holder<Arc<Part<0>>>>().unwrap();
    app.with_context(Row).get::<Part<0>>().unwrap();
    app.close(Outcome::Success).unwrap();
    assert_eq!(log.take(), ["row Success", "wrapper Success", "plain Success"]);
}

#[test]
fn a_wrapper_uses_what_a_factory_has_put_into_the_transient_inside() {
    type Outbox = Holder<Lazy<Part<0>>>;
    for is_async in [false, true] {
        let log = Log::default();
        let mailer = if is_async {
            Registration::factory_async(|it| {
                Box::pin(async move { Ok(Arc::new(Holder(it.get::<Outbox>()?))) })
            })
        } else {
            Registration::factory(|it| Ok(Arc::new(Holder(it.get::<Outbox>()?))))
        };
        let app = child(|it| {
            it.add(mailer)
                .add(hooked_wrapper::<Holder<Arc<Outbox>>>(&log))
                .add(holder::<Lazy<Part<0>>>().scoped())
                .add(part::<0>().scoped().close(log.hook("target")))
        });
        block_on(app.get_async::<Holder<Arc<Outbox>>>()).unwrap().0.0.get().unwrap();
        app.close(Outcome::Success).unwrap();
        assert_eq!(log.take(), ["wrapper Success", "target Success"]);
    }
}

#[test]
fn each_wrapper_of_a_transient_has_its_own_hook_even_if_it_drops_the_transient() {
    let log = Log::default();
    let wrapper =
        Registration::from_fn(|_: Inner<Part<0>>| Arc::new(Part::<0>)).decorates::<Part<0>>(|it| it);
    let app = child(|it| it.add(part::<0>()).add(wrapper.close(log.hook("wrapper"))));
    (0..3).for_each(|_| drop(app.get::<Part<0>>().unwrap()));
    app.close(Outcome::Success).unwrap();
    assert_eq!(log.take(), ["wrapper Success"; 3]);
}

/// Looks `Part<0>` up without declaring it.
struct Undeclared;

impl container::Dependency for Undeclared {
    fn declare(_: &mut container::Needs) {}

    fn resolve(resolver: &container::Resolver) -> container::Result<Self> {
        resolver.get::<Part<0>>().map(|_| Self)
    }
}

#[test]
fn an_object_closes_before_what_a_field_looks_up_without_declaring_it() {
    type Outer = Holder<Lazy<Holder<Undeclared>>>;
    let outer = |log: &Log| holder::<Lazy<Holder<Undeclared>>>().scoped().close(log.hook("outer"));
    for lifetime in KEPT {
        let log = Log::default();
        let used = || part::<0>().lifetime(lifetime).close(log.hook("used"));

        let cached = holder::<Undeclared>().scoped().close(log.hook("user"));
        let app = child(|it| it.add(outer(&log)).add(cached).add(used()));
        app.get::<Outer>().unwrap().0.get().unwrap();
        app.close(Outcome::Success).unwrap();
        assert_eq!(log.take(), ["outer Success", "user Success", "used Success"], "{lifetime:?}");

        let app = child(|it| it.add(outer(&log)).add(holder::<Undeclared>()).add(used()));
        app.get::<Outer>().unwrap().0.get().unwrap();
        app.close(Outcome::Success).unwrap();
        assert_eq!(log.take(), ["outer Success", "used Success"], "{lifetime:?}");
    }
}

#[test]
fn a_use_that_is_assumed_of_a_factory_does_not_undo_a_known_one() {
    type User = Holder<Lazy<Part<0>>>;
    let log = Log::default();
    let app = child(|it| {
        it.add(holder::<PerChild<User>>().singleton())
            .add(holder::<Lazy<Part<0>>>().scoped().close(log.hook("user")))
            .add(Registration::factory(|_| Ok(Arc::new(Part::<0>))).scoped().close(log.hook("target")))
    });
    app.get::<Holder<PerChild<User>>>().unwrap();
    app.get::<User>().unwrap().0.get().unwrap();
    app.close(Outcome::Success).unwrap();
    assert_eq!(log.take(), ["user Success", "target Success"]);
}

#[test]
fn a_worker_closes_before_the_singletons_that_its_children_use() {
    type Worker = Holder<PerChild<Part<1>>>;
    let log = Log::default();
    let app = Container::builder()
        .add(holder::<PerChild<Part<1>>>().singleton().close(log.hook("worker")))
        .add(Registration::from_fn(|_: Arc<Part<0>>| Arc::new(Part::<1>)).scoped())
        .add(part::<0>().singleton().close(log.hook("pool")))
        .build()
        .unwrap();
    app.get::<Worker>().unwrap().0.run(|_| container::Result::<_>::Ok(())).unwrap();
    app.close(Outcome::Success).unwrap();
    assert_eq!(log.take(), ["worker Success", "pool Success"]);
}

#[test]
fn the_order_holds_among_more_objects_than_a_cache_has_bits_for() {
    let log = Log::default();
    let filler = |number: usize| part::<9>().name(number.to_string()).scoped();
    let app = child(|it| {
        (0..100)
            .map(filler)
            .fold(it, Builder::add)
            .add(holder::<Arc<Holder<Lazy<Part<0>>>>>().scoped().close(log.hook("service")))
            .add(holder::<Lazy<Part<0>>>().scoped())
            .add(part::<0>().scoped().close(log.hook("target")))
    });
    assert_eq!(app.get_group::<Part<9>>().unwrap().len(), 100);
    app.get::<Holder<Arc<Holder<Lazy<Part<0>>>>>>().unwrap().0.0.get().unwrap();
    app.close(Outcome::Success).unwrap();
    assert_eq!(log.take(), ["service Success", "target Success"]);
}

#[test]
fn a_long_chain_of_singletons_is_dropped_without_recursion() {
    struct Stage(#[expect(dead_code, reason = "it is only held")] Option<Arc<Stage>>);
    let stage = |number: usize| {
        let below = number.checked_sub(1).map(|below| below.to_string());
        let make = Registration::factory(move |it| {
            Ok(Arc::new(Stage(below.as_ref().map(|name| it.get_named(name)).transpose()?)))
        });
        make.name(number.to_string()).singleton()
    };
    let app = (0..5_000).map(stage).fold(Container::builder(), Builder::add).build().unwrap();
    app.start().unwrap();
    let first = Arc::downgrade(&app.get_named::<Stage>("0").unwrap());
    std::thread::Builder::new().stack_size(128 << 10).spawn(|| drop(app)).unwrap().join().unwrap();
    assert_eq!(first.strong_count(), 0);
}
