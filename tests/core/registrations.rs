//! Registrations that are made by hand, and the lookups that need none.

use std::sync::Arc;

use container::{BoxError, Container, ErrorKind, Injectable, Registration, Result, injectable};

use crate::support::*;

#[derive(Injectable)]
#[injectable(kind = dyn Service)]
struct Standard;
services!(Standard);

#[test]
fn an_empty_container_has_nothing_and_says_so() -> Result<()> {
    let empty = Container::empty();
    assert!(empty.get_optional::<u8>()?.is_none());
    assert!(empty.get_all::<u8>()?.is_empty() && empty.get_group::<u8>()?.is_empty());
    assert!(empty.parent().is_none() && empty.context::<Guest>().is_none());
    fails(empty.get::<u8>(), ErrorKind::NotFound, &["nothing provides `u8`", "Builder::instance"]);
    Ok(())
}

#[test]
fn any_unsized_type_is_a_kind() -> Result<()> {
    let double: Arc<dyn Fn(u8) -> u8 + Send + Sync> = Arc::new(|n| n * 2);
    let app = Container::builder()
        .instance_as::<str>("text".into())
        .instance_as::<[u8]>([1, 2].into())
        .instance_as(double)
        .build()?;
    assert_eq!((app.get_ref::<str>()?, app.get_ref::<[u8]>()?), ("text", &[1, 2][..]));
    assert_eq!(app.get::<dyn Fn(u8) -> u8 + Send + Sync>()?(4), 8);
    Ok(())
}

#[test]
fn registering_again_moves_an_item_to_the_end() -> Result<()> {
    let app =
        Container::builder().register::<Standard>().add(built("other")).register::<Standard>().build()?;
    assert_eq!(list(&app), ["other", "Standard"]);
    Ok(())
}

#[test]
fn a_registration_starts_from_an_annotation_and_takes_its_place() -> Result<()> {
    let app = Container::builder()
        .register::<Standard>()
        .add(Registration::of::<Standard>().singleton())
        .add(Registration::of::<Standard>().name("spare"))
        .build()?;
    assert_eq!(list(&app), ["Standard"]);
    assert!(share::<dyn Service>(&app, &app));
    assert!(!Arc::ptr_eq(&app.get::<Standard>()?, &app.get_named::<Standard>("spare")?));
    Ok(())
}

#[test]
fn the_kinds_of_one_registration_share_one_cached_object() -> Result<()> {
    let made = || Registration::from_fn(|| Arc::new(Labelled("one".into()))).kind::<dyn Service>(|it| it);
    let instance = Registration::instance(Arc::new(Labelled("one".into()))).kind::<dyn Service>(|it| it);
    for registration in [made().singleton(), made().scoped(), instance] {
        let request = child_of(&Container::builder().add(registration).build()?);
        let (own, other) = (request.get::<Labelled>()?, request.get::<dyn Service>()?);
        assert!(std::ptr::addr_eq(Arc::as_ptr(&own), Arc::as_ptr(&other)));
    }
    Ok(())
}

#[test]
fn a_closures_parameters_are_checked_but_a_factorys_lookups_are_not() -> Result<()> {
    let closure = Registration::from_fn(|_: Option<Arc<u8>>, port: Arc<u16>| service(port.to_string()));
    let parts = ["`u16`", "(parameter 2)", at!("let closure")];
    fails(Container::builder().add(closure).build(), ErrorKind::NotFound, &parts);

    let by_hand = Registration::factory(|resolver| Ok(service(resolver.get::<u16>()?.to_string())));
    let app = Container::builder().add(by_hand).build()?;
    fails(app.get::<dyn Service>(), ErrorKind::NotFound, &["`u16`", at!("let by_hand")]);
    assert_eq!(winner(&app.child().instance(80_u16).build()?), "80");
    Ok(())
}

#[test]
fn init_runs_after_the_fields_are_filled_and_can_fail() -> Result<()> {
    #[derive(Injectable)]
    #[injectable(init = Self::double)]
    struct Limit(#[inject(get)] u8);
    impl Limit {
        fn double(&mut self) -> Result<(), &'static str> {
            self.0 = self.0.checked_mul(2).ok_or("too high")?;
            Ok(())
        }
    }
    let with = |limit: u8| Container::builder().instance(limit);
    assert_eq!(with(3).register::<Limit>().build()?.get::<Limit>()?.0, 6);
    assert_eq!(with(3).add(Registration::of::<Limit>().init(Limit::double)).build()?.get::<Limit>()?.0, 12);
    fails(
        with(200).register::<Limit>().build()?.get::<Limit>(),
        ErrorKind::Factory,
        &["`Limit`", "too high"],
    );
    Ok(())
}

#[test]
fn options_that_conflict_fail_even_an_unchecked_build() {
    let idle_init = Registration::instance(Arc::new(1_u8)).init(|_| Ok::<_, BoxError>(()));
    let result = Container::builder()
        .add(ready("instance").scoped())
        .add(built("no decorator").over::<Standard>())
        .add(built("wrapper").decorates::<dyn Service>(|it| it).singleton())
        .add(idle_init)
        .build_unchecked();
    let parts = [at!("ready(\"instance\")"), "cannot be scoped", "not a decorator", "`singleton`", "`init`"];
    assert_eq!(fails(result, ErrorKind::Config, &parts).problems().len(), 4);
}

#[test]
fn get_ref_lends_instances_and_singletons_only() -> Result<()> {
    let app = Container::builder()
        .add(built("kept").singleton())
        .add(built("retail").singleton().context::<Retail>())
        .register::<Session>()
        .add(Registration::from_fn(|| Arc::new(1_u8)))
        .build()?;
    let request = app.child().instance(80_u16).build()?;
    assert!(std::ptr::addr_eq(request.get_ref::<dyn Service>()?, Arc::as_ptr(&app.get::<dyn Service>()?)));
    assert_eq!(request.with_context(Retail("Ann")).get_ref::<dyn Service>()?.label(), "retail");
    assert_eq!(request.get_ref::<dyn Service>()?.label(), "kept");
    assert_eq!(*request.get_ref::<u16>()?, 80);
    fails(request.get_ref::<Session>(), ErrorKind::WrongType, &["`Session`", "use `get`"]);
    fails(request.get_ref::<u8>(), ErrorKind::WrongType, &["`u8`"]);
    fails(request.get_ref::<u32>(), ErrorKind::NotFound, &["`u32`"]);
    Ok(())
}

#[test]
fn inject_builds_an_owned_value_whatever_is_registered() -> Result<()> {
    struct Quota(u8);
    #[injectable(singleton)]
    impl Quota {
        fn new(limit: Arc<u8>) -> Self {
            Self(*limit)
        }
    }
    let app = Container::builder().instance(5_u8).build()?;
    assert_eq!(app.inject::<Quota>()?.0, 5);
    assert_eq!(app.child().instance(Quota(9)).build()?.inject::<Quota>()?.0, 5);
    assert!(app.get_optional::<Quota>()?.is_none());
    Ok(())
}

#[test]
fn call_fills_parameters_or_does_not_call() -> Result<()> {
    let app = Container::builder().instance(2_u8).add(built("member")).build()?;
    assert_eq!(app.call(|n: Arc<u8>, all: Vec<Arc<dyn Service>>| usize::from(*n) + all.len())?, 3);
    let uncalled = app.call(|_: Arc<u8>, _: Arc<u16>| panic!("called"));
    fails(uncalled, ErrorKind::NotFound, &["`u16`", "(parameter 2)", at!("let uncalled")]);
    Ok(())
}
