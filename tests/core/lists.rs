//! Lists, groups, and removal.

use std::sync::Arc;

use container::{Container, ErrorKind, Group, Injectable, Registration, Result, injectable};

use crate::support::*;

fn menu(container: &Container) -> Vec<String> {
    let group = container.get_group::<dyn Service>().unwrap();
    group.iter().map(|(name, member)| format!("{name}={}", member.label())).collect()
}

#[test]
fn a_list_has_parents_first_then_ascending_priority_then_order() -> Result<()> {
    let app = Container::builder()
        .add(built("high").priority(5))
        .add(ready("first"))
        .add(built("second").when(|_| Ok(true)))
        .add(built("low").priority(-5))
        .build()?;
    let planned = app.child().add(built("child").priority(-9)).build()?;
    let light = planned.child().instance_as(service("one")).instance_as(service("two")).build()?;
    assert_eq!(list(&light), ["low", "first", "second", "high", "child", "one", "two"]);
    assert_eq!(list(&app), ["low", "first", "second", "high"]);
    Ok(())
}

#[test]
fn a_list_has_only_unnamed_matches() -> Result<()> {
    let app = Container::builder()
        .add(built("named").name("x"))
        .add(built("refused").when(|_| Ok(false)))
        .add(built("buyer").context::<dyn Buyer>())
        .add(built("guest").context::<Guest>())
        .build()?;
    assert!(list(&app).is_empty());
    assert_eq!(list(&app.with_context(Retail("Ann"))), ["buyer"]);
    Ok(())
}

#[test]
fn a_group_has_the_best_match_for_each_name() -> Result<()> {
    let app = Container::builder()
        .add(built("unnamed"))
        .add(built("Help").name("help").priority(9))
        .add(built("Home").name("home"))
        .add(built("Cart").name("cart"))
        .add(built("Pallets").name("cart").context::<Wholesale>())
        .add(built("Admin").name("admin").when(|_| Ok(false)))
        .build()?;
    assert_eq!(menu(&app), ["home=Home", "cart=Cart", "help=Help"]);
    assert_eq!(menu(&app.with_context(Wholesale("Acme"))), ["home=Home", "cart=Pallets", "help=Help"]);

    let group = app.call(|group: Group<dyn Service>| group)?;
    assert_eq!((group.len(), group.get("home").unwrap().label()), (3, "Home".into()));
    assert!(group.get("admin").is_none());
    Ok(())
}

#[test]
fn an_add_on_adds_replaces_and_removes_single_members_of_a_group() -> Result<()> {
    let app = Container::builder()
        .add(built("Home").name("home").priority(1))
        .add(built("Blog").name("blog").priority(2))
        .add(built("Help").name("help").priority(4))
        .setup(|add_on| {
            add_on
                .add(built("Start").name("home").priority(1))
                .remove_named::<dyn Service>("blog")
                .add(built("Sale").name("sale").priority(3))
        })
        .build()?;
    assert_eq!(menu(&app), ["home=Start", "sale=Sale", "help=Help"]);
    Ok(())
}

#[test]
fn removal_hides_earlier_suppliers_in_any_context_but_not_later_or_named_ones() -> Result<()> {
    let app = Container::builder()
        .add(ready("plain"))
        .add(built("retail").context::<Retail>())
        .add(built("named").name("x"))
        .remove::<dyn Service>()
        .add(built("later"))
        .context(Retail("Ann"))
        .build()?;
    assert_eq!(list(&app), ["later"]);
    assert_eq!(menu(&app), ["x=named"]);
    Ok(())
}

#[test]
fn a_child_removes_a_parents_supplier_for_itself_and_its_children() -> Result<()> {
    let app = Container::builder().add(built("parent")).build()?;
    let child = app.child().remove::<dyn Service>().build()?;
    fails(child_of(&child).get::<dyn Service>(), ErrorKind::NotFound, &["it was removed"]);
    assert_eq!(winner(&app), "parent");
    Ok(())
}

#[derive(Injectable)]
#[injectable(kind = dyn Service)]
struct Audit;
services!(Audit);

#[test]
fn removing_an_implementation_hides_it_under_every_kind_but_not_the_reverse() -> Result<()> {
    let both = || Container::builder().add(built("other")).register::<Audit>();
    assert_eq!(list(&both().remove::<Audit>().build()?), ["other"]);
    assert_eq!(list(&both().build()?.child().remove::<Audit>().build()?), ["other"]);
    assert!(both().remove::<dyn Service>().build()?.get_optional::<Audit>()?.is_some());
    Ok(())
}

#[test]
fn an_item_that_supplies_another_type_is_removed_by_its_own() -> Result<()> {
    #[injectable(id = Metrics)]
    fn metrics() -> Arc<dyn Service> {
        service("metrics")
    }
    #[derive(Injectable)]
    #[injectable(kind = u16)]
    struct DefaultPort;
    impl From<DefaultPort> for u16 {
        fn from(_: DefaultPort) -> Self {
            80
        }
    }
    let all = || Container::builder().add(built("other")).register::<Metrics>().register::<DefaultPort>();
    for builder in [all(), all().build()?.child()] {
        let app = builder.remove::<Metrics>().remove::<DefaultPort>().build()?;
        assert_eq!(list(&app), ["other"]);
        assert!(app.get_optional::<u16>()?.is_none());
    }
    Ok(())
}

#[test]
fn a_child_that_registers_its_parents_item_hides_it_in_lists_too() -> Result<()> {
    let app = Container::builder().register::<Audit>().add(built("other")).build()?;
    assert_eq!(list(&app.child().register::<Audit>().build()?), ["other", "Audit"]);
    Ok(())
}

#[test]
fn an_id_makes_two_registrations_one_item_whatever_they_make() -> Result<()> {
    struct Slot;
    let app = Container::builder().add(Registration::of::<Audit>().id::<Slot>()).build()?;
    let child = app.child().add(built("other").id::<Slot>()).build()?;
    assert_eq!(list(&child), ["other"]);
    assert!(child.get_optional::<Audit>()?.is_none());
    Ok(())
}
