//! Listing registrations without building them.

use std::sync::Arc;

use container::{
    Builder, Container, Context, ErrorKind, Injectable, Inner, Lifetime, Lint, Registration, Supplier,
    injectable, props,
};

use crate::support::*;

struct Check(String);
struct Minutes(u32);

fn check(label: &'static str) -> Registration<Check> {
    Registration::from_fn(move |log: Arc<Log>| {
        log.note(label);
        Arc::new(Check(label.into()))
    })
}

fn labels(suppliers: &[Supplier<Check>]) -> Vec<String> {
    suppliers.iter().map(|supplier| supplier.get().unwrap().0.clone()).collect()
}

#[derive(Context)]
struct Night;

#[test]
fn the_list_has_every_unnamed_match_and_the_best_under_each_name_and_builds_nothing() {
    let log = Log::default();
    let app = log
        .builder()
        .add(check("last").priority(1))
        .add(check("outranked").name("db"))
        .add(check("db").name("db").meta(Minutes(5)))
        .add(check("disk").singleton())
        .add(check("never").when(|_| Ok(false)))
        .add(check("nightly").context::<Night>())
        .add(check("cache").name("cache"))
        .build()
        .unwrap();
    let child = app.child().context(Night).add(check("own cache").name("cache")).build().unwrap();
    let (in_root, in_child) = (app.suppliers::<Check>().unwrap(), child.suppliers::<Check>().unwrap());
    assert_eq!(
        in_root.iter().map(Supplier::name).collect::<Vec<_>>(),
        [Some("db"), None, Some("cache"), None]
    );
    assert_eq!(
        in_root.iter().map(|it| it.meta::<Minutes>().map(|it| it.0)).collect::<Vec<_>>(),
        [Some(5), None, None, None]
    );
    assert_eq!(in_root[1].info().lifetime(), Some(Lifetime::Singleton));
    assert_eq!(log.take(), NOTHING);
    assert_eq!(labels(&in_root), ["db", "disk", "cache", "last"]);
    assert_eq!(labels(&in_child), ["db", "disk", "nightly", "last", "own cache"]);
    assert!(Arc::ptr_eq(&in_root[1].get().unwrap(), &in_child[1].get().unwrap()));

    drop((app, child));
    assert_eq!(
        (error_of(in_root[0].get()).kind(), in_root[0].info().name()),
        (ErrorKind::Closed, Some("db"))
    );
}

#[test]
fn listing_allocates_only_the_list() {
    let member =
        |number: usize| check("").kind::<dyn Send + Sync>(|it| it).meta(Minutes(1)).name(number.to_string());
    let app =
        (0..100).map(member).fold(Log::default().builder(), Builder::add).add(check("")).build().unwrap();
    let counted = allocation_counter::measure(|| assert_eq!(app.suppliers::<Check>().unwrap().len(), 101));
    assert_eq!(counted.count_total, 1);
}

#[injectable(manual, id = Composite)]
fn composite(parts: Vec<Supplier<Check>>) -> Check {
    Check(labels(&parts).join("+"))
}

#[test]
fn a_composite_is_left_out_of_its_own_list() {
    for lifetime in [Lifetime::Transient, Lifetime::Singleton] {
        let by_hand = Registration::factory(|it| Ok(Arc::new(Check(labels(&it.suppliers()?).join("+")))));
        for composite in [Registration::of::<Composite>(), by_hand] {
            let app = Log::default()
                .builder()
                .add(check("a"))
                .add(check("b").name("b"))
                .add(composite.lifetime(lifetime));
            assert_eq!(app.build().unwrap().get::<Check>().unwrap().0, "a+b");
        }
    }
}

#[derive(Injectable)]
#[injectable(singleton)]
struct Dispatcher(Vec<Supplier<Check>>);

