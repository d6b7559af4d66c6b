//! Registrations that do not fit together.

use std::sync::Arc;

use container::{Error, Injectable, Inner, Lazy, Provider, Registration, Result, injectable};

use crate::support::*;

pub struct Logo(&'static str);

mod themes {
    pub mod dark {
        #[container::injectable]
        fn logo() -> crate::advice::wiring::Logo {
            crate::advice::wiring::Logo("dark")
        }
    }

    pub mod light {
        #[container::injectable]
        fn logo() -> crate::advice::wiring::Logo {
            crate::advice::wiring::Logo("light")
        }
    }
}

mod raised {
    #[container::injectable(priority = 1)]
    fn logo() -> super::Logo {
        super::Logo("raised")
    }
}

#[test]
fn a_tie_between_modules() -> Result<()> {
    let path = |module: &str| format!("{}::{module}", module_path!());
    let themes = || root().scan(path("themes"));
    advises(get::<Logo>(themes()), &format!("as in `.scan({:?})`", path("themes::light")));
    assert_eq!(get::<Logo>(themes().scan(path("themes::light")))?.0, "light");

    advises(get::<Logo>(themes()), "as in `priority = 1`");
    let tie_but_for_priority =
        container::Scan::new(module_path!()).ignore_if(|path| !path.ends_with("::logo"));
    assert_eq!(get::<Logo>(root().scan(tie_but_for_priority))?.0, "raised");
    Ok(())
}

#[test]
fn a_cycle_of_fields() -> Result<()> {
    let with = |second: Registration<u16>| {
        root().add(Registration::from_fn(|_: Arc<u16>| Arc::new(0_u8))).add(second)
    };
    advises(with(Registration::from_fn(|_: Arc<u8>| Arc::new(0))).build(), "a `Lazy` or a `Provider`");
    get::<u8>(with(Registration::from_fn(|_: Lazy<u8>| Arc::new(0))))?;
    get::<u8>(with(Registration::from_fn(|_: Provider<u8>| Arc::new(0)))).map(drop)
}

#[test]
fn a_registration_that_needs_its_own_kind() -> Result<()> {
    let over = |second: Registration<u8>| get::<u8>(root().add(made(1_u8)).add(second));
    let by_lookup = || Registration::from_fn(|inner: Arc<u8>| Arc::new(*inner + 1));
    advises(over(by_lookup()), "write `decorates = u8` in place of `kind`");
    advises(over(by_lookup().decorates::<u8>(|it| it)), "through `#[inject(inner)]`, not by a lookup");
    advises(over(Registration::factory(|resolver| Ok(resolver.get::<u8>()?))), "use `decorates`");
    advises(
        over(Registration::from_fn(|Inner(it): Inner<u8>| it)),
        "only a registration that `decorates = u8` has one",
    );
    assert_eq!(*over(increment())?, 2);
    Ok(())
}

#[test]
fn decorators_whose_order_contradicts_itself() -> Result<()> {
    struct First;
    struct Second;
    let with = |second: Registration<u8>| {
        root().add(made(1_u8)).add(increment().id::<First>().over::<Second>()).add(second.id::<Second>())
    };
    advises(with(increment().over::<First>()).build(), "take out one of their `over` or `under` options");
    assert_eq!(*get::<u8>(with(increment()))?, 3);
    Ok(())
}

#[test]
fn a_predicate_that_was_meant_as_a_profile() -> Result<()> {
    #[derive(Injectable)]
    struct Smtp(#[inject(param = "smtp.host")] String);
    #[derive(Injectable)]
    struct Relay(Arc<u8>);

    let dev = || root().config(settings(&[("profile", "dev")]));
    let advice = "write `profile = ..` or `active = ..` in place of `when`";
    omits(&advises(dev().add(Registration::of::<Smtp>().when(|_| Ok(false))).build(), advice), "optional");
    advises(dev().add(Registration::of::<Relay>().when(|_| Ok(false))).build(), advice);
    let switched = || dev().add(Registration::of::<Smtp>().profile("prod"));
    switched().add(Registration::of::<Relay>().active(|_| Ok(false))).build()?;
    omits(&error_of(switched().profile("prod").build()), advice);

    // It would not help while something unconditional has the same need.
    let also_plain = dev().register::<Relay>().add(Registration::of::<Relay>().name("a").when(|_| Ok(false)));
    omits(&error_of(also_plain.build()), advice);
    Ok(())
}

#[test]
fn a_field_that_expects_another_implementation() -> Result<()> {
    trait Store: Send + Sync {}
    #[injectable(kind = dyn Store)]
    struct Disk;
    #[injectable(kind = dyn Store)]
    struct Cloud;
    impl Store for Disk {}
    impl Store for Cloud {}
    #[injectable]
    struct Backup(#[inject(get(dyn Store))] Arc<Disk>);

    let app = request(root().register::<Disk>().register::<Cloud>().register::<Backup>());
    advises(app.get::<Backup>(), "ask for `Arc<dyn Store>` or for `Arc<Disk>` without `get`");
    app.call(|_: Arc<dyn Store>, _: Arc<Disk>| ())
}

fn bumped(registration: Registration<u8>) -> Registration<u8> {
    registration.init(|number| {
        *number += 1;
        Ok::<_, Error>(())
    })
}

#[test]
fn init_of_what_is_shared_or_ready() -> Result<()> {
    let shared = Arc::new(1_u8);
    advises(
        get::<u8>(root().add(bumped(Registration::from_fn(move || Arc::clone(&shared))))),
        "return a new `Arc`",
    );
    assert_eq!(*get::<u8>(root().add(bumped(made(1))))?, 2);
    advises(root().add(bumped(ready(1))).build(), "do that work before registering it");
    assert_eq!(*get::<u8>(root().add(ready(1_u8 + 1)))?, 2);
    Ok(())
}

#[test]
fn options_that_conflict() -> Result<()> {
    struct Other;
    let cases: [(Registration<u8>, _, _); 7] = [
        (hooked(ready(1)), "register a `singleton` factory", vec![hooked(made(1).singleton())]),
        (
            hooked(made(1)),
            "make it `scoped` or a `singleton`",
            vec![hooked(made(1).scoped()), hooked(made(1).singleton())],
        ),
        (ready(1).scoped(), "register a factory, or give the instance to each child", vec![made(1).scoped()]),
        (ready(1).decorates::<u8>(|it| it), "register a factory that takes an `Inner`", vec![increment()]),
        (increment().singleton(), "leave out `singleton`", vec![increment()]),
        (increment().kind::<dyn Send + Sync>(|it| it), "leave out `kind`", vec![increment()]),
        (
            made(1).over::<Other>(),
            "add `decorates`, or use `priority`",
            vec![increment().over::<Other>(), made(1).priority(1)],
        ),
    ];
    for (mistake, advice, fixes) in cases {
        advises(root().add(mistake).build(), advice);
        for fixed in fixes {
            get::<u8>(root().add(made(0_u8)).add(fixed))?;
        }
    }
    Ok(())
}
