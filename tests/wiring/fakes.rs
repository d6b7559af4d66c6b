//! `replace` and `replace_named`.

use std::sync::Arc;

use container::{Builder, Container, Context, ErrorKind, Inner, Lint, Registration, injectable, props};

use crate::support::*;

trait Gateway: Send + Sync {
    fn charge(&self) -> Word;
}

trait Health: Send + Sync {}

struct Credentials;

#[injectable(manual, kind = dyn Gateway, kind = dyn Health, singleton, when = |_| Ok(true), priority = 9)]
struct Bank(#[expect(dead_code, reason = "it only makes the bank unbuildable")] Arc<Credentials>);

impl Health for Bank {}

impl Gateway for Bank {
    fn charge(&self) -> Word {
        "real money"
    }
}

struct Fake;

impl Gateway for Fake {
    fn charge(&self) -> Word {
        "play money"
    }
}

impl Health for Fake {}

#[derive(Context)]
struct Abroad;

fn fake(word: Word) -> impl Fn(Builder) -> Builder {
    move |builder| builder.replace(Arc::new(word))
}

#[test]
fn a_replacement_beats_every_supplier_wherever_the_call_stands() {
    let real = |builder: Builder| {
        let builder =
            builder.add(ready("context").context::<Abroad>()).add(made("priority").priority(i32::MAX));
        builder
            .remove::<Word>()
            .add(ready("predicate").when(|_| Ok(true)))
            .add(made("context").context::<Abroad>())
    };
    let start = || Container::builder().strict().deny(Lint::All);
    for test in [start().setup(real).setup(fake("fake")), start().setup(fake("fake")).setup(real)] {
        let test = built(test).with_context(Abroad);
        assert_eq!((winner(&test), words(&test)), ("fake", vec!["fake"]));
    }
}

#[test]
fn what_is_replaced_is_gone_under_all_its_kinds_and_is_neither_checked_nor_started() {
    let unchecked = Container::builder().register::<Bank>().build_unchecked().unwrap();
    for builder in [Container::builder().register::<Bank>(), unchecked.rebuild(), unchecked.child()] {
        let test = built(builder.replace::<dyn Gateway>(Arc::new(Fake)));
        test.start().unwrap();
        assert_eq!(test.get::<dyn Gateway>().unwrap().charge(), "play money");
        assert!(test.get_all::<dyn Health>().unwrap().is_empty());
        assert!(test.get_optional::<Bank>().unwrap().is_none());
        assert_eq!(test.registrations().len(), 1);
    }
}

#[test]
fn two_kinds_of_one_supplier_can_each_be_replaced() {
    let both = |it: Builder| it.replace::<dyn Gateway>(Arc::new(Fake)).replace::<dyn Health>(Arc::new(Fake));
    let parent = Container::builder().register::<Bank>().build_unchecked().unwrap();
    for builder in [Container::builder().register::<Bank>(), parent.child()] {
        assert_eq!(built(both(builder)).get_all::<dyn Health>().unwrap().len(), 1);
    }
}

#[test]
fn a_field_cannot_build_the_replaced_type_by_itself() {
    #[injectable(kind = dyn Health)]
    struct Ping;
    impl Health for Ping {}
    #[injectable(manual)]
    struct Monitor(#[expect(dead_code, reason = "it only has to be supplied")] Arc<Ping>);

    let test =
        Container::builder().register::<Ping>().register::<Monitor>().replace::<dyn Health>(Arc::new(Fake));
    assert_says(refusal(test, ErrorKind::NotFound), &["`Ping`", "is replaced"]);
}

#[test]
fn a_replacement_is_for_one_name() {
    let wiring = Container::builder().add(made("plain")).add(made("a").name("a")).add(made("b").name("b"));
    let test = built(wiring.replace_named("a", Arc::new("fake")));
    let named = ["a", "b"].map(|name| *test.get_named::<Word>(name).unwrap());
    assert_eq!((winner(&test), named), ("plain", ["fake", "b"]));
}

#[test]
fn the_later_replacement_wins_and_a_descendants_supplier_beats_it() {
    let test = built(Container::builder().add(made("real")).setup(fake("first")).setup(fake("second")));
    assert_eq!(words(&test), ["second"]);
    assert_eq!(words(&built(test.rebuild().setup(fake("third")))), ["third"]);
    assert_eq!(words(&built(test.rebuild().instance("reloaded").add(made("more")))), ["second"]);
    assert_eq!(words(&built(test.child().setup(fake("child's")))), ["child's"]);
    assert_eq!(winner(&built(test.child().add(made("child's")))), "child's");
    assert_eq!(winner(&built(test.child().instance("given"))), "given");
}

#[test]
fn decorators_wrap_a_replacement() {
    let shout = Registration::from_fn(|Inner(it): Inner<str>| Arc::<str>::from(it.to_uppercase()));
    let wiring = Container::builder().instance_as::<str>("real".into()).add(shout.decorates::<str>(|it| it));
    assert_eq!(&*built(wiring.replace::<str>("fake".into())).get::<str>().unwrap(), "FAKE");
}

#[test]
fn a_replacement_answers_a_lookup_with_props() {
    #[injectable(manual)]
    struct Report(#[inject(prop)] u8);
    let test = built(Container::builder().register::<Report>().replace(Arc::new(Report(7))));
    assert_eq!(test.get_with::<Report>(props! { 0: 1_u8 }).unwrap().0, 7);
}

#[test]
fn replacing_nothing_fails_the_build_and_says_what_is_there() {
    let fails = |builder: Builder| refusal(builder, ErrorKind::NotFound);
    let start = Container::builder;
    assert_says(
        fails(start().setup(fake("a")).setup(fake("b"))),
        &["replaces nothing", "fakes.rs", "instance_as"],
    );
    assert_says(fails(start().add(made("x").profile("prod")).setup(fake("a"))), &["is inactive", "\"prod\""]);
    assert_says(fails(start().add(made("x").name("primary")).setup(fake("a"))), &["\"primary\"", "_named"]);
    let misspelt = start().add(made("x").name("primary")).replace_named("primery", Arc::new("a"));
    assert_says(fails(misspelt), &["did you mean \"primary\""]);
    fails(start().add(made("x")).remove::<Word>().setup(fake("a")));
    assert!(start().input::<Word>().setup(fake("a")).build_unchecked().is_err());
}

#[test]
fn a_later_removal_that_leaves_no_supplier_ends_the_replacement() {
    let mock = Arc::new("fake");
    let test = built(Container::builder().add(made("real")).replace(mock.clone()));
    assert!(words(&built(test.child().remove::<Word>())).is_empty());
    let next = built(test.rebuild().remove::<Word>());
    drop(test);
    assert_eq!((words(&next).len(), Arc::strong_count(&mock)), (0, 1));
}
