//! When objects are built, from where, and when they go.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use container::{Container, ErrorKind, Injectable, Lifetime, Registration, Result};

use crate::support::*;

#[test]
fn each_lifetime_shares_as_far_as_it_says() -> Result<()> {
    let table = [
        (Lifetime::Transient, false, false),
        (Lifetime::Scoped, true, false),
        (Lifetime::Singleton, true, true),
    ];
    for (lifetime, within_a_child, between_children) in table {
        let app = Container::builder().add(built("it").lifetime(lifetime)).build()?;
        let request = child_of(&app);
        assert_eq!(share::<dyn Service>(&request, &request.clone()), within_a_child);
        assert_eq!(share::<dyn Service>(&request, &child_of(&app)), between_children);
        assert_eq!(share::<dyn Service>(&request, &child_of(&request)), between_children);
    }
    Ok(())
}

#[test]
fn the_root_has_no_scoped_objects() -> Result<()> {
    let app = Container::builder().register::<Session>().build()?;
    fails(app.get::<Session>(), ErrorKind::OutsideScope, &["`Session`", "is scoped", "child()"]);
    fails(app.get_optional::<Session>(), ErrorKind::OutsideScope, &[]);
    fails(app.call(|_: Vec<Arc<Session>>| ()), ErrorKind::OutsideScope, &["(parameter 1)"]);
    Ok(())
}

#[test]
fn only_a_singleton_ignores_the_child_that_asks_first() -> Result<()> {
    #[derive(Injectable)]
    struct Formatter(Arc<dyn Service>);

    for (lifetime, locale) in
        [(Lifetime::Transient, "child"), (Lifetime::Scoped, "child"), (Lifetime::Singleton, "root")]
    {
        let app = Container::builder()
            .add(built("root"))
            .add(Registration::of::<Formatter>().lifetime(lifetime))
            .build()?;
        for child in [app.child().instance_as(service("child")), app.child().add(built("child"))] {
            assert_eq!(child.build()?.get::<Formatter>()?.0.label(), locale);
        }
    }
    Ok(())
}

#[test]
fn a_singleton_is_built_under_its_holders_context() -> Result<()> {
    #[derive(Injectable)]
    #[injectable(singleton)]
    struct Letterhead(#[inject(context(dyn Buyer, attr = name()))] String);

    let tenant = Container::empty().child().context(Wholesale("tenant")).register::<Letterhead>().build()?;
    let request = tenant.child().context(Retail("visitor")).build()?;
    assert_eq!(request.get::<Letterhead>()?.0, "tenant");
    assert!(share::<Letterhead>(&request, &tenant.with_context(Guest)));
    Ok(())
}

#[test]
fn two_containers_share_nothing() -> Result<()> {
    #[derive(Injectable)]
    #[injectable(singleton)]
    struct Pool;

    let build = || Container::builder().register::<Pool>().build();
    assert!(!share::<Pool>(&build()?, &build()?));
    Ok(())
}

#[test]
fn a_failure_or_a_panic_caches_nothing() -> Result<()> {
    for lifetime in [Lifetime::Scoped, Lifetime::Singleton] {
        let attempts = Census::default();
        let flaky = Registration::try_from_fn(move || {
            attempts.enrol();
            match attempts.made() {
                1 => Err("refused"),
                2 => panic!("crashed"),
                attempt => Ok(service(attempt.to_string())),
            }
        });
        let user = Registration::from_fn(|it: Arc<dyn Service>| Arc::new(it.label())).lifetime(lifetime);
        let request = child_of(&Container::builder().add(flaky.lifetime(lifetime)).add(user).build()?);
        fails(request.get::<String>(), ErrorKind::Factory, &["refused"]);
        assert!(catch_unwind(AssertUnwindSafe(|| request.get::<String>())).is_err());
        assert_eq!([&*request.get::<String>()?, &winner(&request)], ["3", "3"]);
    }
    Ok(())
}

#[test]
fn objects_go_with_the_container_that_keeps_them() -> Result<()> {
    let [transient, scoped, singleton] = [(); 3].map(|()| Census::default());
    let counted = |census: &Census| {
        let census = census.clone();
        Registration::from_fn(move || Arc::new(census.enrol()))
    };
    let app = Container::builder()
        .add(counted(&transient))
        .add(counted(&scoped).scoped())
        .add(counted(&singleton).singleton())
        .build()?;
    let dropped = || [transient.dropped(), scoped.dropped(), singleton.dropped()];
    let request = child_of(&app);
    request.get_all::<Counted>()?;
    assert_eq!(dropped(), [1, 0, 0]);

    let survivor = child_of(&app);
    drop((request, app));
    assert_eq!(dropped(), [1, 1, 0]);
    assert!(survivor.get_ref::<Counted>().is_ok());
    drop(survivor);
    assert_eq!((dropped(), singleton.made()), ([1, 1, 1], 1));
    Ok(())
}

#[test]
fn a_kind_that_an_instance_is_converted_to_is_one_object_to_get_and_get_ref() -> Result<()> {
    let widened = Registration::instance(Arc::new(1_u8)).kind(|narrow| Arc::new(u16::from(*narrow)));
    let app = Container::builder().add(widened).build()?;
    let first = app.get::<u16>()?;
    assert!(Arc::ptr_eq(&first, &app.get()?));
    assert!(std::ptr::eq(&*first, app.get_ref()?));
    Ok(())
}

#[test]
fn independent_singletons_are_dropped_in_the_order_of_registration() -> Result<()> {
    struct Noted<const N: usize>(Log);

    impl<const N: usize> Drop for Noted<N> {
        fn drop(&mut self) {
            self.0.push(N.to_string());
        }
    }

    let log = Log::default();
    macro_rules! build_get_and_drop {
        ($($number:literal)*) => {
            let wiring = Container::builder().instance(log.clone())
                $(.add(Registration::from_fn(|log: Arc<Log>| Arc::new(Noted::<$number>((*log).clone()))).singleton()))*;
            let app = wiring.build()?;
            $(app.get::<Noted<$number>>()?;)*
            drop(app);
        };
    }
    build_get_and_drop!(0 1 2 3 4 5);
    assert_eq!(log.take(), ["0", "1", "2", "3", "4", "5"]);
    Ok(())
}
