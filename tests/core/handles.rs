//! `Lazy`, `Provider` and `WeakContainer`.

use std::sync::Arc;

use container::{
    Container, ErrorKind, Injectable, Lazy, Provider, Registration, Result, WeakContainer, props,
};

use crate::support::*;

#[derive(Injectable)]
struct Ticket {
    #[inject(default)]
    number: u32,
    #[inject(get(Census, attr = enrol()))]
    _counted: Counted,
}

#[test]
fn a_lazy_resolves_once_and_a_provider_each_time() -> Result<()> {
    let census = Census::default();
    let app = Container::builder().instance(census.clone()).register::<Ticket>().build()?;
    let (lazy, provider) = app.call(|lazy: Lazy<Ticket>, provider: Provider<Ticket>| (lazy, provider))?;
    assert_eq!(census.made(), 0);
    assert!(Arc::ptr_eq(&lazy.clone().get()?, &lazy.get()?));
    assert_eq!(census.made(), 1);
    assert_eq!((provider.get()?.number, provider.get_with(props! { number: 7 })?.number), (0, 7));
    assert_eq!(census.made(), 3);
    Ok(())
}

#[test]
fn a_lazy_tries_again_after_a_failure() -> Result<()> {
    let census = Census::default();
    let flaky = Registration::try_from_fn(move || {
        census.enrol();
        if census.made() == 1 { Err("not yet") } else { Ok(service("up")) }
    });
    let app = Container::builder().add(flaky).build()?;
    let lazy = app.call(|lazy: Lazy<dyn Service>| lazy)?;
    fails(lazy.get(), ErrorKind::Factory, &["not yet"]);
    assert_eq!(lazy.get()?.label(), "up");
    Ok(())
}

#[test]
fn handles_keep_the_context_but_not_the_container() -> Result<()> {
    let app = Container::builder().add(built("plain")).add(built("retail").context::<Retail>()).build()?;
    let request = child_of(&app);
    let (lazy, provider, weak) = request
        .with_context(Retail("Ann"))
        .call(|a: Lazy<dyn Service>, b: Provider<dyn Service>, c: WeakContainer| (a, b, c))?;
    assert_eq!([lazy.get()?.label(), provider.get()?.label(), winner(&weak.upgrade()?)], ["retail"; 3]);

    drop(request);
    fails(lazy.get(), ErrorKind::Closed, &[]);
    fails(provider.get(), ErrorKind::Closed, &[]);
    fails(weak.upgrade(), ErrorKind::Closed, &[]);
    Ok(())
}

#[test]
fn a_singletons_handle_is_to_its_holder_not_to_the_child_that_asked() -> Result<()> {
    #[derive(Injectable)]
    #[injectable(singleton)]
    struct Router(WeakContainer, Provider<dyn Service>);

    let app = Container::builder().register::<Router>().add(built("root")).build()?;
    let router = app.child().add(built("child")).build()?.get::<Router>()?;
    assert_eq!([winner(&router.0.upgrade()?), router.1.get()?.label()], ["root"; 2]);
    Ok(())
}

#[derive(Injectable)]
struct Hen {
    egg: Lazy<Egg>,
    _eggs: Provider<Egg>,
    _container: WeakContainer,
    #[inject(get(Census, attr = enrol()))]
    _counted: Counted,
}

#[derive(Injectable)]
struct Egg {
    hen: Arc<Hen>,
    #[inject(get(Census, attr = enrol()))]
    _counted: Counted,
}

#[test]
fn a_cycle_broken_by_a_lazy_is_freed_with_its_container() -> Result<()> {
    for (hen, freed_with_the_child) in
        [(Registration::of::<Hen>().scoped(), 2), (Registration::of::<Hen>().singleton(), 0)]
    {
        let census = Census::default();
        let app = Container::builder().instance(census.clone()).add(hen).register::<Egg>().build()?;
        let request = child_of(&app);
        let hen = request.get::<Hen>()?;
        assert!(Arc::ptr_eq(&hen.egg.get()?.hen, &hen));
        drop((hen, request));
        assert_eq!(census.dropped(), freed_with_the_child);
        drop(app);
        assert_eq!((census.made(), census.dropped()), (2, 2));
    }
    Ok(())
}

#[test]
fn what_a_lazy_has_resolved_goes_with_its_owner() -> Result<()> {
    let census = Census::default();
    let app = Container::builder().instance(census.clone()).register::<Ticket>().build()?;
    for _ in 0..100 {
        app.call(|lazy: Lazy<Ticket>| lazy.get())??;
    }
    assert_eq!(census.dropped(), 100);
    Ok(())
}

#[test]
fn a_lazy_that_is_used_while_its_owner_is_built_is_a_cycle() -> Result<()> {
    let impatient = || Registration::try_from_fn(|own: Lazy<dyn Service>| own.get());
    for registration in [impatient(), impatient().scoped(), impatient().singleton()] {
        let request = child_of(&Container::builder().add(registration).build()?);
        fails(request.get::<dyn Service>(), ErrorKind::Cycle, &["needs itself", at!("let impatient")]);
    }
    Ok(())
}
