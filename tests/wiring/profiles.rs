//! `profile` and `active`, in roots, children and rebuilds.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use container::{Container, Error, ErrorKind, Inner, Registration, Startup, injectable};

use crate::support::*;

mod mailers {
    pub mod a_prod {
        #[container::injectable(profile = "prod", profile = "staging")]
        fn smtp() -> &'static str {
            "smtp"
        }
    }
    pub mod b_default {
        #[container::injectable]
        fn console() -> &'static str {
            "console"
        }
    }
    pub mod c_eu {
        #[container::injectable(profile = "eu")]
        fn relay() -> &'static str {
            "relay"
        }

        #[container::injectable(profile = "spare", priority = -1)]
        fn pigeon() -> &'static str {
            "pigeon"
        }
    }
}

fn mailers() -> container::Builder {
    Container::builder().scan(below!("mailers")).require::<Word>()
}

#[test]
fn within_a_scan_a_switched_on_registration_beats_an_unconditional_one() {
    assert_eq!(winner(&built(mailers())), "console");
    for profile in ["prod", "staging"] {
        let app = built(mailers().profile(profile));
        assert_eq!((winner(&app), words(&app)), ("smtp", vec!["smtp", "console"]));
    }
}

#[test]
fn priority_and_later_calls_come_before_being_switched_on() {
    assert_eq!(winner(&built(mailers().profile("spare"))), "console");
    assert_eq!(winner(&built(mailers().profile("prod").add(made("by hand")))), "by hand");
    assert_eq!(winner(&built(mailers().profile("prod").scan(below!("mailers::b_default")))), "console");
    let by_hand = Container::builder().profile("prod").add(made("first").profile("prod")).add(made("second"));
    assert_eq!(winner(&built(by_hand)), "second");
}

#[test]
fn two_that_are_switched_on_in_different_modules_still_tie() {
    let error = refusal(mailers().profile("prod").profile("eu"), ErrorKind::Ambiguous);
    assert_says(error, &["smtp", "relay"]);
}

#[test]
fn a_negated_profile_holds_unless_that_profile_is_active() {
    let app = || Container::builder().add(made("real").profile("!test"));
    assert_eq!(words(&built(app())), ["real"]);
    assert_eq!(words(&built(app().profile("prod"))), ["real"]);
    assert!(words(&built(app().profile("prod").profile("test"))).is_empty());
}

#[test]
fn an_inactive_registration_is_not_checked_started_listed_or_applied() {
    struct Missing;
    let broken = Registration::from_fn(|_: Arc<Missing>| -> Arc<u8> { unreachable!() }).singleton();
    let wrapper = Registration::from_fn(|_: Inner<Word>| Arc::new("wrapped")).decorates::<Word>(|it| it);
    let wiring = Container::builder().instance("plain").add(broken.profile("a")).add(wrapper.profile("b"));
    let app = built(wiring.add(made("named").name("n").profile("b")));
    app.start().unwrap();
    assert_eq!((winner(&app), app.registrations().len()), ("plain", 1));
    assert!(app.get_group::<Word>().unwrap().is_empty());

    assert_eq!(winner(&built(app.rebuild().profile("b"))), "wrapped");
    refusal(app.rebuild().profile("a"), ErrorKind::NotFound);
}

#[injectable(profile = "prod")]
struct Pager;

