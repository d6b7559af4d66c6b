//! Nesting at and past the limit, on the stack that a spawned thread has by default.

use std::cell::Cell;
use std::sync::Arc;

use container::{
    Builder, Container, Dependency, ErrorKind, Injectable, Inner, Lifetime, Needs, Registration, Resolver,
    Result, WeakContainer,
};

use crate::support::*;

const LIMIT: usize = 256;
const LIFETIMES: [Lifetime; 3] = [Lifetime::Transient, Lifetime::Scoped, Lifetime::Singleton];

fn on_a_small_stack(test: impl FnOnce() -> Result<()> + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap().unwrap();
}

/// Links named "1" to `length`, each made by `link` from the name of the one beneath it.
fn chain(length: usize, mut link: impl FnMut(String) -> Registration<dyn Service>) -> Builder {
    let bottom = Container::builder().add(ready("bottom").name("0"));
    (1..=length)
        .fold(bottom, |builder, index| builder.add(link((index - 1).to_string()).name(index.to_string())))
}

/// The top of a chain that is as long as the limit works, and one more is too deep.
fn check_limit(builder: impl Fn(usize) -> Builder) -> Result<()> {
    let top =
        |length: usize| child_of(&builder(length).build()?).get_named::<dyn Service>(&length.to_string());
    top(LIMIT)?;
    let error = fails(top(LIMIT + 1), ErrorKind::TooDeep, &["more than 256 deep", " more ...", "max_depth"]);
    assert!(error.to_string().lines().count() < 30);
    Ok(())
}

#[test]
fn hand_written_factories_nest_to_the_limit() {
    on_a_small_stack(|| {
        LIFETIMES.into_iter().try_for_each(|lifetime| {
            let link =
                |below: String| Registration::factory(move |r| Ok(r.get_named(&below)?)).lifetime(lifetime);
            check_limit(|length| chain(length, link))
        })
    });
}

#[test]
fn lookups_through_weak_handles_nest_to_the_limit() {
    on_a_small_stack(|| {
        let link = |below: String| {
            Registration::try_from_fn(move |weak: WeakContainer| weak.upgrade()?.get_named(&below))
        };
        check_limit(|length| chain(length, |below| link(below).scoped()))
    });
}

#[test]
fn decorators_whose_needs_are_decorated_nest_to_the_limit() {
    on_a_small_stack(|| {
        LIFETIMES.into_iter().try_for_each(|lifetime| {
            let wrapper = |below: String| {
                Registration::factory(move |r| Ok(r.get_named::<dyn Service>(&below)?))
                    .decorates::<dyn Service>(|it| it)
            };
            let stores = |builder: Builder, index: usize| {
                builder.add(built("x").name(index.to_string()).lifetime(lifetime))
            };
            check_limit(|length| (1..=length).fold(chain(length, wrapper), stores))
        })
    });
}

#[test]
fn predicates_nest_to_the_limit() {
    on_a_small_stack(|| {
        let link = |below: String| ready("x").when(move |r| r.get_named::<dyn Service>(&below).map(|_| true));
        check_limit(|length| chain(length, link))
    });
}

#[test]
fn a_thousand_decorators_of_one_kind_do_not_nest() {
    on_a_small_stack(|| {
        let counter =
            || Registration::from_fn(|Inner(n): Inner<u32>| Arc::new(*n + 1)).decorates::<u32>(|it| it);
        let app = (0..1000)
            .fold(Container::builder().instance(0_u32), |builder, _| builder.add(counter()))
            .build()?;
        assert_eq!(*app.get::<u32>()?, 1000);
        Ok(())
    });
}

#[test]
fn containers_nest_to_the_limit() {
    on_a_small_stack(|| {
        let steps: [fn(Builder) -> Builder; 3] = [
            |child| child,
            |child| child.instance_as(service("given")),
            |child| child.add(built("planned").singleton()),
        ];
        for (step, members) in steps.into_iter().zip([1, LIMIT + 1, LIMIT + 1]) {
            let root = Container::builder().add(built("root")).register::<Session>().build()?;
            let deepest = (0..LIMIT).try_fold(root, |parent, _| step(parent.child()).build())?;
            assert_eq!(list(&deepest).len(), members);
            deepest.get::<Session>()?;
            fails(step(deepest.child()).build(), ErrorKind::TooDeep, &["containers nest more than 256 deep"]);
        }
        Ok(())
    });
}

#[test]
fn max_depth_sets_both_limits_for_children_too() -> Result<()> {
    let link = |below: String| Registration::factory(move |r| Ok(r.get_named(&below)?));
    let grandchild = child_of(&child_of(&chain(3, link).max_depth(2).build()?));
    grandchild.get_named::<dyn Service>("2")?;
    fails(grandchild.get_named::<dyn Service>("3"), ErrorKind::TooDeep, &["more than 2 deep"]);
    fails(grandchild.child().build(), ErrorKind::TooDeep, &["more than 2 deep"]);
    grandchild.child().max_depth(3).build()?.get_named::<dyn Service>("3")?;
    Ok(())
}

