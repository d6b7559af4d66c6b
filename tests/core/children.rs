//! Overrides, inputs and fakes.

use std::sync::Arc;

use container::{Container, ErrorKind, Injectable, Registration, Result};

use crate::support::*;

#[test]
fn a_childs_overrides_reach_its_children_but_not_its_parent_or_siblings() -> Result<()> {
    let app = Container::builder().add(built("real clock")).build()?;
    for tenant in [app.child().add(built("tenant clock")), app.child().instance_as(service("tenant clock"))] {
        let tenant = tenant.build()?;
        for request in [tenant.child().instance(1_u8), tenant.child().register::<Session>()] {
            let request = request.build()?;
            assert_eq!([winner(&request), winner(&request.parent().unwrap())], ["tenant clock"; 2]);
        }
        assert_eq!([winner(&app), winner(&child_of(&app))], ["real clock"; 2]);
    }
    Ok(())
}

#[test]
fn a_child_takes_any_number_of_instances() -> Result<()> {
    for count in [1, 3, 4, 16, 17, 100] {
        let child = (0..count).fold(Container::empty().child(), |child, n: u32| child.instance(n)).build()?;
        assert_eq!(*child.get::<u32>()?, count - 1);
        assert!(child.get_all::<u32>()?.iter().map(|n| **n).eq(0..count));
    }
    Ok(())
}

#[derive(Injectable)]
#[injectable(input)]
struct User;

#[derive(Injectable)]
struct Profile {
    _user: Arc<User>,
}

#[test]
fn an_input_passes_the_check_and_comes_from_a_child() -> Result<()> {
    for declared in [Container::builder().input::<User>(), Container::builder().register::<User>()] {
        let app = declared.register::<Profile>().require::<User>().build()?;
        let request = app.child().instance(User).build()?;
        assert!(Arc::ptr_eq(&child_of(&request).get::<Profile>()?._user, &request.get()?));

        let forgetful = child_of(&app);
        fails(
            forgetful.get::<Profile>(),
            ErrorKind::NotFound,
            &["`User`", "Profile._user", "it is an input"],
        );
        assert!(forgetful.get_optional::<User>()?.is_none());
    }
    Ok(())
}

#[test]
fn a_childs_singleton_may_take_an_input_that_the_child_supplies() -> Result<()> {
    let app = Container::builder().input::<User>().build()?;
    let tenant = || app.child().add(Registration::of::<Profile>().singleton());
    assert!(tenant().instance(User).build()?.get::<Profile>().is_ok());
    fails(tenant().build(), ErrorKind::Captive, &["`Profile`", "`User`", "each child supplies"]);
    Ok(())
}

#[test]
fn a_fake_spares_a_test_the_needs_of_what_it_replaces() -> Result<()> {
    #[derive(Injectable)]
    #[injectable(kind = dyn Service, singleton)]
    struct Smtp {
        _host: Arc<String>,
    }
    services!(Smtp);

    let real = || Container::builder().register::<Smtp>().require::<dyn Service>();
    fails(real().build(), ErrorKind::NotFound, &["`String`", "Smtp._host"]);
    let app = real().instance_as(service("fake")).strict().build()?;
    app.start()?;
    assert_eq!(winner(&app), "fake");
    Ok(())
}

#[test]
fn a_child_is_checked_with_what_it_inherits() -> Result<()> {
    let signup = Registration::from_fn(|_: Arc<u8>| service("signup"));
    let app = Container::builder().instance(1_u8).add(signup).build()?;
    fails(app.child().remove::<u8>().build(), ErrorKind::NotFound, &["`u8`", at!("let signup"), "removed"]);

    let circular = Registration::from_fn(|_: Arc<dyn Service>| Arc::new(2_u8));
    fails(app.child().add(circular).build(), ErrorKind::Cycle, &["needs itself"]);
    assert!(app.child().remove::<u8>().remove::<dyn Service>().build().is_ok());
    assert!(app.child().remove::<u8>().instance_as(service("fake")).build().is_ok());
    Ok(())
}

#[test]
fn a_child_cannot_remove_what_a_member_of_a_list_needs() -> Result<()> {
    let first = Registration::from_fn(|_: Arc<u8>| service("first"));
    let app = Container::builder().instance(1_u8).add(first).add(built("second")).build()?;
    fails(app.child().remove::<u8>().build(), ErrorKind::NotFound, &["`u8`", at!("let first")]);
    Ok(())
}

#[test]
fn a_child_cannot_remove_a_winner_whose_runner_up_makes_a_cycle() -> Result<()> {
    let runner_up = Registration::from_fn(|_: Arc<u16>| Arc::new(1_u8));
    let winner = Registration::from_fn(|| Arc::new(2_u64)).kind::<u8>(|_| Arc::new(2));
    let user = Registration::from_fn(|_: Arc<u8>| Arc::new(3_u16));
    let app = Container::builder().add(runner_up).add(winner).add(user).build()?;
    fails(app.child().remove::<u64>().build(), ErrorKind::Cycle, &[]);
    fails(app.child().replace(Arc::new(4_u64)).build(), ErrorKind::Cycle, &[]);
    Ok(())
}

#[test]
fn a_child_that_removes_a_fake_has_the_real_supplier_checked() -> Result<()> {
    struct Fake;
    let real = Registration::from_fn(|_: Arc<u16>| Arc::new(1_u8));
    let app =
        Container::builder().add(real).add(Registration::instance(Arc::new(2_u8)).id::<Fake>()).build()?;
    fails(app.child().remove::<Fake>().build(), ErrorKind::NotFound, &["`u16`"]);
    Ok(())
}
