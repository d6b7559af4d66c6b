//! The warnings for another spelling and for an altered value, each with its advice followed.

use config::{Config, Environment};
use container::{Container, Injectable, Lint};
use serde::Deserialize;

use crate::support::load;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
#[expect(dead_code)]
struct Shop {
    #[serde(default, alias = "tries")]
    max_retries: u8,
    version: Option<String>,
    ratio: Option<f64>,
    #[serde(default)]
    tags: Vec<String>,
}

#[derive(Injectable)]
struct Reader {
    #[inject(param = "db.maxConnections", default = 10)]
    size: u32,
    #[inject(param = "shop")]
    _shop: Option<Shop>,
}

fn app(settings: Config) -> Container {
    Container::builder().config(settings).register::<Reader>().strict().build().unwrap()
}

fn toml(text: &str) -> Config {
    load("a.toml", text, &[]).unwrap()
}

/// Asserts that `settings` give one warning, which has all of `parts`, and that `mended` give none.
#[track_caller]
fn assert_warns(settings: Config, lint: Lint, parts: &[&str], mended: Config) {
    let warned = app(settings);
    let [warning] = warned.warnings() else { panic!("not one warning: {:?}", warned.warnings()) };
    let text = warning.to_string();
    assert_eq!(warning.lint(), Some(lint));
    assert!(parts.iter().all(|part| text.contains(part)) && !text.contains("4242"), "{text}");
    assert_eq!(format!("{:?}", app(mended).warnings()), "[]");
}

#[test]
fn a_key_that_is_set_only_in_another_spelling_is_pointed_out() {
    for key in ["db.max_connections", "DB.maxConnections", "db.max.connections", "db_max_connections"] {
        let parts = [&format!("rename `{key}` to `db.maxConnections`"), "a.toml"];
        assert_warns(
            toml(&format!("{key} = 4242")),
            Lint::SettingSpelling,
            &parts,
            toml("db.maxConnections = 1"),
        );
    }
    let parts = ["rename `shop.MaxRetries` to `shop.maxRetries`"];
    assert_warns(toml("shop.MaxRetries = 1"), Lint::SettingSpelling, &parts, toml("shop.maxRetries = 1"));
}

#[test]
fn a_key_that_is_set_in_two_spellings_is_pointed_out() {
    let both = toml("db = { maxConnections = 1, max-connections = 4242 }");
    let parts = ["`db.maxConnections` (in ", "remove `db.max-connections`"];
    assert_warns(both, Lint::SettingSpelling, &parts, toml("db.maxConnections = 4242"));
}

#[test]
fn a_variable_that_config_made_lower_case_is_pointed_to_sources() {
    let variable = ("APP__DB__MAXCONNECTIONS", "4242");
    let source = Some([(variable.0.to_owned(), variable.1.to_owned())].into_iter().collect());
    let lowered =
        Config::builder().add_source(Environment::with_prefix("APP").separator("__").source(source));
    let mended = load("a.toml", "", &[variable]).unwrap();
    assert_eq!(app(mended.clone()).get::<Reader>().unwrap().size, 4242);
    assert_warns(
        lowered.build().unwrap(),
        Lint::SettingSpelling,
        &["`db.maxconnections`", "Sources"],
        mended,
    );
}

#[test]
fn a_float_read_as_text_and_damaged_text_are_pointed_out() {
    let parts = ["`shop.version`", "a.toml", "in quotes"];
    assert_warns(
        toml("shop.version = 4242.10"),
        Lint::AlteredSetting,
        &parts,
        toml("shop.version = '4242.10'"),
    );
    let damaged = toml("shop.tags = ['a', '4242 Caf\u{FFFD}']");
    assert_warns(
        damaged,
        Lint::AlteredSetting,
        &["`shop.tags[1]`", "UTF-8"],
        toml("shop.tags = ['a', 'Café']"),
    );
}

#[test]
fn ordinary_settings_give_no_warning() {
    let file = "Db.other = 1\nshop = { tries = 1, version = 2, ratio = 1.10, unread = '\u{FFFD}' }";
    assert_eq!(format!("{:?}", app(toml(file)).warnings()), "[]");
    let variables =
        [("APP__DB__MAX_CONNECTIONS", "1"), ("APP__SHOP__MAX_RETRIES", "1"), ("APP__SHOP__VERSION", "1.10")];
    assert_eq!(format!("{:?}", app(load("a.toml", "", &variables).unwrap()).warnings()), "[]");
}
