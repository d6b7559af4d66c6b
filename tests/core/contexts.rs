//! Selection by the context's run-time type, and what is kept for each context.

use std::sync::Arc;

use container::{Container, Context, ErrorKind, Injectable, Registration, Result, WeakContainer};

use crate::support::*;

#[test]
fn the_exact_type_beats_ancestors_nearest_first_and_they_beat_none() -> Result<()> {
    trait Taxed: Context {}
    trait Insured: Context {}
    #[derive(Context)]
    #[context(is = dyn Taxed, is = dyn Insured)]
    struct Shipper(#[context(base)] Arc<Exporter>);
    impl Taxed for Shipper {}
    impl Insured for Shipper {}

    let nearest_first = || {
        [
            built("Shipper").context::<Shipper>(),
            built("Taxed").context::<dyn Taxed>(),
            built("Insured").context::<dyn Insured>(),
            built("Exporter").context::<Exporter>(),
            built("Wholesale").context::<Wholesale>(),
            built("Buyer").context::<dyn Buyer>(),
            built("none"),
        ]
    };
    let labels = ["Shipper", "Taxed", "Insured", "Exporter", "Wholesale", "Buyer", "none"];
    for (skipped, expected) in labels.into_iter().enumerate() {
        let builder = nearest_first().into_iter().skip(skipped).fold(Container::builder(), |b, it| b.add(it));
        assert_eq!(
            winner(&builder.context(Shipper(Arc::new(Exporter(Wholesale("Acme"))))).build()?),
            expected
        );
    }
    Ok(())
}

#[test]
fn the_run_time_type_of_a_trait_object_selects() -> Result<()> {
    let app = Container::builder()
        .add(built("retail").context::<Retail>())
        .add(built("exporter").context::<Exporter>())
        .add(built("buyer").context::<dyn Buyer>())
        .build()?;
    let from_store: [Arc<dyn Buyer>; 2] = [Arc::new(Retail("Ann")), Arc::new(Wholesale("Acme"))];
    assert_eq!(from_store.map(|buyer| winner(&app.with_context(buyer))), ["retail", "buyer"]);
    Ok(())
}

#[test]
fn the_context_is_read_as_itself_or_as_any_ancestor() -> Result<()> {
    let exporter = Arc::new(Exporter(Wholesale("Acme")));
    let app = Container::builder().context(Arc::clone(&exporter)).build()?;
    assert!(Arc::ptr_eq(&app.context::<Exporter>().unwrap(), &exporter));
    assert_eq!(app.context::<Wholesale>().unwrap().0, "Acme");
    assert_eq!(app.context::<dyn Buyer>().unwrap().name(), "Acme");
    assert!(app.context::<Retail>().is_none());
    Ok(())
}

#[test]
fn a_child_inherits_the_context_of_the_handle_that_opened_it() -> Result<()> {
    let name = |container: Container| container.context::<dyn Buyer>().map(|buyer| buyer.name().to_owned());
    let app = Container::builder().context(Retail("root")).build()?;
    assert_eq!(name(child_of(&child_of(&app))).unwrap(), "root");
    assert_eq!(name(app.with_context(Retail("other")).child().add(built("x")).build()?).unwrap(), "other");
    assert_eq!(name(app.child().context(Guest).build()?), None);
    assert_eq!(name(app).unwrap(), "root");
    Ok(())
}

#[derive(Injectable)]
struct Letter {
    #[inject(context)]
    buyer: Arc<dyn Buyer>,
    #[inject(context)]
    retail: Option<Arc<Retail>>,
    #[inject(context(Wholesale, attr = name()), default = "no firm")]
    firm: String,
}

#[test]
fn fields_take_the_context_or_a_part_of_it() -> Result<()> {
    let app = Container::builder().register::<Letter>().build()?;
    let letter = app.with_context(Retail("Ann")).get::<Letter>()?;
    assert_eq!((letter.buyer.name(), letter.retail.is_some(), &*letter.firm), ("Ann", true, "no firm"));
    let letter = app.with_context(Exporter(Wholesale("Acme"))).get::<Letter>()?;
    assert_eq!((letter.buyer.name(), letter.retail.is_some(), &*letter.firm), ("Acme", false, "Acme"));

    let place = at!("buyer: Arc<dyn Buyer>,");
    fails(
        app.get::<Letter>(),
        ErrorKind::NoContext,
        &["`dyn Buyer`", "there is none", "Letter.buyer", place],
    );
    fails(app.with_context(Guest).get::<Letter>(), ErrorKind::NoContext, &["it is a `Guest`"]);
    Ok(())
}

#[test]
fn scoped_variants_do_not_depend_on_which_was_asked_first() -> Result<()> {
    let app = Container::builder()
        .add(built("plain").scoped())
        .add(built("wholesale").scoped().context::<Wholesale>())
        .build()?;
    for order in [[0, 1, 0, 1], [1, 0, 1, 0]] {
        let request = child_of(&app);
        let views = [request.clone(), request.with_context(Wholesale("Acme"))];
        for view in order {
            assert_eq!(winner(&views[view]), ["plain", "wholesale"][view]);
        }
    }
    Ok(())
}

#[test]
fn one_request_has_an_invoice_for_each_region_and_one_session() -> Result<()> {
    #[derive(Injectable)]
    struct Total(Arc<dyn Service>);
    #[derive(Injectable)]
    #[injectable(scoped)]
    struct Invoice(Arc<Total>, Arc<Session>);

    let app = Container::builder()
        .register::<Invoice>()
        .register::<Session>()
        .add(built("retail tax").context::<Retail>())
        .add(built("wholesale tax").context::<Wholesale>())
        .build()?;
    let request = child_of(&app);
    let (ann, acme) = (request.with_context(Retail("Ann")), request.with_context(Wholesale("Acme")));
    let (first, second) = (ann.get::<Invoice>()?, acme.get::<Invoice>()?);
    assert_eq!([first.0.0.label(), second.0.0.label()], ["retail tax", "wholesale tax"]);
    assert!(Arc::ptr_eq(&first.1, &second.1));
    assert!(Arc::ptr_eq(&first, &ann.get()?));
    Ok(())
}

#[test]
fn a_scoped_object_is_kept_per_context_object_only_if_it_depends_on_it() -> Result<()> {
    let unit = || Arc::new(());
    let cases = [
        (
            "reads",
            true,
            Registration::factory(move |r| Ok(r.context::<Guest>().map_or_else(unit, |_| unit()))),
        ),
        ("needs a reader", true, Registration::from_fn(move |_: Arc<Letter>| unit())),
        (
            "reads a cached reader",
            true,
            Registration::factory(move |r| Ok(r.get::<Letter>().map(|_| unit())?)),
        ),
        ("needs variants", true, Registration::from_fn(move |_: Arc<dyn Service>| unit())),
        ("has a predicate", true, Registration::from_fn(unit).when(|_| Ok(true))),
        ("holds a handle", true, Registration::from_fn(move |_: WeakContainer| unit())),
        ("needs the session", false, Registration::from_fn(move |_: Arc<Session>| unit())),
        (
            "looks up the session",
            false,
            Registration::factory(move |r| Ok(r.get::<Session>().map(|_| unit())?)),
        ),
    ];
    for (case, depends, registration) in cases {
        let app = Container::builder()
            .add(registration.scoped())
            .add(Registration::of::<Letter>().scoped())
            .add(built("plain"))
            .add(built("guest").context::<Guest>())
            .register::<Session>();
        let (request, ann) = (child_of(&app.build()?), Arc::new(Retail("Ann")));
        let first = request.with_context(Arc::clone(&ann));
        first.get::<Letter>()?;
        assert!(share::<()>(&first, &request.with_context(ann)), "{case}");
        assert_eq!(share::<()>(&first, &request.with_context(Retail("Ann"))), !depends, "{case}");
    }
    Ok(())
}

#[test]
fn a_new_context_at_a_freed_address_is_not_taken_for_the_old() -> Result<()> {
    let by_hand = Registration::factory(|r| Ok(service(r.context::<Retail>().unwrap().0))).scoped();
    let request = child_of(&Container::builder().add(by_hand).build()?);
    for name in ["Ann", "Bo", "Cy"].repeat(20) {
        assert_eq!(winner(&request.with_context(Retail(name))), name);
    }
    Ok(())
}