#[test]
fn a_singleton_dispatches_to_scoped_suppliers_through_a_child() {
    let scoped = Registration::from_fn(|user: Arc<&'static str>| Arc::new(Check(user.to_string()))).scoped();
    let app = Container::builder()
        .deny(Lint::All)
        .input::<&str>()
        .add(scoped)
        .register::<Dispatcher>()
        .build()
        .unwrap();
    let supplier = app.get::<Dispatcher>().unwrap().0[0].clone();
    let shouting =
        Registration::from_fn(|Inner(check): Inner<Check>| Arc::new(Check(check.0.to_uppercase())));
    let (ann, bo) =
        (app.child().instance("Ann"), app.child().instance("Bo").add(shouting.decorates::<Check>(|it| it)));
    let (ann, bo) = (ann.build().unwrap(), bo.build().unwrap());
    assert!(Arc::ptr_eq(&supplier.get_in(&ann).unwrap(), &ann.get().unwrap()));
    assert_eq!(supplier.get_in(&bo).unwrap().0, "BO");

    assert_mentions(&error_of(supplier.get()), &["scoped", "get_in"]);
    let next = app.rebuild().build().unwrap();
    assert_eq!(error_of(supplier.get_in(&child_of(&next))).kind(), ErrorKind::OutsideScope);
    let relisted = &next.get::<Dispatcher>().unwrap().0[0];
    assert_eq!(relisted.get_in(&next.child().instance("Cy").build().unwrap()).unwrap().0, "Cy");
}

#[injectable(manual, id = Labelled)]
async fn labelled(#[inject(default = "plain")] label: String) -> Check {
    Check(label)
}

#[test]
fn suppliers_take_props_and_await_their_parts_and_their_predicates() {
    let flagged = Registration::of::<Labelled>().when(|it| it.get::<Part<0>>().map(|_| true));
    let app = Log::default()
        .builder()
        .add(gated::<0>(&Gate::opened()))
        .add(flagged)
        .instance(Check("ready".into()));
    let app = app.register::<Dispatcher>().build().unwrap();
    let dispatcher = block_on(app.get_async::<Dispatcher>()).unwrap();
    let [built, ready] = &dispatcher.0[..] else { panic!("{:?}", dispatcher.0) };
    assert_eq!(error_of(built.get()).kind(), ErrorKind::NeedsAsync);
    assert_eq!(block_on(built.get_async()).unwrap().0, "plain");
    assert_eq!(block_on(built.get_in_async(&child_of(&app))).unwrap().0, "plain");
    assert_eq!(block_on(built.get_with_async(props! { label: "passed" })).unwrap().0, "passed");
    assert_mentions(&error_of(ready.get_with(props! { label: "passed" })), &["instance", "props"]);
}

#[test]
fn lookups_by_name_can_be_optional_or_give_a_list() {
    let app =
        Log::default().builder().add(check("old").name("db")).add(check("new").name("db")).build().unwrap();
    assert_eq!(app.get_optional_named::<Check>("db").unwrap().unwrap().0, "new");
    assert!(block_on(app.get_optional_named_async::<Check>("other")).unwrap().is_none());
    assert_eq!(
        allocation_counter::measure(|| assert!(app.get_optional_named::<Check>("other").unwrap().is_none()))
            .count_total,
        0
    );
    for all in [app.get_all_named::<Check>("db"), block_on(app.get_all_named_async::<Check>("db"))] {
        assert_eq!(all.unwrap().iter().map(|check| &*check.0).collect::<Vec<_>>(), ["old", "new"]);
    }
}

#[test]
fn get_in_follows_what_the_child_has_done_to_the_supplier() {
    struct Real;
    let real = |label| check(label).id::<Real>();
    let log = Log::default();
    let app =
        log.builder().add(real("real")).add(check("other")).add(check("named").name("a")).build().unwrap();
    let suppliers = app.suppliers::<Check>().unwrap();
    let labels_in = |child: container::Builder| {
        let child = child.build().unwrap();
        let label = |got: container::Result<Arc<Check>>| match got {
            Ok(check) => check.0.clone(),
            Err(error) => format!("{:?}", error.kind()),
        };
        let labels: Vec<_> = suppliers.iter().map(|it| label(it.get_in(&child))).collect();
        let awaited: Vec<_> = suppliers.iter().map(|it| label(block_on(it.get_in_async(&child)))).collect();
        assert_eq!(labels, awaited);
        labels
    };
    let fake = || Arc::new(Check("fake".into()));
    assert_eq!(labels_in(app.child().replace(fake()).replace_named("a", fake())), ["fake"; 3]);
    assert!(log.take().is_empty());
    assert_eq!(labels_in(app.child().add(real("own"))), ["own", "other", "named"]);
    assert_eq!(
        labels_in(app.child().add(check("extra")).instance(Check("given".into()))),
        ["real", "other", "named"]
    );
    assert_eq!(labels_in(app.child().remove::<Real>()), ["NotFound", "other", "named"]);

    let child = app.child().remove::<Real>().build().unwrap();
    assert_mentions(&error_of(suppliers[0].get_in(&child)), &["child.suppliers()"]);
    assert_eq!(labels(&child.suppliers().unwrap()), ["other", "named"]);
}

/// The checks under one name, and the best under another.
struct ByName(Vec<Arc<Check>>, Option<Arc<Check>>);

impl container::Dependency for ByName {
    fn declare(needs: &mut container::Needs) {
        needs.get_all_named::<Check>("db");
        needs.get_optional_named::<Check>("cache");
    }

    fn resolve(resolver: &container::Resolver) -> container::Result<Self> {
        Ok(Self(resolver.get_all_named("db")?, resolver.get_optional_named("cache")?))
    }
}

#[test]
fn declared_lookups_by_name_are_checked_and_awaited() {
    let holder = || Container::builder().add(Registration::from_fn(|by_name: ByName| Arc::new(by_name)));
    let empty = holder().build().unwrap().get::<ByName>().unwrap();
    assert!(empty.0.is_empty() && empty.1.is_none());

    for name in ["db", "cache"] {
        let scoped = Registration::from_fn(|| Arc::new(Check(String::new()))).name(name).scoped();
        let singleton = Registration::from_fn(|_: Arc<ByName>| Arc::new(())).singleton();
        assert_eq!(error_of(holder().add(scoped).add(singleton).build()).kind(), ErrorKind::Captive);
    }
    let awaited = |name| Registration::from_fn_async(async || Arc::new(Check(String::new()))).name(name);
    let app = holder().add(awaited("db")).add(awaited("db")).add(awaited("cache")).build().unwrap();
    let full = block_on(app.get_async::<ByName>()).unwrap();
    assert!(full.0.len() == 2 && full.1.is_some());
}

#[test]
fn a_singletons_supplier_may_not_list_an_input_even_after_a_child_has() {
    #[derive(Injectable)]
    #[injectable(manual)]
    struct Basket(Vec<Arc<Part<0>>>);

    let holder = Registration::from_fn(|baskets: Vec<Supplier<Basket>>| Arc::new(baskets));
    let builder = Container::builder().input::<Part<0>>().register::<Basket>();
    let app = builder.add(holder.singleton()).build().unwrap();
    let baskets = app.get::<Vec<Supplier<Basket>>>().unwrap();
    assert_eq!(error_of(baskets[0].get()).kind(), ErrorKind::Captive);
    assert!(baskets[0].get_in(&child_of(&app)).unwrap().0.is_empty());
    assert_eq!(error_of(baskets[0].get()).kind(), ErrorKind::Captive);
}
