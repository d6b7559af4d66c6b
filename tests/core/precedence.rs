//! The best match: each rule beats all those after it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use container::{Container, Error, ErrorKind, Injectable, Resolver, Result};

use crate::support::*;

#[test]
fn the_later_registration_wins() -> Result<()> {
    assert_eq!(winner(&Container::builder().add(built("first")).add(built("last")).build()?), "last");
    let instances = Container::builder().instance(1_u8).instance(2_u8).build()?;
    assert_eq!(*instances.get::<u8>()?, 2);
    assert_eq!(*instances.child().instance(3_u8).instance(4_u8).build()?.get::<u8>()?, 4);
    Ok(())
}

#[test]
fn a_higher_priority_beats_a_later_registration() -> Result<()> {
    let app = Container::builder().add(built("high").priority(i32::MAX)).add(built("late")).build()?;
    assert_eq!(winner(&app), "high");
    let app = Container::builder().add(built("plain")).add(built("fallback").priority(i32::MIN)).build()?;
    assert_eq!(winner(&app), "plain");
    Ok(())
}

#[test]
fn an_instance_beats_a_higher_priority() -> Result<()> {
    assert_eq!(
        winner(&Container::builder().add(ready("ready")).add(built("high").priority(9)).build()?),
        "ready"
    );
    Ok(())
}

#[test]
fn a_predicate_that_holds_beats_an_instance() -> Result<()> {
    let app = Container::builder().add(built("holds").when(|_| Ok(true))).add(ready("ready")).build()?;
    assert_eq!(winner(&app), "holds");
    Ok(())
}

#[test]
fn a_closer_context_beats_a_predicate() -> Result<()> {
    let app = Container::builder()
        .add(built("exact").context::<Retail>())
        .add(ready("ancestor").context::<dyn Buyer>().when(|_| Ok(true)))
        .build()?;
    assert_eq!(winner(&app.with_context(Retail("Ann"))), "exact");
    Ok(())
}

#[test]
fn the_nearest_container_with_a_match_beats_a_closer_context() -> Result<()> {
    let app = Container::builder().add(ready("parent").context::<Retail>()).context(Retail("Ann")).build()?;
    assert_eq!(winner(&app.child().add(built("child").priority(-1)).build()?), "child");
    let unmatched =
        app.child().add(built("guest").context::<Guest>()).add(built("never").when(|_| Ok(false)));
    assert_eq!(winner(&unmatched.build()?), "parent");
    Ok(())
}

#[test]
fn a_predicate_is_asked_at_each_lookup_even_for_a_singleton() -> Result<()> {
    fn is_on(resolver: &Resolver) -> Result<bool> {
        Ok(resolver.get::<AtomicBool>()?.load(Ordering::SeqCst))
    }
    #[derive(Injectable)]
    #[injectable(kind = dyn Service, when = is_on, singleton)]
    struct Beta;
    services!(Beta);

    let app = Container::builder()
        .instance(AtomicBool::new(false))
        .register::<Beta>()
        .add(built("stable"))
        .build()?;
    for (switch, expected) in [(false, "stable"), (true, "Beta"), (false, "stable")] {
        app.get::<AtomicBool>()?.store(switch, Ordering::SeqCst);
        assert_eq!(winner(&app), expected);
    }
    Ok(())
}

#[test]
fn a_predicate_that_cannot_matter_is_not_asked() -> Result<()> {
    let app = Container::builder()
        .add(built("outranked").when(|_| panic!("asked")))
        .add(built("other context").context::<Guest>().when(|_| panic!("asked")))
        .add(built("best").when(|_| Ok(true)))
        .build()?;
    assert_eq!(winner(&app), "best");
    Ok(())
}

#[test]
fn a_failing_predicate_fails_the_lookup_with_its_position() -> Result<()> {
    let flagged = built("flagged").when(|_| Err(Error::other("the flag server is down")));
    let app = Container::builder().add(built("default")).add(flagged).build()?;
    let parts = ["the predicate of", at!("let flagged"), "the flag server is down"];
    fails(app.get::<dyn Service>(), ErrorKind::Factory, &parts);
    fails(app.get_optional::<dyn Service>(), ErrorKind::Factory, &parts);
    fails(app.get_all::<dyn Service>(), ErrorKind::Factory, &parts);
    Ok(())
}

#[test]
fn a_predicate_that_looks_up_its_own_kind_is_a_cycle() -> Result<()> {
    let circular = built("circular").when(|resolver| Ok(resolver.get_optional::<dyn Service>()?.is_none()));
    let app = Container::builder().add(circular).build()?;
    fails(app.get::<dyn Service>(), ErrorKind::Cycle, &["(when)", at!("let circular")]);
    Ok(())
}

#[test]
fn what_a_predicate_misses_is_not_an_absent_optional() -> Result<()> {
    #[derive(Injectable)]
    struct Page {
        #[inject(default = service("default"))]
        _banner: Arc<dyn Service>,
    }
    let app = Container::builder().add(built("banner").when(|r| Ok(*r.get::<bool>()?))).build()?;
    fails(app.get_optional::<dyn Service>(), ErrorKind::NotFound, &["`bool`"]);
    fails(app.inject::<Page>(), ErrorKind::NotFound, &["`bool`", "(when)", "Page._banner"]);
    Ok(())
}

#[test]
fn named_and_unnamed_never_stand_in_for_each_other() -> Result<()> {
    let named = Container::builder().add(built("archive").name("archive")).build()?;
    assert_eq!(named.get_named::<dyn Service>("archive")?.label(), "archive");
    fails(named.get::<dyn Service>(), ErrorKind::NotFound, &["under the name \"archive\"", "get_named"]);

    let unnamed = Container::builder().add(built("main")).build()?;
    fails(unnamed.get_named::<dyn Service>(""), ErrorKind::NotFound, &["without a name"]);
    Ok(())
}
