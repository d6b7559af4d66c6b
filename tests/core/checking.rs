//! What `build` refuses, what it warns of, and what it lets pass.

use std::sync::Arc;

use container::{Container, ErrorKind, Injectable, Registration, Result};

use crate::support::*;

#[derive(Injectable)]
struct Ping {
    _pong: Arc<Pong>,
}

#[derive(Injectable)]
struct Pong {
    _ping: Arc<Ping>,
}

#[derive(Injectable)]
struct Report {
    #[inject(name = "archive")]
    _archive: Arc<dyn Service>,
}

#[derive(Injectable)]
#[injectable(singleton)]
struct Cache {
    _session: Arc<Session>,
}

#[test]
fn build_reports_every_problem_at_once_and_runs_no_user_code() {
    let builder = || {
        Container::builder()
            .add(Registration::<u8>::from_fn(|| panic!("built")).singleton().when(|_| panic!("asked")))
            .register::<Report>()
            .register::<Ping>()
            .register::<Pong>()
            .register::<Session>()
            .register::<Cache>()
    };
    let error = fails(builder().build(), ErrorKind::NotFound, &["3 problems"]);
    let kinds: Vec<_> = error.problems().map(|problem| problem.kind()).collect();
    assert_eq!(kinds, [ErrorKind::NotFound, ErrorKind::Cycle, ErrorKind::Captive]);

    let request = child_of(&builder().build_unchecked().unwrap());
    fails(request.get::<Report>(), ErrorKind::NotFound, &["Report._archive"]);
    fails(request.get::<Ping>(), ErrorKind::Cycle, &["needs itself"]);
    fails(request.get::<Cache>(), ErrorKind::Captive, &["Cache._session"]);
}

#[test]
fn a_missing_name_is_reported_with_kind_and_name() {
    let result = Container::builder().add(built("main")).register::<Report>().build();
    fails(
        result,
        ErrorKind::NotFound,
        &["`dyn Service` named \"archive\"", at!("_archive: Arc"), "without a name"],
    );
}

#[test]
fn a_cycle_is_reported_once_with_each_field() {
    let result = Container::builder().register::<Ping>().register::<Pong>().build();
    let parts = ["`Ping` needs itself, through `Pong`", at!("_ping: Arc"), at!("_pong: Arc"), "`Lazy`"];
    assert_eq!(fails(result, ErrorKind::Cycle, &parts).problems().len(), 1);
    fails(Container::builder().register::<Ping>().build(), ErrorKind::Cycle, &["through `Pong`"]);
}

#[test]
fn a_store_that_needs_a_store_is_told_of_decorators() {
    #[derive(Injectable)]
    #[injectable(kind = dyn Service)]
    struct Caching {
        _store: Arc<dyn Service>,
    }
    services!(Caching);

    let result = Container::builder().add(built("disk")).register::<Caching>().build();
    fails(result, ErrorKind::Cycle, &["`Caching` needs itself", "decorates = dyn Service"]);
}

