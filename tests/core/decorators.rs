//! Wrapping: of what, in which order, and for how long.

use std::sync::Arc;

use container::{Container, ErrorKind, Injectable, Inner, Lifetime, Registration, Result, props};

use crate::support::*;

macro_rules! decorator {
    ($name:ident $(, $($option:tt)*)?) => {
        #[derive(Injectable)]
        #[injectable(decorates = dyn Service $(, $($option)*)?)]
        struct $name(#[inject(inner)] Arc<dyn Service>);

        impl Service for $name {
            fn label(&self) -> String {
                format!("{}({})", stringify!($name), self.0.label())
            }
        }
    };
}

decorator!(Log);
decorator!(Retry);
decorator!(Auth, over = Log);
decorator!(Cache, under = Retry);

#[track_caller]
fn wrapper(name: &'static str) -> Registration<dyn Service> {
    Registration::from_fn(move |Inner(inner): Inner<dyn Service>| {
        service(format!("{name}({})", inner.label()))
    })
    .decorates::<dyn Service>(|it| it)
}

/// A decorator that needs the request's session.
#[track_caller]
fn audited() -> Registration<dyn Service> {
    Registration::from_fn(|Inner(inner): Inner<dyn Service>, _: Arc<Session>| inner)
        .decorates::<dyn Service>(|it| it)
}

fn store() -> container::Builder {
    Container::builder().add(built("store"))
}

#[test]
fn a_decorator_wraps_whichever_wins_and_each_member_of_a_list() -> Result<()> {
    let app = store().register::<Log>().add(built("later")).build()?;
    assert_eq!(winner(&app), "Log(later)");
    let request = app.child().instance_as(service("fake")).build()?;
    assert_eq!(winner(&request), "Log(fake)");
    assert_eq!(list(&request), ["Log(store)", "Log(later)", "Log(fake)"]);
    Ok(())
}

#[test]
fn a_decorator_supplies_nothing_and_leaves_other_kinds_alone() -> Result<()> {
    let alone = Container::builder().register::<Log>().build()?;
    assert!(alone.get_optional::<dyn Service>()?.is_none() && alone.get_optional::<Log>()?.is_none());

    let own = Registration::instance(Arc::new(Labelled("store".into()))).kind::<dyn Service>(|it| it);
    let child = alone.child().add(own).build()?;
    assert_eq!([child.get::<Labelled>()?.label(), winner(&child)], ["store", "Log(store)"]);
    Ok(())
}

#[test]
fn later_decorators_are_further_out_unless_told_otherwise() -> Result<()> {
    assert_eq!(winner(&store().register::<Log>().register::<Retry>().build()?), "Retry(Log(store))");
    assert_eq!(winner(&store().register::<Auth>().register::<Log>().build()?), "Auth(Log(store))");
    assert_eq!(winner(&store().register::<Retry>().register::<Cache>().build()?), "Retry(Cache(store))");
    assert_eq!(winner(&store().register::<Auth>().register::<Cache>().build()?), "Cache(Auth(store))");
    Ok(())
}

#[test]
fn order_holds_across_containers_and_for_closures() -> Result<()> {
    struct Timing;
    let app = store().register::<Retry>().add(wrapper("timing").id::<Timing>()).build()?;
    let child =
        app.child().register::<Cache>().register::<Log>().add(wrapper("meter").under::<Timing>()).build()?;
    assert_eq!(winner(&child), "Log(timing(meter(Retry(Cache(store)))))");
    assert_eq!(winner(&app), "timing(Retry(store))");
    Ok(())
}

#[test]
fn an_order_that_contradicts_itself_names_those_to_blame() -> Result<()> {
    decorator!(Hen, over = Egg);
    decorator!(Egg, over = Hen);
    decorator!(Bystander, over = Egg);

    let tangled = || store().register::<Hen>().register::<Bystander>().register::<Egg>();
    let parts = ["contradicts itself", "`Hen`", at!("decorator!(Hen"), "`Egg`", at!("decorator!(Egg")];
    assert!(!fails(tangled().build(), ErrorKind::Cycle, &parts).to_string().contains("Bystander"));
    fails(tangled().build_unchecked()?.get::<dyn Service>(), ErrorKind::Cycle, &parts);
    fails(store().register::<Hen>().build()?.child().register::<Egg>().build(), ErrorKind::Cycle, &parts);
    Ok(())
}

#[test]
fn a_decorator_takes_a_context_a_predicate_and_a_name() -> Result<()> {
    let app = store()
        .add(built("archive").name("archive"))
        .add(wrapper("buyer").context::<dyn Buyer>())
        .add(wrapper("ann").when(|r| Ok(r.context::<Retail>().is_some_and(|it| it.0 == "Ann"))))
        .add(wrapper("named").name("archive"))
        .build()?;
    let ann = app.with_context(Retail("Ann"));
    let seen = [winner(&app), winner(&app.with_context(Retail("Bo"))), winner(&ann)];
    assert_eq!(seen, ["store", "buyer(store)", "ann(buyer(store))"]);
    assert_eq!(ann.get_named::<dyn Service>("archive")?.label(), "named(archive)");
    assert_eq!(ann.get_group::<dyn Service>()?.get("archive").unwrap().label(), "named(archive)");
    Ok(())
}

#[test]
fn a_wrapper_lives_as_long_as_what_it_wraps_unless_it_is_scoped() -> Result<()> {
    use Lifetime::{Scoped, Singleton, Transient};
    let table = [
        (Transient, Transient, [false, false]),
        (Transient, Scoped, [false, false]),
        (Scoped, Transient, [true, false]),
        (Singleton, Transient, [true, true]),
        (Singleton, Scoped, [true, false]),
    ];
    for (inner, outer, expected) in table {
        let app = Container::builder()
            .add(built("store").lifetime(inner))
            .add(wrapper("w").lifetime(outer))
            .build()?;
        let request = child_of(&app);
        let shared = [&request, &child_of(&app)].map(|other| share::<dyn Service>(&request, other));
        assert_eq!(shared, expected, "{outer:?} around {inner:?}");
    }
    Ok(())
}

#[test]
fn a_childs_wrapper_around_a_singleton_stays_in_that_child() -> Result<()> {
    let app = Container::builder().add(built("store").singleton()).build()?;
    let tenant = app.child().register::<Log>().build()?;
    assert_eq!([winner(&tenant), winner(&app), winner(&child_of(&app))], ["Log(store)", "store", "store"]);
    assert!(share::<dyn Service>(&tenant, &child_of(&tenant)));
    Ok(())
}

#[test]
fn a_wrapper_is_checked_for_request_state_by_how_long_it_lives() -> Result<()> {
    let with =
        |store, decorator| Container::builder().register::<Session>().add(store).add(decorator).build();
    let parts = ["the decorator", "`Session`", "mark the decorator `scoped`"];
    fails(with(built("store").singleton(), audited()), ErrorKind::Captive, &parts);
    fails(with(ready("store"), audited()), ErrorKind::Captive, &parts);
    assert_eq!(winner(&child_of(&with(built("store").singleton(), audited().scoped())?)), "store");

    let app = with(built("store"), audited())?;
    fails(app.child().instance_as(service("fake")).build(), ErrorKind::Captive, &parts);
    Ok(())
}

#[test]
fn a_decorator_for_one_context_is_not_checked_against_a_singleton_for_another() -> Result<()> {
    let with = |decorator| {
        store().register::<Session>().add(ready("kept").context::<Wholesale>()).add(decorator).build()
    };
    with(audited().context::<Retail>())?;
    fails(with(audited().context::<Exporter>()), ErrorKind::Captive, &["`Session`"]);
    Ok(())
}

#[test]
fn props_go_to_the_wrapped_object() -> Result<()> {
    #[derive(Injectable)]
    #[injectable(kind = dyn Service, singleton)]
    struct Title {
        #[inject(default = "plain")]
        text: String,
    }
    impl Service for Title {
        fn label(&self) -> String {
            self.text.clone()
        }
    }
    let app = Container::builder().register::<Title>().register::<Log>().build()?;
    assert_eq!(app.get_with::<dyn Service>(props! { text: "A" })?.label(), "Log(A)");
    assert_eq!(winner(&app), "Log(plain)");
    assert_eq!(app.get_with::<dyn Service>(props! { text: "B" })?.label(), "Log(B)");
    Ok(())
}

#[test]
fn a_decorator_is_removed_by_its_own_type_and_never_wraps_twice() -> Result<()> {
    let app = store().register::<Log>().register::<Retry>().build()?;
    assert_eq!(winner(&app.child().remove::<Log>().build()?), "Retry(store)");
    assert_eq!(winner(&app.child().register::<Log>().build()?), "Log(Retry(store))");
    assert_eq!(winner(&app.child().remove::<dyn Service>().add(built("new")).build()?), "Retry(Log(new))");
    Ok(())
}

#[test]
fn a_decorator_that_looks_up_its_own_kind_is_told_of_inner() {
    let confused = Registration::from_fn(|it: Arc<dyn Service>| it).decorates::<dyn Service>(|it| it);
    fails(store().add(confused).build(), ErrorKind::Cycle, &[at!("let confused"), "#[inject(inner)]"]);
}

#[test]
fn build_refuses_a_closure_that_takes_an_object_which_it_does_not_decorate() {
    let narrowing = || Registration::from_fn(|Inner(wide): Inner<u16>| Arc::new(*wide as u8));
    for registration in [narrowing(), narrowing().decorates::<u8>(|it| it)] {
        let error = Container::builder().add(registration).build().unwrap_err();
        assert_eq!(error.kind(), ErrorKind::WrongType);
        assert!(error.to_string().contains("there is no `u16` to wrap"), "{error}");
    }
}
