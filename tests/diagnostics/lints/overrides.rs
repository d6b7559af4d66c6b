//! What a child overrides in vain.

use std::sync::Arc;

use container::{
    Builder, Container, Group, Injectable, Inner, Lazy, Lint, PerChild, Registration, Result, Supplier,
};

use crate::support::*;

#[derive(Injectable)]
#[injectable(singleton)]
struct Prices(#[inject(param = "shop.currency")] String);

#[derive(Injectable)]
#[injectable(singleton)]
struct Catalogue(Arc<Prices>);

fn shop() -> Builder {
    root().config(settings(&[("shop.currency", "EUR")]))
}

fn swiss(app: &Container) -> Builder {
    app.child().config(settings(&[("shop.currency", "CHF")]))
}

#[test]
fn a_tenants_setting_that_a_root_singleton_reads_warns() -> Result<()> {
    let app = shop().register::<Prices>().strict().build()?;
    let parts = ["`shop.currency`", "Prices.0", "`.register::<Prices>()`", "allow(Lint::UnseenOverride)"];
    assert_eq!(warns(swiss(&app), Lint::UnseenOverride, &parts).get::<Prices>()?.0, "EUR");
    assert_eq!(quiet(swiss(&app).register::<Prices>()).get::<Prices>()?.0, "CHF");
    assert!(swiss(&app).allow(Lint::UnseenOverride).build()?.warnings().is_empty());

    quiet(app.child().config(settings(&[("shop.currency", "EUR"), ("shop.name", "Alps")])));
    quiet(swiss(&app).remove::<Prices>());
    quiet(swiss(&app).instance(Prices("CHF".into())));
    quiet(swiss(&app).build()?.child().add(made(0_u8)));
    Ok(())
}

#[test]
fn following_the_advice_leads_on_to_each_singleton_above() -> Result<()> {
    let app = quiet(shop().register::<Prices>().register::<Catalogue>());
    let tenant = || swiss(&app).register::<Prices>().allow(Lint::All).deny(Lint::UnseenOverride);
    mentions(&error_of(tenant().build()), &["overrides `Prices`", "`.register::<Catalogue>()`"]);
    assert_eq!(tenant().register::<Catalogue>().build()?.get::<Catalogue>()?.0.0, "CHF");
    Ok(())
}

/// Whether a child of `app` that adds `supplier` is warned of it.
#[track_caller]
fn is_unseen(app: Builder, supplier: Registration<u8>) -> bool {
    let child = app.add(made(0_u8)).build().unwrap().child().add(supplier).build().unwrap();
    child.warnings().iter().any(|warning| warning.lint() == Some(Lint::UnseenOverride))
}

#[test]
fn a_singleton_reads_through_lists_groups_handles_transients_and_wrappers() {
    let unnamed = || made(1_u8);
    let with = |reader: Registration<()>| root().add(reader.singleton());
    assert!(is_unseen(with(Registration::from_fn(|_: Arc<u8>| Arc::new(()))), unnamed()));
    assert!(is_unseen(with(Registration::from_fn(|_: Lazy<u8>| Arc::new(()))), unnamed()));
    assert!(is_unseen(with(Registration::from_fn(|_: Vec<Arc<u8>>| Arc::new(()))), unnamed()));
    assert!(is_unseen(with(Registration::from_fn(|_: Group<u8>| Arc::new(()))), unnamed().name("a")));

    let between = Registration::from_fn(|_: Arc<u8>| Arc::new(0_u16));
    assert!(is_unseen(with(Registration::from_fn(|_: Arc<u16>| Arc::new(()))).add(between), unnamed()));
    let wrapper = Registration::from_fn(|Inner(it): Inner<u16>, _: Arc<u8>| it).decorates::<u16>(|it| it);
    assert!(is_unseen(root().instance(0_u16).add(wrapper), unnamed()));
}

#[test]
fn what_the_child_builds_itself_or_no_singleton_reads_is_left_alone() {
    let unnamed = || made(1_u8);
    let reader = || Registration::from_fn(|_: Arc<u8>| Arc::new(0_u16));
    assert!(!is_unseen(root().add(reader()), unnamed()));
    assert!(!is_unseen(root().add(reader().scoped()), unnamed()));
    assert!(!is_unseen(root().add(reader().singleton()), unnamed().name("other")));
    assert!(!is_unseen(root().add(reader().singleton()).input::<u8>(), unnamed()));
    assert!(!is_unseen(root().add(reader().singleton().allow(Lint::UnseenOverride)), unnamed()));
    assert!(!is_unseen(root().add(reader().singleton()), unnamed().allow(Lint::UnseenOverride)));

    #[derive(Injectable)]
    struct Plain;
    let app = root().register::<Plain>().add(Registration::from_fn(|_: Arc<Plain>| Arc::new(())).singleton());
    quiet(quiet(app).child().register::<Plain>());

    let user = || Registration::from_fn(|_: Arc<u16>| Arc::new(())).singleton();
    assert!(!is_unseen(root().add(reader()).add(made(1_u16)).add(user()), unnamed()), "the reader loses");
    assert!(!is_unseen(root().add(reader().singleton()).add(made(1_u16)), unnamed()), "the singleton loses");
}

#[test]
fn what_a_singleton_builds_in_a_child_sees_that_child() {
    let with = |holder: Registration<()>| {
        root().add(holder.singleton()).add(Registration::from_fn(|_: Arc<u8>| Arc::new(0_u16)))
    };
    assert!(!is_unseen(
        with(Registration::from_fn(|_: PerChild<u8>, _: PerChild<u16>| Arc::new(()))),
        made(1)
    ));
    assert!(!is_unseen(with(Registration::from_fn(|_: Vec<Supplier<u16>>| Arc::new(()))), made(1)));
    // The list itself is fixed, though.
    assert!(is_unseen(with(Registration::from_fn(|_: Vec<Supplier<u8>>| Arc::new(()))), made(1)));
}
