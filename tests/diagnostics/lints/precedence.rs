//! Instances and decorators that do not take effect, and singletons that cannot be built.

use std::sync::Arc;

use container::{Injectable, Lint, Registration, Result, props};

use crate::support::*;

fn real() -> Registration<u8> {
    made(1_u8).when(|_| Ok(true))
}

#[test]
fn an_instance_that_loses_to_a_predicate_is_told_of_replace() -> Result<()> {
    let parts = ["the instance of `u8`", "the factory of `u8`", "replace::<u8>(..)", "register it before"];
    assert_eq!(*warns(root().add(real()).instance(2_u8), Lint::OutrankedInstance, &parts).get::<u8>()?, 1);
    assert_eq!(*quiet(root().add(real()).replace(Arc::new(2_u8))).get::<u8>()?, 2);
    assert_eq!(*quiet(root().instance(2_u8).add(real())).get::<u8>()?, 1);

    let named = || root().add(real().name("a"));
    warns(named().add(ready(2_u8).name("a")), Lint::OutrankedInstance, &["replace_named::<u8>(\"a\", ..)"]);
    assert_eq!(*quiet(named().replace_named("a", Arc::new(2_u8))).get_named::<u8>("a")?, 2);
    Ok(())
}

#[test]
fn an_instance_that_loses_nothing_is_left_alone() {
    let list = Registration::from_fn(|_: Vec<Arc<u8>>| Arc::new(()));
    quiet(root().add(real()).instance(2_u8).add(list));
    quiet(root().add(real()).add(ready(2_u8).context::<Order>()));
    quiet(root().add(real().context::<Order>()).instance(2_u8));
    quiet(root().add(real().allow(Lint::OutrankedInstance)).instance(2_u8));
    quiet(quiet(root().add(real())).child().instance(2_u8).add(made(0_u16)));
    quiet(quiet(root().instance(2_u8).add(real())).rebuild().instance(3_u8));
}

#[test]
fn a_hidden_registration_is_told_of_the_right_remove() -> Result<()> {
    let early = || root().instance(1_u8).add(ready(1_u8).name("a"));
    warns(early().add(made(2_u8)), Lint::HiddenRegistration, &["`remove::<u8>()`", "instance last"]);
    assert_eq!(*quiet(early().remove::<u8>().add(made(2_u8))).get::<u8>()?, 2);
    assert_eq!(*quiet(root().add(made(2_u8)).instance(1_u8)).get::<u8>()?, 1);

    let late = || made(2_u8).name("a");
    warns(early().add(late()), Lint::HiddenRegistration, &["`remove_named::<u8>(\"a\")`"]);
    assert_eq!(*quiet(early().remove_named::<u8>("a").add(late())).get_named::<u8>("a")?, 2);
    Ok(())
}

#[test]
fn a_wrapped_instance_is_told_of_instance_as() -> Result<()> {
    let app = || root().add(made(1_u8));
    warns(app().instance(Arc::new(2_u8)), Lint::WrappedInstance, &["instance_as::<u8>"]);
    assert_eq!(*quiet(app().instance_as::<u8>(Arc::new(2))).get::<u8>()?, 2);
    Ok(())
}

#[test]
fn a_decorator_with_another_name_than_the_suppliers_is_idle() -> Result<()> {
    let named = || root().add(made(1_u8).name("a"));
    warns(named().add(increment()), Lint::IdleDecorator, &["wraps nothing", "`name = \"a\"`"]);
    assert_eq!(*quiet(named().add(increment().name("a"))).get_named::<u8>("a")?, 2);

    warns(root().add(made(1_u8)).add(increment().name("a")), Lint::IdleDecorator, &["leave out its `name`"]);
    assert_eq!(*quiet(root().add(made(1_u8)).add(increment())).get::<u8>()?, 2);

    quiet(root().add(increment()));
    quiet(named().input::<u8>().add(increment()));
    quiet(named().add(made(1_u8).profile("prod")).add(increment()));
    Ok(())
}

#[test]
fn a_singleton_with_a_required_prop_is_told_to_bind_it() -> Result<()> {
    #[derive(Injectable)]
    struct Poller {
        #[inject(prop)]
        seconds: u8,
    }

    let poller = Registration::of::<Poller>;
    let parts = ["`Poller`", "Registration::props(|| props! { seconds: .. })", "leave out `singleton`"];
    warns(root().add(poller().singleton()), Lint::UnfilledProp, &parts);
    let bound = poller().singleton().props(|| props! { seconds: 5 });
    assert_eq!(quiet(root().add(bound)).get::<Poller>()?.seconds, 5);
    assert_eq!(quiet(root().add(poller())).get_with::<Poller>(props! { seconds: 5 })?.seconds, 5);
    Ok(())
}

mod senders {
    use std::sync::Arc;

    use container::injectable;

    pub trait Sender: Send + Sync {}

    #[injectable(kind = dyn Sender)]
    pub struct EmailSender;
    impl Sender for EmailSender {}

    #[injectable(kind = dyn Sender)]
    pub struct SmsSender;
    impl Sender for SmsSender {}

    #[injectable(manual)]
    pub struct Misled {
        pub email_sender: Arc<dyn Sender>,
    }

    #[injectable(manual)]
    pub struct Plain {
        pub sender: Arc<dyn Sender>,
        pub sms_sender: Arc<dyn Sender>,
        pub email_sender: Arc<EmailSender>,
    }
}

#[test]
fn a_field_that_is_named_after_a_loser_is_told_how_to_get_it() -> Result<()> {
    use senders::{EmailSender, Misled, Plain, Sender};
    let scanned = || root().scan(concat!(module_path!(), "::senders"));
    let parts = ["named after `EmailSender`", "gets `SmsSender`", "`Arc<EmailSender>`", "`priority = 1`"];
    let misled = warns(scanned().register::<Misled>(), Lint::MisleadingField, &parts);
    assert!(!misled.best_match::<dyn Sender>()?.is_some_and(|winner| winner.is::<EmailSender>()));
    let _ = &misled.get::<Misled>()?.email_sender;

    let plain = quiet(scanned().register::<Plain>()).get::<Plain>()?;
    let _ = (&plain.sender, &plain.sms_sender, &plain.email_sender);
    let preferred = quiet(scanned().add(Registration::of::<EmailSender>().priority(1)).register::<Misled>());
    assert!(preferred.best_match::<dyn Sender>()?.is_some_and(|winner| winner.is::<EmailSender>()));
    // An override by a later call is meant.
    quiet(scanned().register::<senders::SmsSender>().register::<Misled>());
    Ok(())
}
