//! What a scan finds, and in which order.

use container::{Builder, Container, ErrorKind, Registration, Result, Scan, injectable};

use crate::support::*;

/// Declares a service for each name, with options if there are any.
macro_rules! declare {
    ($($name:ident $(($($option:tt)*))?),*) => {$(
        #[container::injectable(kind = dyn $crate::support::Service $(, $($option)*)?)]
        pub struct $name;
        services!($name);
    )*};
}

mod shop {
    declare!(Zebra);
    declare!(Apple(category = "fruit"));
    declare!(ByHand(manual));

    pub mod site {
        declare!(Site(category = "web", category = "fruit"));
    }

    mod admin {
        declare!(Admin(category = "web"));
    }
}

mod shopping {
    declare!(Trolley);
}

fn path(relative: &str) -> String {
    format!("{}::{relative}", module_path!())
}

fn scan(relative: &str) -> Scan {
    Scan::new(path(relative))
}

fn scanned(scan: Scan) -> Vec<String> {
    list(&Container::builder().scan(scan).strict().build().unwrap())
}

#[test]
fn a_scan_covers_whole_segments_by_module_path_then_in_source_order() {
    assert_eq!(scanned(scan("shop")), ["Zebra", "Apple", "Admin", "Site"]);
    assert_eq!(scanned(scan("shop::site")), ["Site"]);
    assert_eq!(scanned(scan("shop::Apple")), ["Apple"]);
}

#[test]
fn filters_narrow_a_scan() {
    assert_eq!(scanned(scan("shop").ignore(path("shop::admin")).ignore("::Zebra")), ["Apple", "Site"]);
    assert_eq!(scanned(scan("shop").ignore_if(|path| path.ends_with('e'))), ["Zebra", "Admin"]);
    assert_eq!(scanned(scan("shop").category("web")), ["Admin", "Site"]);
    assert_eq!(scanned(scan("shop").category("web").category("fruit").ignore("::admin")), ["Apple", "Site"]);
    assert_eq!(scanned(Scan::all().category("fruit")), ["Apple", "Site"]);
}

#[test]
fn a_filter_that_matches_nothing_is_a_warning() -> Result<()> {
    let slipped = || Container::builder().scan(scan("shop").ignore("::adm").category("wbe"));
    for app in [slipped().build()?, slipped().build_unchecked()?] {
        let [ignore, category] = app.warnings() else { panic!("{:?}", app.warnings()) };
        says(ignore, &["ignore(\"::adm\")", at!("let slipped")]);
        says(category, &["category(\"wbe\")", "did you mean \"web\"?"]);
    }
    fails(slipped().strict().build(), ErrorKind::Warning, &["2 problems"]);
    Ok(())
}

#[test]
fn an_ignore_outside_the_scan_is_a_warning_too() -> Result<()> {
    let app = Container::builder().scan(scan("shop").ignore(path("shopping")).ignore("::ByHand")).build()?;
    let [outside] = app.warnings() else { panic!("{:?}", app.warnings()) };
    says(outside, &["shopping"]);
    Ok(())
}

#[test]
fn entries_lists_what_would_be_registered() {
    let entries = scan("shop").category("fruit").entries();
    let listed: Vec<_> = entries.iter().map(|it| (it.to_string(), it.categories())).collect();
    let apple = format!("{} ({})", path("shop::Apple"), at!("declare!(Apple"));
    let site = format!("{} ({})", path("shop::site::Site"), at!("declare!(Site"));
    assert_eq!(listed, [(apple, &["fruit"][..]), (site, &["web", "fruit"][..])]);

    let all = Scan::all().entries();
    assert!(all.iter().any(|entry| entry.path() == "french::prices::euros::Euros"));
    assert!(!all.iter().any(|entry| entry.path().ends_with("ByHand")));
}

#[test]
fn a_path_that_matches_nothing_is_an_error_with_near_misses() {
    let refused = |path: String, parts: &[&str]| {
        fails(Container::builder().scan(path).build_unchecked(), ErrorKind::Scan, parts)
    };
    refused(path("shop::stie"), &[at!(".scan(path)"), "did you mean `core_tests::scanning::shop::site`?"]);
    refused(path("sho"), &["matches no annotated item"]);
    refused(path("shop::ByHand"), &["`manual`", "Builder::register"]);
    refused("crate::scanning::shop".into(), &["core_tests::scanning::shop", "module_path!()"]);
    refused("german-addon".into(), &["not linked", "use german_addon as _;"]);
    refused(String::new(), &["matches no annotated item"]);
}

#[test]
fn an_item_counts_once_at_the_narrowest_scan() -> Result<()> {
    let app = Container::builder().scan(scan("shop")).scan(scan("shop::admin")).scan(scan("shop")).build()?;
    assert_eq!(
        (list(&app), winner(&app)),
        (["Zebra", "Apple", "Site", "Admin"].map(String::from).into(), "Admin".into())
    );
    let app = Container::builder().scan(scan("shop::site")).scan(scan("shop")).build()?;
    assert_eq!(list(&app), ["Site", "Zebra", "Apple", "Admin"]);
    Ok(())
}

#[test]
fn a_wider_scan_does_not_undo_a_replacement_or_a_removal() -> Result<()> {
    let wider = || scan("shop").category("web").ignore("::admin");
    let site = || Container::builder().scan(scan("shop::site"));
    let app = site().add(built("replacement")).scan(wider()).build()?;
    assert_eq!((winner(&app), list(&app).len()), ("replacement".into(), 2));
    assert!(list(&site().remove::<shop::site::Site>().scan(wider()).build()?).is_empty());

    let changed =
        Container::builder().add(Registration::of::<shop::site::Site>().singleton()).scan(wider()).build()?;
    assert!(share::<dyn Service>(&changed, &changed));
    Ok(())
}

