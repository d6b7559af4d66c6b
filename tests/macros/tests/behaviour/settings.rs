//! `param` and `expr`, children's settings, and what a changed key renews.

use std::collections::BTreeMap;
use std::net::SocketAddr;
use std::sync::Arc;

use config::{Config, Environment, File, FileFormat};
use container::{Container, ErrorKind, Injectable, Registration, Resolver, Result, injectable, props};
use serde::Deserialize;

use crate::failure;

pub fn toml(text: &str) -> Config {
    Config::builder().add_source(File::from_str(text, FileFormat::Toml)).build().unwrap()
}

pub fn app(settings: &str) -> Container {
    Container::builder().config(toml(settings)).build().unwrap()
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Retry {
    Never,
    Times(u8),
    Backoff { from: f32 },
}

#[derive(Debug, Deserialize, PartialEq)]
struct Server {
    address: SocketAddr,
    #[serde(default)]
    weight: u8,
    retry: Option<Retry>,
}

#[derive(Injectable)]
struct Address(#[inject(expr = "${db.host}:${db.port}")] String);

#[test]
fn params_fill_scalars_structs_lists_and_maps() -> Result<()> {
    #[derive(Injectable)]
    struct Proxy {
        #[inject(param = "servers")]
        servers: Vec<Server>,
        #[inject(param = "servers[-1].retry")]
        last_retry: Retry,
        #[inject(param = "pages")]
        pages: BTreeMap<u16, String>,
        #[inject(param = "limits")]
        limits: (u128, i8, char, bool),
    }

    let proxy: Proxy = app(r#"
        limits = ["340282366920938463463374607431768211455", -1, "x", "off"]
        pages = { 404 = "lost.html" }
        servers = [
            { address = "127.0.0.1:80", retry = "never" },
            { address = "127.0.0.1:81", weight = 2.0, retry = { times = 3 } },
            { address = "127.0.0.1:82", retry = { backoff = { from = 0.5 } } },
        ]
    "#)
    .inject()?;
    let servers: Vec<_> =
        proxy.servers.into_iter().map(|it| (it.address.port(), it.weight, it.retry)).collect();
    assert_eq!(servers[..2], [(80, 0, Some(Retry::Never)), (81, 2, Some(Retry::Times(3)))]);
    assert_eq!(proxy.last_retry, Retry::Backoff { from: 0.5 });
    assert_eq!(proxy.pages[&404], "lost.html");
    assert_eq!(proxy.limits, (u128::MAX, -1, 'x', false));
    Ok(())
}

#[test]
fn the_environment_lies_over_files_and_its_text_fills_numbers() -> Result<()> {
    #[injectable(id = Port)]
    fn port(#[inject(param = "db.port")] port: u16) -> u16 {
        port
    }

    let variables = [("SHOP_DB__PORT".to_owned(), "8080".to_owned())].into_iter().collect();
    let config = Config::builder().add_source(toml("db = { host = 'here', port = 1 }")).add_source(
        Environment::with_prefix("SHOP").prefix_separator("_").separator("__").source(Some(variables)),
    );
    let app = Container::builder().config(config.build().unwrap()).register::<Port>().build()?;
    assert_eq!(*app.get::<u16>()?, 8080);
    assert_eq!(app.inject::<Address>()?.0, "here:8080");
    Ok(())
}

#[test]
fn a_missing_key_gives_none_or_the_default_and_a_prop_wins() -> Result<()> {
    #[derive(Injectable)]
    struct Cache {
        #[inject(param = "size")]
        optional: Option<u8>,
        #[inject(param = "size", default = 5)]
        defaulted: u8,
        #[inject(param = "size", default = Some(6))]
        both: Option<u8>,
        #[inject(expr = "${size} MB", default = "any")]
        text: String,
    }
    let parts = |cache: Cache| (cache.optional, cache.defaulted, cache.both, cache.text);

    assert_eq!(parts(Container::empty().inject()?), (None, 5, Some(6), "any".into()));
    assert_eq!(parts(app("size = 1").inject()?), (Some(1), 1, Some(1), "1 MB".into()));
    assert_eq!(app("size = 1").inject_with::<Cache>(props! { defaulted: 9 })?.defaulted, 9);
    assert_eq!(failure(app("size = 'big'").inject::<Cache>()).kind(), ErrorKind::Config);

    let unset = Config::builder().set_override("size", None::<u8>).unwrap().build().unwrap();
    let child = app("size = 1").child().config(unset).build()?;
    assert_eq!(parts(child.inject()?), (None, 5, None, "any".into()));
    Ok(())
}

#[test]
fn expr_substitutes_once() -> Result<()> {
    #[derive(Injectable)]
    struct Label(#[inject(expr = "$$${price} {$${kept}} ${note}${sale}")] Arc<str>);

    let label: Label = app("price = 1.5\nnote = '${price}$$'\nsale = true").inject()?;
    assert_eq!(&*label.0, "$1.5 {${kept}} ${price}$$true");
    Ok(())
}

#[test]
fn a_childs_settings_lie_over_its_parents_and_stay_there() -> Result<()> {
    #[derive(Injectable)]
    #[injectable(singleton)]
    struct Pool(Arc<Address>);

    let root =
        Container::builder().config(toml("db = { host = 'main', port = 1 }")).register::<Pool>().build()?;
    let tenant = root.child().config(toml("db.host = 'tenant'")).build()?;
    let request = tenant.child().instance(0_u8).build()?;
    assert_eq!(request.inject::<Address>()?.0, "tenant:1");
    assert_eq!(request.param::<BTreeMap<String, String>>("db")?.len(), 2);
    assert_eq!(request.get::<Pool>()?.0.0, "main:1", "a root singleton has the root's settings");
    assert_eq!(root.inject::<Address>()?.0, "main:1");
    Ok(())
}

#[test]
fn later_settings_of_one_builder_lie_over_earlier_ones() -> Result<()> {
    let defaults = Container::builder().config(toml("db = { host = 'main', port = 1 }"));
    assert_eq!(defaults.config(toml("db.port = 2")).build()?.inject::<Address>()?.0, "main:2");
    Ok(())
}

#[test]
fn a_rebuild_renews_only_what_read_a_changed_value() -> Result<()> {
    #[derive(Injectable)]
    #[injectable(singleton)]
    struct Pool(Arc<Address>);
    #[derive(Injectable)]
    #[injectable(singleton)]
    struct Orders(Arc<Pool>);
    #[derive(Injectable)]
    #[injectable(singleton)]
    struct Banner(#[inject(param = "banner", default)] String);
    fn kept<K: Send + Sync + 'static>(old: &Container, new: &Container) -> bool {
        Arc::ptr_eq(&old.get::<K>().unwrap(), &new.get::<K>().unwrap())
    }

    let by_hand =
        Registration::factory(|resolver: &Resolver| Ok(Arc::new(resolver.param::<u16>("db.port")?)));
    let old = Container::builder().config(toml("db = { host = 'a', port = 1 }")).add(by_hand.singleton());
    let old = old.register::<Pool>().register::<Orders>().register::<Banner>().build()?;
    old.start()?;
    let shared_after = |settings: &str| {
        let new = old.rebuild().config(toml(settings)).build().unwrap();
        [kept::<Orders>(&old, &new), kept::<u16>(&old, &new), kept::<Banner>(&old, &new)]
    };
    assert_eq!(shared_after("db = { port = 1, host = 'a', unread = 1 }"), [true, true, true]);
    assert_eq!(shared_after("db = { host = 'b', port = 1 }"), [false, true, true]);
    assert_eq!(shared_after("db = { host = 'a', port = 2 }"), [false, false, true]);
    assert_eq!(shared_after("db = { host = 'a', port = 1 }\nbanner = 'new'"), [true, true, false]);

    let untouched = old.rebuild().build()?;
    assert_eq!((&*untouched.get::<Orders>()?.0.0.0, &*untouched.get::<Banner>()?.0), ("a:1", ""));
    assert_eq!(failure(old.rebuild().config(toml("db.host = 'a'")).build()).kind(), ErrorKind::Config);
    Ok(())
}
