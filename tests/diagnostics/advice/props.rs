//! Props that are missing, unknown or of the wrong type.

use std::sync::Arc;

use container::{Injectable, PropKey, Props, Provider, Registration, Result, props};

use crate::support::*;

struct Level;

impl PropKey for Level {
    type Value = u8;
}

#[derive(Injectable)]
struct Heading {
    #[inject(prop)]
    rank: u8,
}

#[derive(Injectable)]
struct Keyed(#[inject(prop = Level)] u8);

#[derive(Injectable)]
struct Lenient {
    #[inject(prop, default = 1)]
    rank: u16,
    #[inject(skip)]
    fixed: u8,
    #[inject(default)]
    open: u8,
}

#[test]
fn a_prop_that_was_not_passed() -> Result<()> {
    let app = request(root().register::<Heading>().register::<Keyed>().register::<Lenient>());
    advises(app.get::<Heading>(), "pass `props! { rank: .. }` to `get_with`, or give the field a `default`");
    app.get_with::<Heading>(props! { rank: 1 })?;
    app.get::<Lenient>()?;
    advises(app.get::<Keyed>(), "pass `Props::new().with::<Level>(..)` to `get_with`");
    app.get_with::<Keyed>(Props::new().with::<Level>(1)).map(drop)
}

#[test]
fn a_field_that_would_have_to_pass_a_prop() -> Result<()> {
    let page = Registration::from_fn(|_: Arc<Heading>| Arc::new(()));
    advises(
        root().register::<Heading>().add(page).build(),
        "make it a `Provider`, and call `get_with(props! { rank: .. })`",
    );
    let page = Registration::try_from_fn(|heading: Provider<Heading>| {
        heading.get_with(props! { rank: 2 }).map(|it| Arc::new(it.rank))
    });
    assert_eq!(*get::<u8>(root().register::<Heading>().add(page))?, 2);
    Ok(())
}

#[test]
fn a_prop_that_nothing_has() -> Result<()> {
    let app = request(root().register::<Lenient>().register::<Keyed>().add(made(1_u8)));
    advises(app.get_with::<Lenient>(props! { fixed: 1 }), "write `#[inject(default)]`");
    advises(app.get_with::<Lenient>(props! { rnak: 1 }), "did you mean `rank`?");
    advises(app.get_with::<Lenient>(props! { colour: 1 }), "the props are `open`, `rank`");
    app.get_with::<Lenient>(props! { open: 1, rank: 1 })?;

    advises(app.get_with::<u8>(props! { rank: 1 }), "it takes no props");
    app.get::<u8>()?;
    let keyed = || Props::new().with::<Level>(1);
    advises(
        app.get_with::<Lenient>(keyed()),
        "mark a field `#[inject(prop = Level)]`, or leave the prop out",
    );
    app.get_with::<Keyed>(keyed())?;
    app.get::<Lenient>().map(drop)
}

#[test]
fn a_prop_of_the_wrong_type() -> Result<()> {
    trait Store: Send + Sync {}
    struct Disk;
    impl Store for Disk {}
    #[derive(Injectable)]
    struct Shared {
        store: Arc<dyn Store>,
    }
    #[derive(Injectable)]
    struct Concrete {
        disk: Arc<Disk>,
    }

    let app = request(root());
    advises(app.inject_with::<Shared>(props! { store: Arc::new(Disk) }), "write `value as Arc<dyn Store>`");
    advises(app.inject_with::<Shared>(props! { store: Disk }), "write `Arc::new(value) as Arc<dyn Store>`");
    app.inject_with::<Shared>(props! { store: Arc::new(Disk) as Arc<dyn Store> })?;
    advises(app.inject_with::<Concrete>(props! { disk: Disk }), "write `Arc::new(value)`");
    app.inject_with::<Concrete>(props! { disk: Arc::new(Disk) })?;
    advises(app.inject_with::<Heading>(props! { rank: true }), "convert the value to `u8`");
    app.inject_with::<Heading>(props! { rank: u8::from(true) })?;
    advises(app.inject_with::<Heading>(props! { rank: 300 }), "pass a value in range, or widen the field");
    app.inject_with::<Heading>(props! { rank: 200 })?;
    app.inject_with::<Lenient>(props! { rank: 300 }).map(drop)
}

#[test]
fn props_for_what_cannot_be_built_afresh() -> Result<()> {
    #[derive(Injectable)]
    struct Transaction {
        rank: Arc<u8>,
    }

    let app = root().input::<u8>().add(hooked(Registration::of::<Transaction>().scoped())).build()?;
    advises(
        app.child().build()?.get_with::<Transaction>(props! { rank: Arc::new(1_u8) }),
        "supply them through a child",
    );
    assert_eq!(*app.child().instance(1_u8).build()?.get::<Transaction>()?.rank, 1);

    let given = || root().instance(Heading { rank: 1 });
    advises(
        request(given()).get_with::<Heading>(props! { rank: 2 }),
        "use `get`, or register an implementation",
    );
    assert_eq!(get::<Heading>(given())?.rank, 1);
    let both = root().register::<Heading>().instance(Heading { rank: 1 });
    assert_eq!(request(both).get_with::<Heading>(props! { rank: 2 })?.rank, 2);
    Ok(())
}

#[test]
fn props_that_can_be_bound_instead() -> Result<()> {
    let heading = Registration::of::<Heading>;
    let page = || Registration::from_fn(|heading: Arc<Heading>| Arc::new(heading.rank));
    advises(
        root().add(heading()).add(page()).build(),
        "bind the prop with `Registration::props(|| props! { rank: .. })`",
    );
    assert_eq!(*get::<u8>(root().add(heading().props(|| props! { rank: 2 })).add(page()))?, 2);

    let with_hook = || hooked(heading().scoped());
    advises(
        request(root().add(with_hook())).get_with::<Heading>(props! { rank: 2 }),
        "with `Registration::props`",
    );
    assert_eq!(get::<Heading>(root().add(with_hook().props(|| props! { rank: 2 })))?.rank, 2);
    Ok(())
}
