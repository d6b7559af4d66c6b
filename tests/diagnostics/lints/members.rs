//! Lists and groups that skip a supplier.

use std::sync::Arc;

use container::{Group, Injectable, Lint, Registration, Result, Supplier};

use crate::support::*;

#[derive(Injectable)]
struct Listed(Vec<Arc<u8>>);

#[derive(Injectable)]
struct Grouped(Group<u8>);

#[derive(Injectable)]
struct ByName(#[inject(name = "replica")] Arc<u8>);

fn replica() -> Registration<u8> {
    made(2_u8).name("replica")
}

#[test]
fn a_list_that_skips_a_named_supplier_warns() -> Result<()> {
    let app = || root().add(made(1_u8)).add(replica()).register::<Listed>();
    warns(app(), Lint::SkippedMember, &["Listed.0", "the factory of `u8`", "Vec<Supplier<u8>>"]);
    warns(root().register::<Listed>().build()?.child().add(replica()), Lint::SkippedMember, &["Listed.0"]);
    warns(root().add(replica()).build()?.child().register::<Listed>(), Lint::SkippedMember, &["Listed.0"]);

    // A child does not repeat its parent's warning.
    quiet(app().build()?.child().add(Registration::from_fn(|_: Arc<Listed>| Arc::new(()))));
    Ok(())
}

#[test]
fn a_named_supplier_that_a_field_asks_for_is_left_alone() {
    let app = || root().add(replica()).register::<Listed>();
    quiet(app().register::<ByName>());
    quiet(app().register::<Grouped>());
    quiet(app().remove_named::<u8>("replica"));
    quiet(root().add(replica().allow(Lint::SkippedMember)).register::<Listed>());
    quiet(root().add(replica()).add(Registration::of::<Listed>().allow(Lint::SkippedMember)));
    quiet(quiet(root().add(replica()).register::<ByName>()).child().register::<Listed>());
}

#[test]
fn a_group_that_is_empty_for_lack_of_names_warns() -> Result<()> {
    let parts = ["Grouped.0", "give each a `name`", "Vec<Arc<u8>>"];
    warns(root().add(made(1_u8)).register::<Grouped>(), Lint::SkippedMember, &parts);
    assert_eq!(quiet(root().add(replica()).register::<Grouped>()).get::<Grouped>()?.0.len(), 1);
    assert_eq!(quiet(root().add(made(1_u8)).register::<Listed>()).get::<Listed>()?.0.len(), 1);

    quiet(root().register::<Grouped>());
    quiet(root().add(made(1_u8)).add(replica()).register::<Grouped>());
    quiet(root().add(made(1_u8)).register::<Grouped>().require::<u8>());
    Ok(())
}

#[test]
fn a_list_of_suppliers_skips_nothing() -> Result<()> {
    #[derive(Injectable)]
    struct Everything(Vec<Supplier<u8>>);

    let app = || root().register::<Everything>();
    let members = quiet(app().add(made(1_u8)).add(replica()));
    let found: Result<Vec<_>> = members.get::<Everything>()?.0.iter().map(|it| Ok(*it.get()?)).collect();
    assert_eq!(found?, [1, 2]);
    quiet(app().add(made(1_u8)));
    quiet(app().add(replica()));
    Ok(())
}
