//! Which old instance a new one replaces, and what a removal leaves behind.

use std::sync::Arc;

use container::{Builder, Container, Context, ErrorKind, Registration, injectable};

use crate::support::*;

fn all<const N: usize>(builder: Builder, registrations: [Registration<Word>; N]) -> Container {
    built(registrations.into_iter().fold(builder, Builder::add))
}

fn beta(word: Word) -> Registration<Word> {
    ready(word).when(|_| Ok(true))
}

/// A later generation that was told nothing more.
fn aged(app: Container) -> Container {
    (0..3).fold(app, |app, _| built(app.rebuild()))
}

#[test]
fn a_new_instance_replaces_the_old_one_most_like_it() {
    let old = all(Container::builder(), [ready("plain"), beta("beta"), ready("high").priority(1)]);
    assert_eq!(words(&all(old.rebuild(), [ready("new")])), ["new", "beta", "high"]);
    assert_eq!(words(&all(old.rebuild(), [beta("new")])), ["plain", "new", "high"]);
    assert_eq!(words(&all(old.rebuild(), [ready("new").priority(1)])), ["plain", "beta", "new"]);
    assert_eq!(words(&all(old.rebuild(), [beta("new").priority(2)])), ["plain", "high", "new"]);
}

#[test]
fn an_unlike_instance_is_replaced_only_if_no_new_one_is_more_like_it() {
    let old = all(Container::builder(), [ready("plain")]);
    assert_eq!(words(&all(old.rebuild(), [beta("beta")])), ["beta"]);
    assert_eq!(words(&all(old.rebuild(), [beta("beta"), ready("new")])), ["new", "beta"]);
}

#[test]
fn several_new_instances_keep_the_positions_of_the_old_ones() {
    let old = all(Container::builder(), [ready("a"), made("between"), ready("b")]);
    assert_eq!(words(&all(old.rebuild(), [ready("c"), ready("d")])), ["c", "between", "d"]);
    assert_eq!(words(&all(old.rebuild(), [ready("c")])), ["a", "between", "c"]);
    assert_eq!(winner(&all(old.rebuild(), [ready("c"), ready("d"), ready("e")])), "e");
}

#[test]
fn an_instance_replaces_only_one_with_the_same_profiles() {
    let old = all(
        Container::builder().profile("dev"),
        [ready("prod").profile("prod"), ready("dev").profile("dev")],
    );
    let new = all(old.rebuild(), [ready("new").profile("prod")]);
    assert_eq!((words(&new), words(&built(new.rebuild().profile("prod")))), (vec!["dev"], vec!["new"]));
}

#[test]
fn the_removal_of_another_name_does_not_move_a_replaced_member() {
    let old = all(Container::builder(), ["a", "b", "c"].map(|name| ready(name).name(name)));
    let new = all(old.rebuild().remove_named::<Word>("c"), [ready("new").name("a")]);
    assert_eq!(new.get_group::<Word>().unwrap().iter().map(|(name, _)| name).collect::<Vec<_>>(), ["a", "b"]);
}

#[injectable]
struct Helper;

#[injectable(manual)]
struct User(#[expect(dead_code, reason = "it only has to be supplied")] Arc<Helper>);

#[test]
fn a_removed_type_stays_removed_when_its_registration_is_forgotten() {
    struct Id;
    let helper = || Registration::from_fn(|| Arc::new(Helper));
    let start = Container::builder;
    let converted = Registration::from_fn(|| Arc::new(0_u8)).kind(|_| Arc::new(Helper));
    built(start().register::<User>());
    for builder in [
        start().add(helper().name("x")).remove_named::<Helper>("x"),
        start().add(helper().id::<Id>()).remove::<Id>(),
        start().add(converted).remove::<u8>(),
    ] {
        let first = built(builder);
        refusal(first.child().register::<User>(), ErrorKind::NotFound);
        refusal(aged(first).rebuild().register::<User>(), ErrorKind::NotFound);
    }
}

#[injectable(name = "annotated")]
struct Named;

#[test]
fn a_later_scan_passes_over_a_removed_item_in_every_generation() {
    let removed =
        Container::builder().add(Registration::of::<Named>().priority(1)).remove_named::<Named>("annotated");
    let rescanned = built(aged(built(removed)).rebuild().scan(below!("Named")));
    assert!(rescanned.get_group::<Named>().unwrap().is_empty());
}

#[test]
fn a_childs_removal_of_its_parents_name_lasts() {
    let root = all(Container::builder(), [made("a").name("a"), made("b").name("b")]);
    let child = aged(built(root.child().add(made("own").name("a")).remove_named::<Word>("a")));
    assert_eq!(child.get_group::<Word>().unwrap().len(), 1);
}

#[test]
fn a_removed_instance_or_closure_is_dropped_whatever_its_id_and_profile() {
    struct Id;
    let secret = Arc::new("secret");
    let held = || Registration::instance(secret.clone());
    let captured = secret.clone();
    let first = all(
        Container::builder(),
        [
            held().id::<Id>(),
            held().id::<Id>().name("x"),
            held().profile("off").name("y"),
            Registration::from_fn(move || captured.clone()).id::<Helper>(),
        ],
    );
    let removing = first.rebuild().remove::<Id>().remove_named::<Id>("x").remove_named::<Word>("y");
    let next = built(built(removing.remove::<Helper>()).rebuild());
    drop(first);
    assert_eq!((Arc::strong_count(&secret), words(&next).len()), (1, 0));
}

#[injectable(handler, id = Page)]
#[expect(dead_code, reason = "it is only checked")]
fn page(_: container::axum::Inject<u64>) {}

#[test]
fn a_removed_handler_is_not_checked() {
    assert!(Container::builder().register::<Page>().build().is_err());
    built(Container::builder().register::<Page>().remove::<Page>());
}

#[derive(Context)]
struct Region(Word);

mod addon {
    #[container::injectable(setup)]
    fn regional(builder: container::Builder) -> container::Builder {
        builder.context(super::Region("addon"))
    }
}

#[test]
fn a_rebuilt_child_does_not_take_its_parents_context_for_its_own() {
    let root = built(Container::builder().context(Region("root")));
    let region = |builder: Builder| built(builder.scan(below!("addon"))).context::<Region>().unwrap().0;
    assert_eq!([root.child(), built(root.child()).rebuild()].map(region), ["addon"; 2]);
    assert_eq!(region(built(root.child().context(Region("own"))).rebuild()), "own");
}
