//! One crate extends another without touching it.

use std::sync::Arc;

use container::{Container, Context, Result, Scan};
use french::FrenchCustomer;
use shop::{Customer, Greeter, PriceFormat, RegularCustomer, SiteSettings};

fn greet(app: &Container, customer: Arc<dyn Customer>) -> Result<String> {
    Ok(app.child().context(customer).build()?.get::<dyn Greeter>()?.greet())
}

fn marie() -> Arc<dyn Customer> {
    Arc::new(FrenchCustomer { name: "Marie".into() })
}

fn price(app: &Container) -> Result<String> {
    Ok(app.get::<dyn PriceFormat>()?.format(1250))
}

#[test]
fn the_shop_alone_uses_its_defaults() -> Result<()> {
    let app = Container::builder().setup(shop::setup).strict().build()?;
    assert_eq!(app.get::<dyn Greeter>()?.greet(), "Hello, stranger!");
    assert_eq!(greet(&app, marie())?, "Hello, Marie!");
    assert_eq!(price(&app)?, "$12.50");
    Ok(())
}

#[test]
fn an_add_on_varies_a_default_for_its_own_customers() -> Result<()> {
    let app = Container::builder().setup(shop::setup).setup(french::setup).strict().build()?;
    assert_eq!(greet(&app, marie())?, "Bonjour, Marie!");
    assert_eq!(greet(&app, Arc::new(RegularCustomer { name: "Sam".into() }))?, "Hello, Sam!");
    Ok(())
}

#[test]
fn a_private_type_deep_in_an_add_on_replaces_a_default_if_it_comes_later() -> Result<()> {
    assert_eq!(price(&Container::builder().setup(shop::setup).setup(french::setup).build()?)?, "12,50 €");
    assert_eq!(price(&Container::builder().setup(french::setup).setup(shop::setup).build()?)?, "$12.50");
    Ok(())
}

#[test]
fn a_site_builds_on_an_add_on() -> Result<()> {
    #[derive(Context)]
    struct Parisian(#[context(base)] FrenchCustomer);

    let app = Container::builder()
        .setup(shop::setup)
        .scan(Scan::new("french").ignore("::prices"))
        .instance(SiteSettings { punctuation: ".".into() })
        .build()?;
    let visit = app.with_context(Parisian(FrenchCustomer { name: "Louis".into() }));
    assert_eq!(visit.get::<dyn Greeter>()?.greet(), "Bonjour, Louis.");
    assert_eq!(price(&app)?, "$12.50");
    Ok(())
}

#[test]
fn add_ons_are_switched_on_by_paths_known_at_run_time() -> Result<()> {
    let with = |setting: &str| {
        setting.split(',').map(String::from).fold(Container::builder(), |b, path| b.scan(path))
    };
    assert_eq!(greet(&with("shop").build()?, marie())?, "Hello, Marie!");
    assert_eq!(greet(&with("shop,french").build()?, marie())?, "Bonjour, Marie!");
    Ok(())
}