#[test]
fn a_field_does_not_build_an_inactive_type_by_itself() {
    #[injectable(manual)]
    struct Alerts(#[expect(dead_code, reason = "it only has to be supplied")] Arc<Pager>);
    let app = || Container::builder().register::<Pager>().register::<Alerts>();
    refusal(app(), ErrorKind::NotFound);
    assert!(built(app().profile("prod")).get::<Alerts>().is_ok());
}

fn uses_s3(startup: &Startup) -> container::Result<bool> {
    Ok(startup.param::<String>("storage.kind")? == "s3")
}

#[test]
fn active_reads_the_settings_wherever_they_are_given_and_a_rebuild_asks_again() {
    let wiring = Container::builder().add(made("disk")).add(made("s3").active(uses_s3));
    let first = built(wiring.config(settings([("storage.kind", "s3")])));
    let second = built(first.rebuild().config(settings([("storage.kind", "disk")])));
    let third = built(second.rebuild().config(settings([("storage.kind", "s3")])));
    assert_eq!([&first, &second, &third].map(winner), ["s3", "disk", "s3"]);

    let tenant = second.child().add(made("own s3").active(uses_s3));
    assert_eq!(words(&built(tenant.config(settings([("storage.kind", "s3")])))), ["disk", "own s3"]);
    assert_eq!(words(&built(first.child().add(made("own s3").active(uses_s3)))), ["disk", "s3", "own s3"]);
}

#[test]
fn active_is_asked_once_for_each_build_and_only_if_the_profiles_hold() {
    static ASKED: AtomicUsize = AtomicUsize::new(0);
    let every_other_time = |_: &Startup| Ok(ASKED.fetch_add(1, SeqCst) == 0);
    let off = built(Container::builder().add(made("both").profile("prod").active(every_other_time)));
    assert_eq!((words(&off).len(), ASKED.load(SeqCst)), (0, 0));
    let on = built(off.rebuild().profile("prod"));
    assert_eq!((words(&on).len(), words(&built(on.child())).len(), ASKED.load(SeqCst)), (1, 1, 1));
    assert_eq!((words(&built(on.rebuild())).len(), ASKED.load(SeqCst)), (0, 2));
}

#[test]
fn a_failing_active_function_is_the_only_problem_and_names_its_registration() {
    let wiring =
        || Container::builder().add(made("s3").active(uses_s3)).require::<Word>().require_one::<Word>();
    assert_says(refusal(wiring(), ErrorKind::Config), &["storage.kind", "(active)", "profiles.rs"]);
    assert!(wiring().build_unchecked().is_err());

    let failing = || Container::builder().add(made("x").active(|_| Err(Error::other("no vault"))));
    assert_says(refusal(failing(), ErrorKind::Factory), &["no vault", "profiles.rs"]);
    assert!(words(&built(failing().remove::<Word>())).is_empty());
}

#[test]
fn profile_calls_after_a_rebuild_replace_the_old_set() {
    let first = built(mailers().profile("prod"));
    assert_eq!(winner(&built(first.rebuild())), "smtp");
    assert_eq!(words(&built(first.rebuild().profile("eu"))), ["console", "relay"]);
}

#[test]
fn a_childs_profiles_add_to_its_parents_and_apply_to_its_own_registrations() {
    let root = built(mailers().profile("prod"));
    let own =
        |builder: container::Builder| builder.add(made("p").profile("prod")).add(made("e").profile("eu"));
    let child = built(own(built(root.child().instance(1_u8)).child()).profile("eu"));
    assert_eq!(words(&child), ["smtp", "console", "p", "e"]);
    assert_eq!(words(&built(child.rebuild().profile("other"))), ["smtp", "console", "p"]);
}

#[test]
fn alternatives_with_one_id_take_turns_and_an_inactive_one_displaces_nothing() {
    struct Id;
    let variant = |word| made(word).id::<Id>();
    let wiring = Container::builder().add(variant("default")).add(variant("a").profile("a"));
    let mut app = built(wiring.add(variant("b").profile("b")));
    for (profile, expected) in [("a", "a"), ("none", "default"), ("b", "b"), ("a", "a")] {
        app = built(app.rebuild().profile(profile));
        assert_eq!(words(&app), [expected]);
    }
    assert_eq!(words(&built(app.child().add(variant("child").profile("b")))), ["a"]);

    let captured =
        [true, false].map(|is_on| variant(if is_on { "on" } else { "off" }).active(move |_| Ok(is_on)));
    assert_eq!(words(&built(captured.into_iter().fold(Container::builder(), |all, it| all.add(it)))), ["on"]);
}

#[test]
fn a_singleton_that_stays_active_is_shared_and_its_reader_follows_the_switch() {
    let pool = Registration::from_fn(|| Arc::new(1_u8)).singleton().profile("dev").profile("prod");
    let reader = Registration::from_fn(|word: Arc<Word>| Arc::new(word.to_string())).singleton();
    let old = built(mailers().add(pool).add(reader).profile("dev"));
    old.start().unwrap();
    let new = built(old.rebuild().profile("prod"));
    assert!(Arc::ptr_eq(&old.get::<u8>().unwrap(), &new.get::<u8>().unwrap()));
    assert_eq!(*new.get::<String>().unwrap(), "smtp");
}

#[test]
fn a_malformed_profile_fails_the_build() {
    for name in ["", " ", "!prod"] {
        assert_says(refusal(Container::builder().profile(name), ErrorKind::Config), &["names no profile"]);
    }
    for name in ["", "!", "!!prod"] {
        let wiring = Container::builder().add(made("x").profile(name));
        assert_says(refusal(wiring, ErrorKind::Config), &["not a profile's name"]);
    }
}
