//! How errors read: causes, one problem for each cause, and lists that are cut short.

use std::error::Error as StdError;
use std::fmt;
use std::sync::Arc;

use container::{Builder, ErrorKind, Group, Injectable, Registration, Result};

use crate::support::*;

#[derive(Debug)]
struct Layered(String, Option<Box<dyn StdError + Send + Sync>>);

impl fmt::Display for Layered {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl StdError for Layered {
    fn source(&self) -> Option<&(dyn StdError + 'static)> {
        self.1.as_deref().map(|source| source as _)
    }
}

/// What follows "failed: " when a factory fails with these messages, the outermost first.
fn shown_for(texts: &'static [&'static str]) -> String {
    let chain =
        || texts.iter().rev().fold(None, |source, &text| Some(Box::new(Layered(text.into(), source)) as _));
    let error =
        error_of(get::<u8>(root().add(Registration::<u8>::try_from_fn(move || Err(chain().unwrap())))));
    assert_eq!(format!("{error:?}"), error.to_string());
    error.to_string().split_once("failed: ").unwrap().1.to_owned()
}

#[test]
fn each_cause_is_printed_once() {
    assert_eq!(
        shown_for(&["opening the pool", "logging in", "wrong password"]),
        "opening the pool: logging in: wrong password"
    );
    assert_eq!(
        shown_for(&["opening the pool: no route", "no route", "cable"]),
        "opening the pool: no route: cable"
    );
    assert_eq!(shown_for(&["transparent", "transparent"]), "transparent");
    assert_eq!(shown_for(&["error 120", "12"]), "error 120: 12");
    assert_eq!(shown_for(&["outer", "a\nhelp: b"]), "outer: a\n    help: b");
}

#[test]
fn a_container_error_inside_a_users_error_is_printed_once() {
    let failing =
        Registration::<u8>::try_from_fn(|| Err(Layered("opening".into(), Some("two\nlines".into()))));
    let wrapping = Registration::<u16>::factory(|resolver| {
        Err(Layered("starting".into(), Some(error_of(resolver.get::<u8>()).into())).into())
    });
    let message = error_of(get::<u16>(root().add(failing).add(wrapping))).to_string();
    assert_eq!(
        ["starting", "opening", "lines"].map(|word| message.matches(word).count()),
        [1; 3],
        "{message}"
    );
}

#[test]
fn a_circular_chain_of_causes_ends() {
    #[derive(Debug)]
    struct Circular;
    impl fmt::Display for Circular {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("again")
        }
    }
    impl StdError for Circular {
        fn source(&self) -> Option<&(dyn StdError + 'static)> {
            Some(&Circular)
        }
    }
    assert_eq!(container::Error::other(Circular).to_string(), "again");
}

#[track_caller]
fn assert_one_problem_with_ten_dependents(builder: Builder, kind: ErrorKind) {
    let error = error_of(builder.build());
    assert_eq!((error.kind(), error.problems().len()), (kind, 1), "{error}");
    assert_eq!(error.to_string().matches("\n  also needed by ").count(), 3, "{error}");
    mentions(&error, &["\n  and 6 more\n"]);
}

