//! `best_match` and `registrations`.

use container::{Container, Error, ErrorKind, Injectable, Lifetime, Outcome, RegistrationInfo};

use crate::support::*;

const LINE_OF_DISK: u32 = line!() + 3;
#[derive(Injectable)]
#[injectable(kind = dyn Store, name = "cold", context = French, priority = 7, scoped, when = |_| Ok(true))]
struct Disk;
impl Store for Disk {}

fn implementations(container: &Container) -> Vec<String> {
    container.registrations().iter().map(|info| info.implementation().to_owned()).collect()
}

#[test]
fn a_description_has_all_that_the_annotation_says() {
    let app = Container::empty().child().register::<Disk>().context(French).build().unwrap();
    let disk = app.best_match_named::<dyn Store>("cold").unwrap().unwrap();

    assert_eq!((disk.implementation(), disk.kinds()), ("Disk", vec!["Disk".into(), "dyn Store".into()]));
    assert_eq!((disk.name(), disk.context().as_deref()), (Some("cold"), Some("French")));
    assert_eq!((disk.lifetime(), disk.priority(), disk.depth()), (Some(Lifetime::Scoped), 7, 1));
    assert_eq!((disk.file(), disk.line()), (file!(), LINE_OF_DISK));
    assert!(
        disk.is::<Disk>() && !disk.is::<dyn Store>() && disk.supplies::<dyn Store>() && disk.has_predicate()
    );
    assert_eq!(app.registrations(), [disk]);
}

#[test]
fn best_match_follows_the_context_and_builds_nothing() {
    let app = Container::builder().add(shelf::<1>().context::<French>()).build().unwrap();
    assert_eq!(app.best_match::<dyn Store>().unwrap(), None);
    assert_eq!(app.best_match::<u8>().unwrap(), None);
    assert!(app.with_context(French).best_match::<dyn Store>().unwrap().unwrap().is::<Shelf<1>>());
}

#[test]
fn best_match_fails_where_the_choice_does() {
    let kind = |app: &Container| app.best_match::<dyn Store>().unwrap_err().kind();
    assert_eq!(kind(&Container::builder().scan(tied::PATH).build().unwrap()), ErrorKind::Ambiguous);

    let app = Container::builder().add(shelf::<1>().when(|_| Err(Error::other("down")))).build().unwrap();
    assert_eq!(kind(&app), ErrorKind::Factory);
    app.close(Outcome::Success).unwrap();
    assert_eq!(kind(&app), ErrorKind::Closed);
}

#[test]
fn registrations_run_from_the_root_down_and_tell_their_roles() {
    let app = Container::builder().add(shelf::<1>()).add(wrapper::<2>()).input::<u8>().require::<dyn Store>();
    let child = app.build().unwrap().child().instance(1_u8).build().unwrap();

    let role =
        |info: &RegistrationInfo| (info.is_decorator(), info.is_input(), info.is_instance(), info.lifetime());
    assert_eq!(
        implementations(&child),
        ["factory of Shelf<1>", "factory of Shelf<2>", "u8", "instance of u8"]
    );
    assert_eq!(
        child.registrations().iter().map(role).collect::<Vec<_>>(),
        [
            (false, false, false, Some(Lifetime::Transient)),
            (true, false, false, None),
            (false, true, false, None),
            (false, false, true, None),
        ]
    );
}

#[test]
fn what_a_child_removes_is_left_out_for_it_alone() {
    let app = Container::builder().add(shelf::<1>()).add(shelf::<2>()).add(wrapper::<3>()).input::<u8>();
    let app = app.build().unwrap();
    let child = app.child().remove::<Shelf<1>>().remove::<dyn Store>().remove::<Shelf<3>>().remove::<u8>();
    let child = child.build().unwrap();

    assert_eq!(implementations(&child), ["factory of Shelf<2>"]);
    assert_eq!(child.registrations()[0].kinds(), ["Shelf<2>"]);
    assert_eq!(app.registrations().len(), 4);
}