#[test]
fn a_diamond_is_no_cycle() -> Result<()> {
    #[derive(Injectable)]
    struct Settings;
    #[derive(Injectable)]
    struct Billing(#[allow(dead_code)] Arc<Settings>);
    #[derive(Injectable)]
    struct Shipping(#[allow(dead_code)] Arc<Settings>);

    let checkout =
        || Registration::from_fn(|_: Arc<Billing>, _: Arc<Shipping>, _: Arc<Settings>| service("checkout"));
    let by_hand = || Registration::factory(|_| Ok(Arc::new(Settings)));
    for settings in [Registration::of::<Settings>(), by_hand(), by_hand().scoped(), by_hand().singleton()] {
        let app =
            Container::builder().add(settings).register::<Billing>().register::<Shipping>().add(checkout());
        assert_eq!(winner(&child_of(&app.build()?)), "checkout");
    }
    Ok(())
}

/// A `u8` that needs a `u16` under `A`, and the reverse under `B`.
fn crossed<A: ?Sized + container::Context, B: ?Sized + container::Context>() -> Result<Container> {
    Container::builder()
        .instance(1_u8)
        .instance(1_u16)
        .add(Registration::from_fn(|_: Arc<u16>| Arc::new(2_u8)).context::<A>())
        .add(Registration::from_fn(|_: Arc<u8>| Arc::new(2_u16)).context::<B>())
        .build()
}

#[test]
fn a_cycle_counts_if_some_one_context_closes_it() {
    assert!(crossed::<Retail, Wholesale>().is_ok());
    fails(crossed::<Retail, Retail>(), ErrorKind::Cycle, &["when the context is a `Retail`"]);
    fails(crossed::<Exporter, dyn Buyer>(), ErrorKind::Cycle, &["when the context is", "`Exporter`"]);
}

#[test]
fn a_dependency_is_missing_only_if_no_context_can_supply_it() -> Result<()> {
    let with_user =
        |user: Registration<()>| Container::builder().add(built("x").context::<Retail>()).add(user).build();
    let user = || Registration::from_fn(|_: Arc<dyn Service>| Arc::new(()));
    with_user(user().context::<dyn Buyer>())?;
    fails(with_user(user().context::<Guest>()), ErrorKind::NotFound, &["only under the context `Retail`"]);

    let app = with_user(user())?;
    app.with_context(Retail("Ann")).get::<()>()?;
    fails(app.get::<()>(), ErrorKind::NotFound, &["there is no context", "`Retail`", "register a default"]);
    Ok(())
}

#[test]
fn require_checks_a_kind_that_only_code_asks_for() {
    let result = Container::builder().require::<dyn Service>().build();
    fails(result, ErrorKind::NotFound, &["`dyn Service`", at!("let result = Container::builder().require")]);
    assert!(Container::builder().require::<dyn Service>().add(built("later")).build().is_ok());
}

#[test]
fn an_instance_that_hides_a_later_registration_is_a_warning() -> Result<()> {
    let hiding = || Container::builder().add(ready("early")).add(built("late"));
    let app = hiding().build()?;
    let [warning] = app.warnings() else { panic!("{:?}", app.warnings()) };
    says(warning, &[at!("let hiding"), "hides", "remove::<dyn Service>()"]);
    assert_eq!(hiding().build_unchecked()?.warnings().len(), 1);
    fails(hiding().strict().build(), ErrorKind::Warning, &["hides"]);

    let strict = Container::builder().add(built("early")).add(ready("late")).strict().build()?;
    fails(strict.child().add(ready("early")).add(built("late")).build(), ErrorKind::Warning, &["hides"]);
    Ok(())
}

#[test]
fn an_instance_that_is_an_arc_of_a_registered_kind_is_a_warning() -> Result<()> {
    let fake = || Container::builder().instance(Arc::new(2_u8));
    let app = fake().instance(1_u8).build()?;
    let [warning] = app.warnings() else { panic!("{:?}", app.warnings()) };
    says(warning, &["`Arc<u8>`", at!("let fake"), "instance_as::<u8>"]);
    assert!(fake().instance(1_u16).build()?.warnings().is_empty());
    Ok(())
}

#[test]
fn a_singleton_over_a_kind_that_varies_by_context_is_a_warning() -> Result<()> {
    #[derive(Injectable)]
    #[injectable(singleton)]
    struct Catalogue(Arc<dyn Service>);

    let app = Container::builder()
        .add(built("plain"))
        .add(built("retail").context::<Retail>())
        .register::<Catalogue>();
    let app = app.build()?;
    let [warning] = app.warnings() else { panic!("{:?}", app.warnings()) };
    says(warning, &["`Catalogue`", "`dyn Service`, which varies by context", at!("struct Catalogue")]);
    assert_eq!(app.with_context(Retail("Ann")).get::<Catalogue>()?.0.label(), "plain");
    Ok(())
}
