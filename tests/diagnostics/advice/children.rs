//! Singletons that do their work in children: `PerChild`, and lists of suppliers.

use std::sync::Arc;

use container::{
    Builder, Error, Group, Injectable, Live, PerChild, Provider, Registration, Result, Supplier,
};

use crate::support::*;

#[derive(Injectable)]
#[injectable(singleton)]
struct Job<T: Send + Sync + 'static>(PerChild<T>);

#[test]
fn a_background_job_is_told_of_per_child_and_not_to_become_scoped() -> Result<()> {
    #[derive(Injectable)]
    #[injectable(singleton)]
    struct Cleanup {
        work: Provider<Session>,
    }

    let app = || root().register::<Session>();
    omits(
        &advises(app().register::<Cleanup>().build(), "make `work` a `PerChild<Session>`"),
        "make it `scoped`",
    );
    let app = quiet(app().register::<Job<Session>>());
    let job = app.get::<Job<Session>>()?;
    let tick = || job.0.run(Ok::<_, Error>);
    assert!(!Arc::ptr_eq(&tick()?, &tick()?));
    Ok(())
}

#[test]
fn a_job_that_needs_an_input_or_a_context_is_told_how_to_give_it() -> Result<()> {
    let holder = || Registration::from_fn(|_: Arc<u8>| Arc::new(())).singleton();
    let with_input = || root().input::<u8>();
    advises(
        with_input().add(holder()).build(),
        "take a `PerChild<u8>`: each `run(|it| container::Result::Ok(..))` opens and closes a child, and `with(|child| child.instance(..))`",
    );
    let app = quiet(with_input().register::<Job<u8>>());
    assert_eq!(*app.get::<Job<u8>>()?.0.with(|child| child.instance(7_u8)).run(container::Result::Ok)?, 7);

    let with_variant = || root().add(made(7_u8).context::<Order>());
    advises(with_variant().add(holder()).build(), "`with(|child| child.context(..))` gives the context");
    let app = quiet(with_variant().register::<Job<u8>>());
    assert_eq!(*app.get::<Job<u8>>()?.0.with(|child| child.context(Order(1))).run(Ok::<_, Error>)?, 7);
    Ok(())
}

#[test]
fn a_job_over_a_list_is_told_to_move_the_work() -> Result<()> {
    #[derive(Injectable)]
    struct Sweep(Vec<Arc<Session>>);

    let app = || root().register::<Session>();
    advises(
        app().add(Registration::of::<Sweep>().singleton()).build(),
        "move the work into a type of its own",
    );
    let app = quiet(app().register::<Sweep>().register::<Job<Sweep>>());
    assert_eq!(app.get::<Job<Sweep>>()?.0.run(|sweep| Ok::<_, Error>(sweep.0.len()))?, 1);
    Ok(())
}

#[test]
fn a_composite_is_told_of_suppliers() -> Result<()> {
    let over = |composite: Registration<u8>| root().add(made(1_u8)).add(made(2_u8)).add(composite);
    let advice = "make the field a `Vec<Supplier<u8>>`";
    omits(&advises(over(Registration::from_fn(|_: Vec<Arc<u8>>| Arc::new(0))).build(), advice), "Lazy");
    advises(over(Registration::from_fn(|_: Group<u8>| Arc::new(0)).name("all")).build(), advice);

    let sum = |parts: Vec<Supplier<u8>>| {
        parts.iter().map(|part| Ok(*part.get()?)).sum::<Result<u8>>().map(Arc::new)
    };
    assert_eq!(*get::<u8>(over(Registration::try_from_fn(sum)))?, 3);
    Ok(())
}

#[test]
fn a_supplier_that_needs_a_child_of_its_own_container() -> Result<()> {
    let builder = || -> Builder { root().register::<Session>() };
    let (app, other) = (builder().build()?, builder().build()?);
    let suppliers = app.suppliers::<Session>()?;
    advises(suppliers[0].get(), "open a child, and call `get_in(&child)`");
    advises(
        suppliers[0].get_in(&other.child().build()?),
        "open the child from the container that listed the supplier",
    );
    suppliers[0].get_in(&app.child().build()?).map(drop)
}

#[test]
fn a_per_child_whose_container_is_gone() -> Result<()> {
    let started = || root().register::<Session>().register::<Job<Session>>().build();
    let run = |job: &Job<Session>| job.0.run(Ok::<_, Error>);
    let orphan = started()?.get::<Job<Session>>()?;
    advises(
        run(&orphan),
        "keep that `Container`; after a `rebuild`, swap the new generation in with `Live::replace`",
    );

    let live = Live::new(started()?);
    let job = live.current().get::<Job<Session>>()?;
    run(&job)?;
    let next = live.current().rebuild().build()?;
    drop(live.replace(next));
    run(&job).map(drop)
}
