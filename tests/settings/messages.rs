//! An error names the key, the file and the wanted type, and a wrong shape is not called missing.

use std::net::SocketAddr;

use config::{Config, Environment, FileFormat};
use container::{Container, Injectable};
use serde::Deserialize;

use crate::support::{assert_refused, container, from_file, load, parsed_by_config};

#[derive(Debug, Deserialize)]
#[expect(dead_code)]
struct Server {
    address: SocketAddr,
    #[serde(default)]
    threads: u8,
}

#[test]
fn an_error_names_the_file_and_the_wanted_type() {
    let app = from_file("app.yaml", "a: {address: 'localhost:80'}\nb: {threads: 300}\nc: {}\nblank:");
    assert_refused(app.param::<Server>("a"), &["`a.address` is text", "`SocketAddr`", "app.yaml"]);
    assert_refused(app.param::<Server>("b"), &["`b.threads`", "`u8`", "app.yaml"]);
    assert_refused(app.param::<Server>("c"), &["`c.address` is missing", "app.yaml"]);
    assert_refused(app.param::<u16>("port"), &["`port` is missing", "`u16`", "app.yaml"]);
    assert_refused(app.param::<u16>("a"), &["`a` is a table", "`u16`", "app.yaml"]);
    assert_refused(app.param::<u16>("blank"), &["`blank` is blank or null", "`u16`", "app.yaml"]);
}

#[test]
fn a_wrong_shape_on_the_way_to_a_key_is_an_error_in_spite_of_a_default() {
    #[derive(Injectable)]
    struct Pool {
        #[inject(param = "db.size", default = 4)]
        _size: u8,
    }

    let build = |yaml| Container::builder().config(load("a.yaml", yaml, &[])?).register::<Pool>().build();
    assert_refused(build("db: size=8"), &["`db` is text, but `db.size` needs it to be a table", "a.yaml"]);
    assert_refused(build("db:\n- size: 8"), &["`db` is a list"]);
    build("db:").unwrap().get::<Pool>().unwrap();

    let app = from_file("a.toml", "one = { host = 'a' }\nnone = []");
    assert_refused(app.param::<Option<String>>("one[0].host"), &["`one` is a table", "to be a list"]);
    assert_refused(app.param::<Option<Server>>("none"), &["`none` is a list", "expected a table"]);
    assert_eq!(app.param::<Option<String>>("none[0].host").unwrap(), None);
}

#[test]
fn a_list_that_configs_environment_replaced_is_explained() {
    let variables = [("SHARDS__1".to_owned(), "c".to_owned())].into_iter().collect();
    let settings = Config::builder()
        .add_source(parsed_by_config("shards = ['a', 'b']", FileFormat::Toml))
        .add_source(Environment::default().separator("__").source(Some(variables)));
    assert_refused(
        container(settings.build().unwrap()).param::<Option<String>>("shards[0]"),
        &["Sources::env"],
    );
}

#[test]
fn a_bad_value_under_flatten_is_blamed_on_its_own_key() {
    #[derive(Debug, Deserialize)]
    #[expect(dead_code)]
    struct Outer {
        #[serde(flatten)]
        server: Server,
    }

    let read =
        |rest: &str| from_file("a.toml", format!("[k]\naddress = '[::1]:80'\n{rest}")).param::<Outer>("k");
    assert_refused(
        read("threads = '4'"),
        &["`k.threads` is text", "expected u8", "without quotes", "a.toml"],
    );
    assert_refused(read("threads = 'x'\nother = 'x'"), &["`k` holds a value", "`k.threads`, `k.other`"]);
    assert_refused(read("threads = []"), &["`k` holds a value", "expected u8"]);
    read("threads = 4").unwrap();
}

#[test]
fn a_name_with_a_dot_is_not_suggested_for_itself() {
    assert_refused(from_file("a.ini", "[db]\npool.size = 1").param::<u8>("db.pool.size"), &["nested tables"]);
}

#[test]
fn build_reports_each_bad_variable_of_one_struct() {
    #[derive(Debug, Deserialize)]
    #[serde(rename_all = "camelCase")]
    #[expect(dead_code)]
    struct Limits {
        max_size: u8,
        min_size: u8,
    }
    #[derive(Injectable)]
    struct Pool {
        #[inject(param = "")]
        _limits: Limits,
    }

    let settings = load("a.toml", "", &[("APP__MAX_SIZE", "x"), ("APP__MIN_SIZE", "y")]).unwrap();
    let outcome = Container::builder().config(settings).register::<Pool>().build();
    assert_refused(outcome, &["2 problems", "`maxSize`", "APP__MAX_SIZE", "`minSize`", "APP__MIN_SIZE"]);
}