#[test]
fn fields_that_fail_for_one_cause_make_one_problem() {
    #[derive(Injectable)]
    struct Reader(#[inject(param = "db.url")] String);
    #[derive(Injectable)]
    struct Heading(#[inject(prop)] u8);

    let check = assert_one_problem_with_ten_dependents;
    check(several(root(), 10, || Registration::from_fn(|_: Arc<u8>| Arc::new(()))), ErrorKind::NotFound);
    check(several(root().config(settings(&[])), 10, Registration::of::<Reader>), ErrorKind::Config);
    check(
        several(root().register::<Heading>(), 10, || Registration::from_fn(|_: Arc<Heading>| Arc::new(()))),
        ErrorKind::Prop,
    );
    let captor = || Registration::from_fn(|_: Arc<Session>| Arc::new(())).singleton();
    check(several(root().register::<Session>(), 10, captor), ErrorKind::Captive);
    let user = || Registration::from_fn(|_: Arc<tied::Logo>| Arc::new(()));
    check(several(root().scan(tied::PATH), 10, user), ErrorKind::Ambiguous);
}

#[test]
fn separate_causes_stay_separate_problems() {
    #[derive(Injectable)]
    struct Needy(Arc<u8>, Arc<u16>, #[inject(name = "a")] Arc<u8>, #[inject(name = "b")] Arc<u8>);

    let error = error_of(several(root(), 9, Registration::of::<Needy>).build());
    assert_eq!(error.problems().len(), 4, "{error}");
    error.problems().for_each(|problem| mentions(problem, &["and 5 more"]));
}

#[test]
fn cycles_that_cross_are_one_problem_and_others_are_not() {
    let crossing = || {
        root()
            .add(Registration::from_fn(|_: Arc<u16>, _: Arc<u32>| Arc::new(0_u8)))
            .add(Registration::from_fn(|_: Arc<u8>| Arc::new(0_u16)))
            .add(Registration::from_fn(|_: Arc<u8>| Arc::new(0_u32)))
    };
    let error = error_of(crossing().build());
    assert_eq!(error.problems().len(), 1);
    mentions(&error, &["through the factory of `u16`", "hold 1 more: the factory of `u32`"]);

    let apart = Registration::from_fn(|_: Arc<i8>, _: Arc<u8>| Arc::new(0_i8));
    assert_eq!(error_of(crossing().add(apart).build()).problems().len(), 2);

    let error =
        error_of(several(root(), 50, || Registration::from_fn(|_: Group<u8>| Arc::new(0_u8))).build());
    assert_eq!(error.problems().len(), 1);
    mentions(&error, &["hold 49 more"]);
}

mod tied {
    pub const PATH: &str = module_path!();
    pub struct Logo;

    macro_rules! themes {
        ($($theme:ident)*) => {$(
            mod $theme {
                #[container::injectable]
                fn $theme() -> super::Logo {
                    super::Logo
                }
            }
        )*};
    }
    themes!(amber blue coral dusk ember);
}

#[test]
fn no_candidate_is_dropped_without_a_count() {
    let unscanned = error_of(get::<tied::Logo>(root()));
    mentions(&unscanned, &["`amber`", "`blue`", "`coral`", "and 2 more"]);
    let tie = error_of(get::<tied::Logo>(root().scan(tied::PATH)));
    mentions(&tie, &["`amber`", "`blue`", "`coral`", "`dusk`", "`ember`"]);

    let names = request(several(root(), 10, || made(0_u8)));
    mentions(&error_of(names.get::<u8>()), &["\"5\", and 4 more"]);
    mentions(&error_of(names.get_named::<u8>("x")), &["did you mean \"0\"", "and 4 more"]);

    let wrapped =
        root().instance(Arc::new(0_u8)).instance(Box::new(0_u8)).instance(Some(0_u8)).instance::<&u8>(&0);
    mentions(&error_of(get::<u8>(wrapped)), &["and 1 more"]);
}

#[test]
fn an_error_keeps_its_hints_but_not_its_container() -> Result<()> {
    let held = Arc::new(0_u8);
    let app = root().add(Registration::instance(Arc::clone(&held)).name("archive")).build()?;
    let error = error_of(app.get_named::<u8>("archvie"));
    drop(app);
    assert_eq!(Arc::strong_count(&held), 1);
    mentions(&error, &["nothing provides `u8` named \"archvie\"", "did you mean \"archive\"?"]);
    Ok(())
}

#[test]
fn a_name_that_a_child_removed_is_not_suggested() -> Result<()> {
    let app = root().add(made(0_u8).name("archive")).add(made(0_u8).name("tape")).build()?;
    let error = error_of(app.child().remove_named::<u8>("archive").build()?.get_named::<u8>("archvie"));
    mentions(&error, &["\"tape\""]);
    omits(&error, "\"archive\"");
    Ok(())
}
