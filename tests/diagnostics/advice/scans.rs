//! Scans that find too little.

use container::{Lint, Result, Scan};

use crate::support::*;

const SHOP: &str = "diagnostics::advice::scans::shop";

mod shop {
    use std::sync::Arc;

    #[container::injectable(category = "storage")]
    pub struct Storage;

    #[container::injectable(category = "mail")]
    pub struct Mailer;

    #[container::injectable]
    pub struct Uploader(Arc<Storage>);
}

mod by_profile {
    use std::sync::Arc;

    #[container::injectable(profile = "storage")]
    pub struct Storage;

    #[container::injectable]
    pub struct Uploader(Arc<Storage>);
}

mod by_hand {
    #[container::injectable(manual)]
    pub struct Manual;
}

mod failing {
    #[container::injectable(setup)]
    fn setup(_: container::Builder) -> Result<container::Builder, &'static str> {
        Err("no licence")
    }
}

mod gated {
    #[container::injectable(setup, profile = "prod")]
    fn setup(builder: container::Builder) -> container::Builder {
        builder.instance(1_u8)
    }
}

fn beside(module: &str) -> String {
    format!("{}::{module}", module_path!())
}

#[test]
fn an_item_that_no_scan_covers() -> Result<()> {
    advises(get::<shop::Mailer>(root()), &format!("`{SHOP}` was not scanned"));
    get::<shop::Mailer>(root().scan(SHOP))?;

    advises(get::<by_hand::Manual>(root()), "add it with `Builder::register`");
    advises(root().scan(beside("by_hand")).build(), "use `Builder::register`");
    get::<by_hand::Manual>(root().register::<by_hand::Manual>()).map(drop)
}

#[test]
fn an_item_that_a_filter_left_out() -> Result<()> {
    let storage = || Scan::new(SHOP).category("storage");
    omits(&advises(get::<shop::Mailer>(root().scan(storage())), "add `.category(\"mail\")`"), "not scanned");
    get::<shop::Mailer>(root().scan(storage().category("mail")))?;

    advises(
        get::<shop::Uploader>(root().scan(storage())),
        "write `profile = ..` in place of `category = ..`",
    );
    get::<by_profile::Uploader>(root().scan(beside("by_profile")).profile("storage"))?;

    advises(
        get::<shop::Mailer>(root().scan(Scan::new(SHOP).ignore("::Mailer"))),
        "an `ignore` of the scan at",
    );
    let filtered = Scan::new(SHOP).ignore_if(|path| path.ends_with("Mailer"));
    advises(get::<shop::Mailer>(root().scan(filtered)), "an `ignore_if` of the scan at");
    get::<shop::Mailer>(root().scan(SHOP)).map(drop)
}

#[test]
fn a_path_that_matches_nothing() -> Result<()> {
    let scanned = |path: &str| root().scan(path).build();
    advises(scanned(&beside("shpo")), &format!("did you mean `{SHOP}`?"));
    advises(scanned("diagnostics::elsewhere"), "check the rest of the path");
    advises(scanned("diagnostics::elsewhere"), "for the whole crate, call `scan(\"diagnostics\")`");
    assert!(Scan::new("diagnostics").entries().iter().any(|entry| entry.path().starts_with(SHOP)));
    advises(scanned("crate::advice::scans::shop"), "a path starts with the name of its crate");
    advises(scanned("advice::scans::shop"), "there are annotated items in `diagnostics`");
    scanned(SHOP)?.get::<shop::Uploader>().map(drop)
}

#[test]
fn a_filter_that_matches_nothing() {
    let scan = || Scan::new(SHOP);
    warns(root().scan(scan().ignore("Mailer")), Lint::IdleFilter, &["a relative path starts with `::`"]);
    assert!(quiet(root().scan(scan().ignore("::Mailer"))).get::<shop::Mailer>().is_err());

    warns(root().scan(scan().category("mial")), Lint::IdleFilter, &["did you mean \"mail\"?"]);
    warns(
        root().scan(scan().category("payments")),
        Lint::IdleFilter,
        &["mark items with", "or leave it out"],
    );
    assert!(quiet(root().scan(scan().category("mail"))).get::<shop::Mailer>().is_ok());
    assert!(quiet(root().scan(scan())).get::<shop::Mailer>().is_ok());
}

#[test]
fn a_setup_function_that_fails() -> Result<()> {
    let scan = || Scan::new(beside("failing"));
    advises(root().scan(scan()).build(), "let the error pass in `Scan::on_error`");
    root().scan(scan().on_error(|_| Ok(()))).build().map(drop)
}

#[test]
fn a_setup_function_that_is_inactive() -> Result<()> {
    advises(get::<u8>(root().scan(beside("gated"))), "may register it, but is inactive");
    get::<u8>(root().scan(beside("gated")).profile("prod")).map(drop)
}
