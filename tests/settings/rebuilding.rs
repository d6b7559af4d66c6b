//! A rebuild renews a singleton whenever its key would read differently.

use std::sync::Arc;

use config::Config;
use container::{Container, Registration, Resolver};
use serde_json::Value;

use crate::support::load;

fn settings(toml: &str, variables: &[(&str, &str)]) -> Config {
    load("a.toml", toml, variables).unwrap()
}

/// Whether the singleton that reads `key` survives a change from `old` to `new`.
fn is_kept(key: &'static str, old: Config, new: Config) -> bool {
    let reader = Registration::factory(move |resolver: &Resolver| {
        Ok(Arc::new(resolver.param::<Option<Value>>(key).is_ok()))
    });
    let old = Container::builder().config(old).add(reader.singleton()).build().unwrap();
    let first = old.get::<bool>().unwrap();
    Arc::ptr_eq(&first, &old.rebuild().config(new).build().unwrap().get::<bool>().unwrap())
}

#[test]
fn a_change_of_order_shape_or_type_is_a_change() {
    let is_kept = |key, old, new| is_kept(key, settings(old, &[]), settings(new, &[]));
    assert!(is_kept("k", "k = { a = 1, b = 2 }", "other = 1\nk = { a = 1, b = 2 }"));
    assert!(!is_kept("k", "k = { a = 1, b = 2 }", "k = { b = 2, a = 1 }"));
    assert!(!is_kept("k", "k = 2", "k = 2.0"));
    assert!(!is_kept("k.a", "", "k = 1"));
    assert!(!is_kept("", "a = 1", "a = 1\nb = 1"));
}

#[test]
fn a_variable_in_another_spelling_is_followed() {
    let size = |value| settings("", &[("APP__DB__MAX_SIZE", value)]);
    assert!(is_kept("db.maxSize", size("1"), size("1")));
    assert!(!is_kept("db.maxSize", size("1"), size("2")));
    assert!(!is_kept("db.maxSize", settings("", &[]), size("1")));
    // A struct's field `maxSize` reads the variable, and not the file's key.
    assert!(!is_kept("db", size("1"), settings("db.max_size = '1'", &[])));
}
