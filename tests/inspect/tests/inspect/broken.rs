//! The graph of a failed build marks the broken part, and nothing else.

use std::sync::Arc;

use container::{Builder, Container, Error, Group, Injectable, Registration};

use crate::picture::Picture;
use crate::support::*;

/// The marks on the error's graph, which must be the graph of the unchecked container too.
fn marks(builder: impl Fn() -> Builder) -> Vec<String> {
    let error = builder().build().unwrap_err();
    assert_eq!(error.graph(), Some(&builder().build_unchecked().unwrap().graph()));
    Picture::of(error.graph().unwrap()).marks()
}

/// A `T` that needs a `Needed`.
fn needs<T: Default + Send + Sync + 'static, Needed: ?Sized + Send + Sync + 'static>() -> Registration<T> {
    Registration::from_fn(|_: Arc<Needed>| Arc::default())
}

#[test]
fn a_missing_kind_is_marked_without_the_path_to_it() {
    let app = || Container::builder().add(needs::<u8, u16>()).add(needs::<u16, dyn Store>());
    assert_eq!(marks(app), ["dyn Store: not found", "factory of u16 -parameter 1-> dyn Store"]);
}

#[test]
fn a_cycle_is_marked_all_the_way_round() {
    let store = || Registration::from_fn(|_: Arc<u8>| Arc::new(Shelf::<1>)).kind::<dyn Store>(|it| it);
    let expected = [
        "factory of u8: cycle",
        "factory of Shelf<1>: cycle",
        "dyn Store: cycle",
        "dyn Store --> factory of Shelf<1>",
        "factory of u8 -parameter 1-> dyn Store",
        "factory of Shelf<1> -parameter 1-> factory of u8",
    ];
    let app = || Container::builder().add(needs::<u16, u8>()).add(needs::<u8, dyn Store>());
    assert_eq!(marks(|| app().add(store())), expected);
    assert_eq!(marks(|| app().add(store().context::<French>()).add(shelf::<2>())), expected);
}

#[test]
fn the_way_from_a_singleton_to_request_state_is_marked() {
    let members = || Registration::from_fn(|_: Group<dyn Store>| Arc::new(1_u16));
    let app = || {
        let stores = Container::builder().add(shelf::<1>().name("a")).add(shelf::<2>().name("b").scoped());
        stores.add(needs::<u8, u16>().singleton()).add(members())
    };
    assert_eq!(
        marks(app),
        [
            "factory of Shelf<2>: captive",
            "factory of u8: captive",
            "factory of u16: captive",
            "dyn Store: captive",
            "dyn Store --> factory of Shelf<2>",
            "factory of u8 -parameter 1-> factory of u16",
            "factory of u16 -parameter 1, group-> dyn Store",
        ]
    );
    assert_eq!(
        marks(|| Container::builder().input::<u16>().add(needs::<u8, u16>().singleton())),
        ["u16: captive", "factory of u8: captive", "factory of u8 -parameter 1-> u16"]
    );
}

#[test]
fn both_sides_of_a_tie_are_marked() {
    assert_eq!(
        marks(|| Container::builder().add(shelf::<1>()).scan(tied::PATH).require::<dyn Store>()),
        ["Left: ambiguous", "Right: ambiguous", "dyn Store: ambiguous", "Builder::require --> dyn Store"]
    );
}

#[test]
fn decorators_that_contradict_each_other_are_marked() {
    let app = || {
        let tangle = Container::builder().add(wrapper::<1>().over::<Shelf<2>>());
        tangle.add(wrapper::<2>().over::<Shelf<1>>()).add(wrapper::<3>()).add(shelf::<4>())
    };
    assert_eq!(marks(app), ["factory of Shelf<1>: cycle", "factory of Shelf<2>: cycle"]);
}

#[test]
fn a_bad_setting_is_marked_by_its_key_and_never_shows_its_value() {
    #[derive(Injectable)]
    struct Server(
        #[inject(param = "port")]
        #[expect(dead_code, reason = "it is only drawn")]
        u16,
    );

    let settings = config::Config::builder().set_override("port", "hunter2").unwrap().build().unwrap();
    let app = || Container::builder().config(settings.clone()).register::<Server>();
    assert_eq!(marks(app), ["\"port\": bad setting", "Server -0-> \"port\""]);
    assert!(!app().build_unchecked().unwrap().graph().to_dot().contains("hunter2"));
}

#[test]
fn a_warning_is_marked_only_where_it_fails_the_build() {
    let app = || Container::builder().add(ready::<1>()).add(shelf::<2>());
    assert_eq!(marks(|| app().strict()), ["factory of Shelf<2>: warning under strict"]);
    assert_eq!(Picture::of(&app().build().unwrap().graph()).marks(), [""; 0]);
}

#[test]
fn what_a_child_takes_from_its_parent_is_marked() {
    let app = Container::builder().instance(1_u16).add(needs::<u8, u16>()).build().unwrap();
    assert_eq!(marks(|| app.child().remove::<u16>()), ["u16: not found", "factory of u8 -parameter 1-> u16"]);
}

#[test]
fn several_problems_share_one_graph() {
    let app = || Container::builder().require::<u8>().require::<u16>();
    assert_eq!(marks(app)[..2], ["u8: not found", "u16: not found"]);
}

#[test]
fn the_error_stays_small_and_holds_no_object() {
    fn assert_shareable<T: Send + Sync + 'static>(_: &T) {}
    let held = Arc::new(1_u8);
    let error = Container::builder().instance_as(held.clone()).require::<u16>().build().unwrap_err();

    assert!(error.graph().is_some());
    assert_eq!((Arc::strong_count(&held), size_of::<Error>()), (1, size_of::<usize>()));
    assert_shareable(&error);
}

#[test]
fn the_error_of_a_lookup_has_no_graph() {
    assert_eq!(Container::empty().get::<u8>().unwrap_err().graph(), None);
}
