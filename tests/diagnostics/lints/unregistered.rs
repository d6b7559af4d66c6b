//! Fields that make do with nothing, though something would fit.

use std::sync::Arc;

use container::{Group, Injectable, Lint, Result, Scan, Supplier};

use crate::support::*;

pub trait Audit: Send + Sync {}

mod audit {
    pub const PATH: &str = module_path!();

    #[container::injectable(kind = dyn super::Audit)]
    pub struct FileAudit;
    impl super::Audit for FileAudit {}

    #[container::injectable]
    struct Bystander;
}

/// No warning may name this fake: each test below would see that.
mod tests {
    #[container::injectable(kind = dyn super::Audit)]
    struct FakeAudit;
    impl super::Audit for FakeAudit {}
}

#[derive(Injectable)]
struct Optional(Option<Arc<dyn Audit>>);

#[derive(Injectable)]
struct Listed(Vec<Arc<dyn Audit>>);

#[test]
fn an_empty_field_is_told_of_the_unscanned_item() -> Result<()> {
    let app = || root().register::<Optional>().register::<Listed>();
    let scan = format!("`.scan({:?})`", audit::PATH);
    warns(
        app(),
        Lint::UnregisteredMatch,
        &["`FileAudit`", "Optional.0", "also needed by Listed.0", &scan, "`manual`"],
    );
    assert!(quiet(app().scan(audit::PATH)).get::<Optional>()?.0.is_some());
    assert_eq!(quiet(app().register::<audit::FileAudit>()).get::<Listed>()?.0.len(), 1);
    Ok(())
}

#[test]
fn an_item_that_was_left_out_on_purpose_is_left_alone() {
    let app = || root().register::<Optional>();
    quiet(app().scan(audit::PATH).remove::<dyn Audit>());
    quiet(app().scan(audit::PATH).remove::<audit::FileAudit>());
    quiet(app().scan(Scan::new(audit::PATH).ignore("::FileAudit")));
    quiet(app().scan(Scan::new(audit::PATH).ignore_if(|path| path.ends_with("Audit"))));
    quiet(app().input::<dyn Audit>());

    #[derive(Injectable)]
    #[injectable(manual)]
    struct Manual;
    #[derive(Injectable)]
    #[injectable(profile = "prod")]
    struct ProdOnly;
    #[derive(Injectable)]
    #[injectable(name = "other")]
    struct Named;
    #[derive(Injectable)]
    struct Content(Option<Arc<Manual>>, Option<Arc<ProdOnly>>, Option<Arc<Named>>, Group<dyn Audit>);
    quiet(root().register::<Content>().register::<ProdOnly>());

    #[derive(Injectable)]
    struct Grouped(Group<Named>);
    warns(root().register::<Grouped>(), Lint::UnregisteredMatch, &["`Named`"]);
}

#[test]
fn get_on_an_option_field_is_told_of_the_type_to_write() -> Result<()> {
    #[derive(Injectable)]
    struct Mistaken(#[inject(get, default)] Option<u8>);
    #[derive(Injectable)]
    struct Mended(Option<Arc<u8>>);

    let app = || root().instance(7_u8);
    warns(app().register::<Mistaken>(), Lint::UnregisteredMatch, &["`Option<u8>`", "`Option<Arc<u8>>`"]);
    assert_eq!(quiet(app().register::<Mended>()).get::<Mended>()?.0.as_deref(), Some(&7));
    quiet(app().instance(Some(7_u8)).register::<Mistaken>());
    Ok(())
}

#[test]
fn a_list_of_suppliers_warns_only_if_it_has_none() {
    #[derive(Injectable)]
    struct Audits(Vec<Supplier<dyn Audit>>);

    let app = || root().register::<Audits>();
    warns(app(), Lint::UnregisteredMatch, &["`FileAudit`"]);
    quiet(app().add(container::Registration::<dyn Audit>::instance(Arc::new(audit::FileAudit)).name("a")));
}
