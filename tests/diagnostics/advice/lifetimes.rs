//! Mistakes of scope, context and depth.

use std::sync::Arc;

use container::{Builder, Injectable, Inner, Lint, Registration, Result};

use crate::support::*;

#[test]
fn a_singleton_that_needs_request_state() -> Result<()> {
    let app = || root().register::<Session>();
    let cache = || Registration::from_fn(|_: Arc<Session>| Arc::new(0_u16));
    advises(app().add(cache().singleton()).build(), "make it `scoped`, or pass what belongs to the request");
    get::<u16>(app().add(cache().scoped()))?;
    request(app().add(made(0_u16).singleton())).call(|_: Arc<u16>, _: Arc<Session>| ())?;

    let wrapper =
        || Registration::from_fn(|Inner(it): Inner<u8>, _: Arc<Session>| it).decorates::<u8>(|it| it);
    omits(&advises(app().instance(1_u8).add(wrapper()).build(), "mark the decorator `scoped`"), "PerChild");
    get::<u8>(app().instance(1_u8).add(wrapper().scoped())).map(drop)
}

#[test]
fn a_singleton_over_variants() -> Result<()> {
    let variants = || root().add(made(1_u8)).add(made(2_u8).context::<Order>());
    let user = || Registration::from_fn(|number: Arc<u8>| Arc::new(u16::from(*number)));
    warns(variants().add(user().singleton()), Lint::FixedContext, &["make it `scoped`"]);
    assert_eq!(*quiet(variants().add(user().scoped())).child().context(Order(1)).build()?.get::<u16>()?, 2);
    Ok(())
}

#[test]
fn a_scoped_object_asked_of_the_root() -> Result<()> {
    let container = root().register::<Session>().build()?;
    advises(container.get::<Session>(), "ask a child: `container.child().build()?`");
    container.child().build()?.get::<Session>().map(drop)
}

#[test]
fn a_context_that_is_not_there() -> Result<()> {
    #[derive(Injectable)]
    struct Invoice(#[inject(context)] Arc<Order>);
    #[derive(Injectable)]
    struct Optional(#[inject(context)] Option<Arc<Order>>);

    let app = || root().register::<Invoice>();
    advises(get::<Invoice>(app()), "give one with `Builder::context` or `Container::with_context`");
    get::<Invoice>(app().context(Order(1)))?;
    request(app()).with_context(Order(1)).get::<Invoice>()?;

    advises(get::<Invoice>(app()), "register the type with `context = Order`, or give the field an `Option`");
    assert!(
        request(root().add(Registration::of::<Invoice>().context::<Order>()))
            .get_optional::<Invoice>()?
            .is_none()
    );
    get::<Optional>(root().register::<Optional>()).map(drop)
}

#[test]
fn a_transient_cannot_be_borrowed() -> Result<()> {
    let app = request(root().add(made(1_u8)));
    advises(app.get_ref::<u8>(), "use `get`");
    app.get::<u8>().map(drop)
}

#[test]
fn nesting_beyond_the_limit() -> Result<()> {
    let stage = |index: usize| {
        let below = move |resolver: &container::Resolver| match index {
            0 => Ok(Arc::new(0_u8)),
            _ => Ok(resolver.get_named::<u8>(&(index - 1).to_string())?),
        };
        Registration::factory(below).name(index.to_string())
    };
    let top = |limit: usize| {
        request((0..6).map(stage).fold(root().max_depth(limit), Builder::add)).get_named::<u8>("5")
    };
    advises(top(3), "raise `Builder::max_depth`");
    top(10)?;

    let nested =
        |limit: usize| (0..6).try_fold(root().max_depth(limit).build()?, |parent, _| parent.child().build());
    advises(nested(3), "open each child from a long-lived container, not from the child before, or raise");
    nested(10)?;
    let app = root().max_depth(3).build()?;
    (0..6).try_for_each(|_| app.child().build().map(drop))
}