#[test]
fn a_recursion_that_makes_new_contexts_or_children_is_too_deep() {
    on_a_small_stack(|| {
        let new_context = Registration::factory(|r| Ok(r.with_context(Guest).get::<u8>()?));
        let new_child =
            Registration::try_from_fn(|weak: WeakContainer| weak.upgrade()?.child().build()?.get::<u16>());
        let request =
            child_of(&Container::builder().add(new_context.scoped()).add(new_child.scoped()).build()?);
        fails(request.get::<u8>(), ErrorKind::TooDeep, &[]);
        fails(request.get::<u16>(), ErrorKind::TooDeep, &[]);
        Ok(())
    });
}

/// A kind for each rung of a ladder of annotated types.
trait Rung<const NUMBER: usize>: Send + Sync {}

#[derive(Injectable)]
struct Above<const BELOW: usize>(#[allow(dead_code)] Arc<dyn Rung<BELOW>>);

impl<const BELOW: usize, const NUMBER: usize> Rung<NUMBER> for Above<BELOW> {}
impl<const NUMBER: usize> Rung<NUMBER> for () {}

fn rung<const BELOW: usize, const NUMBER: usize>() -> Registration<Above<BELOW>> {
    Registration::of::<Above<BELOW>>().kind::<dyn Rung<NUMBER>>(|it| it)
}

/// Rungs 1 to 272, each of which needs the one below.
fn ladder(lifetime: Lifetime) -> Builder {
    let mut builder = Container::builder().instance_as::<dyn Rung<0>>(Arc::new(()));
    macro_rules! rungs {
        ($($high:literal)*) => { $(rungs!(@ $high: 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);)* };
        (@ $high:literal: $($low:literal)*) => {$(
            builder = builder.add(rung::<{ $high * 16 + $low }, { $high * 16 + $low + 1 }>().lifetime(lifetime));
        )*};
    }
    rungs!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16);
    builder
}

#[test]
fn annotated_types_nest_to_the_limit() {
    for lifetime in LIFETIMES {
        let app = ladder(lifetime).build().unwrap();
        on_a_small_stack(move || {
            fails(
                child_of(&app).get::<dyn Rung<{ LIMIT + 1 }>>(),
                ErrorKind::TooDeep,
                &["more than 256 deep"],
            );
            child_of(&app).get::<dyn Rung<LIMIT>>().map(drop)
        });
    }
}

thread_local! {
    static DECLARED: Cell<usize> = const { Cell::new(0) };
    /// How many fields are a `Next`. A second pass over them must get the same answers.
    static FIELDS: Cell<usize> = const { Cell::new(1) };
}

/// The first to be declared needs the service named "0", the second "1", and so on.
struct Next;

impl Dependency for Next {
    fn declare(needs: &mut Needs) {
        needs.get_named::<dyn Service>(&(DECLARED.replace(DECLARED.get() + 1) % FIELDS.get()).to_string());
    }

    fn resolve(_: &Resolver) -> Result<Self> {
        panic!("`build` runs no constructor")
    }
}

const LONG: usize = 10_000;

/// A chain whose top has this lifetime, with nothing at its bottom.
fn bottomless(top: Lifetime) -> Builder {
    DECLARED.set(0);
    FIELDS.set(LONG);
    let link = || Registration::from_fn(|_: Next| service("link"));
    chain(LONG - 1, |_| link())
        .add(link().name(LONG.to_string()).lifetime(top))
        .remove_named::<dyn Service>("0")
}

#[test]
fn build_checks_a_chain_of_ten_thousand_without_recursion() {
    on_a_small_stack(|| {
        bottomless(Lifetime::Singleton).add(built("bottom").name("0")).build()?;
        assert_eq!(DECLARED.get(), LONG);

        let captive = bottomless(Lifetime::Singleton).add(built("bottom").name("0").scoped());
        fails(captive.build(), ErrorKind::Captive, &["is scoped", "9976 more"]);

        let ring =
            bottomless(Lifetime::Transient).add(Registration::from_fn(|_: Next| service("x")).name("0"));
        FIELDS.set(LONG + 1);
        fails(ring.build(), ErrorKind::Cycle, &["needs itself"]);

        let missing = fails(bottomless(Lifetime::Transient).build(), ErrorKind::NotFound, &["named \"0\""]);
        assert_eq!(missing.problems().len(), 1);
        Ok(())
    });
}

#[test]
fn thousands_of_missing_names_are_all_reported_and_only_the_first_get_hints() {
    let error = missing_names(2000).build().unwrap_err();
    let has_hint: Vec<_> = error.problems().map(|problem| problem.to_string().contains("help:")).collect();
    assert_eq!((has_hint.len(), has_hint[0], has_hint[1999]), (2000, true, false));
}

/// Registrations that each need a `u8` under a name of their own.
fn missing_names(count: usize) -> Builder {
    struct Unsupplied;
    impl container::Dependency for Unsupplied {
        fn declare(needs: &mut container::Needs) {
            DECLARED.set(DECLARED.get() + 1);
            needs.get_named::<u8>(&DECLARED.get().to_string());
        }

        fn resolve(_: &container::Resolver) -> Result<Self> {
            Ok(Self)
        }
    }
    let needy = |index: usize| Registration::from_fn(|_: Unsupplied| service("x")).name(index.to_string());
    (0..count).map(needy).fold(Container::builder(), Builder::add)
}