#[test]
fn a_tie_between_modules_is_ambiguous_until_someone_writes_an_order() -> Result<()> {
    let tied = || Container::builder().scan(scan("shop").category("web"));
    let parts = ["`Admin`", at!("declare!(Admin"), "`Site`", at!("declare!(Site"), ".scan(", "priority = 1"];
    fails(tied().build()?.get::<dyn Service>(), ErrorKind::Ambiguous, &parts);
    fails(tied().build()?.get_optional::<dyn Service>(), ErrorKind::Ambiguous, &parts);
    fails(tied().require::<dyn Service>().build(), ErrorKind::Ambiguous, &parts);

    let checked = || tied().require::<dyn Service>();
    assert_eq!(winner(&checked().scan(scan("shop::admin")).build()?), "Admin");
    assert_eq!(winner(&checked().register::<shop::site::Site>().build()?), "Site");
    assert_eq!(winner(&checked().add(built("first").priority(1)).build()?), "first");
    Ok(())
}

/// The same items under each of the given module names, with the submodules in the given order.
macro_rules! permutations {
    ($($name:ident: $($module:ident)*;)*) => {
        $(mod $name { $(permutations!(@$module);)* })*
        const PERMUTATIONS: &[&str] = &[$(stringify!($name)),*];
    };
    (@a) => { mod a { declare!(Old(priority = 1), New(priority = 1)); } };
    (@a_b) => { mod a_b { declare!(Low); } };
    (@b) => { mod b { declare!(Y, X); mod inner { declare!(Deep); } } };
}

permutations! {
    p1: a a_b b;
    p2: a b a_b;
    p3: a_b a b;
    p4: a_b b a;
    p5: b a a_b;
    p6: b a_b a;
}

#[test]
fn the_order_of_declaring_and_linking_modules_changes_nothing() -> Result<()> {
    for module in PERMUTATIONS {
        let app = Container::builder().scan(scan(module)).build()?;
        assert_eq!(list(&app), ["Low", "Y", "X", "Deep", "Old", "New"], "{module}");
        assert_eq!(winner(&app), "New", "{module}");
    }
    Ok(())
}

mod with_setup {
    use super::*;

    declare!(Before);

    #[injectable(setup)]
    fn install(builder: Builder) -> Builder {
        builder.add(built("installed")).scan(module_path!())
    }

    declare!(After);
}

#[test]
fn a_setup_function_runs_once_at_its_place_even_if_it_scans_itself() -> Result<()> {
    assert_eq!(scanned(scan("with_setup")), ["Before", "installed", "After"]);
    let twice = Container::builder().scan(scan("with_setup")).scan(scan("with_setup")).build()?;
    assert_eq!(list(&twice), ["Before", "installed", "After"]);
    assert_eq!(
        scan("with_setup").entries().iter().map(|it| it.is_setup()).collect::<Vec<_>>(),
        [false, true, false]
    );
    Ok(())
}

mod replacing_setup {
    use super::*;

    #[injectable(setup)]
    fn replace(builder: Builder) -> Builder {
        builder.remove::<dyn Service>().instance_as(service("own")).context(Guest)
    }
}

#[test]
fn a_setup_function_acts_on_what_came_before_it() -> Result<()> {
    let app = Container::builder()
        .add(built("earlier"))
        .scan(scan("replacing_setup"))
        .add(built("later"))
        .build()?;
    assert_eq!(list(&app), ["own", "later"]);
    assert!(app.context::<Guest>().is_some());
    Ok(())
}

mod failing_setup {
    use super::*;

    #[injectable(setup)]
    fn licensed(builder: Builder) -> std::io::Result<Builder> {
        let _half_done = builder.add(built("licensed"));
        Err(std::io::Error::other("no licence"))
    }

    declare!(Free);
}

#[test]
fn a_failing_setup_function_fails_the_build_unless_on_error_lets_it_pass() {
    let parts = ["`licensed`", at!("fn licensed"), "no licence", "on_error"];
    let error = fails(Container::builder().scan(scan("failing_setup")).build(), ErrorKind::Scan, &parts);
    assert!(std::error::Error::source(&error).unwrap().is::<std::io::Error>());
    fails(Container::builder().scan(scan("failing_setup").on_error(Err)).build(), ErrorKind::Scan, &parts);

    let log = Log::default();
    let handlers_log = log.clone();
    let lenient = scan("failing_setup").on_error(move |error| {
        handlers_log.push(format!("{:?}", error.kind()));
        Ok(())
    });
    assert_eq!((scanned(lenient), log.take()), (vec!["Free".into()], vec!["Scan".into()]));
}

mod menus {
    mod first {
        declare!(FirstHome(name = "home"), FirstSale(when = |r| Ok(*r.get::<u8>()? > 0)));
    }

    mod second {
        declare!(SecondHome(name = "home"), SecondSale(when = |r| Ok(*r.get::<u8>()? > 1)));
    }
}

#[test]
fn names_tie_too_and_predicates_only_when_both_hold() -> Result<()> {
    let app = Container::builder().scan(scan("menus")).require::<dyn Service>().build()?;
    fails(app.get_group::<dyn Service>(), ErrorKind::Ambiguous, &["`FirstHome`", "named \"home\""]);
    assert_eq!(winner(&app.child().instance(1_u8).build()?), "FirstSale");
    let both = app.child().instance(2_u8).build()?;
    fails(both.get::<dyn Service>(), ErrorKind::Ambiguous, &["`FirstSale`", "`SecondSale`"]);
    Ok(())
}
