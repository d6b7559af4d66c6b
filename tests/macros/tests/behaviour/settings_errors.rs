//! What is said about a bad setting, and what is never said.

use std::collections::HashMap;
use std::net::SocketAddr;
use std::sync::Arc;

use config::{Config, File};
use container::{Container, Error, ErrorKind, Injectable, Result};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::settings::{app, toml};
use crate::{assert_mentions, failure};

#[derive(Injectable)]
struct Database {
    #[inject(param = "db.url")]
    _url: String,
    #[inject(param = "db.port")]
    _port: u16,
    #[inject(expr = "${db.user}@${db.hosts}")]
    _login: String,
}

fn headlines(error: &Error) -> Vec<String> {
    error.problems().map(|problem| problem.to_string().lines().next().unwrap().to_owned()).collect()
}

#[test]
fn build_reports_every_bad_key_with_its_field_and_a_near_miss() {
    let settings = toml("db = { uri = 'x', port = 70000, hosts = [] }");
    let error = failure(Container::builder().config(settings).register::<Database>().build());
    assert!(error.problems().all(|problem| problem.kind() == ErrorKind::Config));
    let problems: Vec<&Error> = error.problems().collect();
    assert_eq!(problems.len(), 4, "{error}");
    assert_mentions(problems[0], &["`db.url` is missing", "Database._url", file!(), "`db.uri`"]);
    assert_mentions(problems[1], &["`db.port`", "Database._port", "an integer from 0 to 65535"]);
    assert_mentions(problems[2], &["`db.user` is missing", "Database._login"]);
    assert_mentions(problems[3], &["`db.hosts` is a list", "Database._login"]);
}

#[test]
fn every_bad_key_inside_one_param_is_reported() {
    #[derive(Debug, Deserialize)]
    #[serde(deny_unknown_fields)]
    #[expect(dead_code)]
    struct Server {
        address: SocketAddr,
        name: String,
        threads: u8,
        weight: u8,
    }
    #[derive(Injectable)]
    struct Proxy {
        #[inject(param = "servers")]
        _servers: Vec<Server>,
    }

    let settings = toml(
        "servers = [
            { address = 'nowhere', name = 'a', threads = -1, weight = 1 },
            { address = '127.0.0.1:80', nmae = 'b', weight = 'heavy' },
        ]",
    );
    let error = failure(Container::builder().config(settings).register::<Proxy>().build());
    let keys: Vec<String> =
        headlines(&error).iter().map(|line| line.split('`').nth(1).unwrap().to_owned()).collect();
    let expected = ["[0].address", "[0].threads", "[1].nmae", "[1].weight", "[1].name", "[1].threads"];
    assert_eq!(keys, expected.map(|key| format!("servers{key}")), "{error}");
    assert!(error.problems().all(|problem| problem.to_string().contains("Proxy._servers")), "{error}");
}

#[test]
fn a_container_without_settings_says_how_to_give_it_some() {
    assert_mentions(&failure(Container::builder().register::<Database>().build()), &["`Builder::config`"]);
}

#[test]
fn a_mistyped_key_is_reported_in_spite_of_a_default_and_names_its_file() {
    #[derive(Injectable)]
    struct Pool {
        #[inject(param = "size", default = 4)]
        _size: u8,
    }

    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/pool.toml");
    std::fs::write(path, "size = 'large'").unwrap();
    let settings = Config::builder().add_source(File::with_name(path)).build().unwrap();
    assert_mentions(
        &failure(Container::builder().config(settings).register::<Pool>().build()),
        &["`size`", "pool.toml"],
    );
}

#[test]
fn a_childs_settings_are_checked_against_what_it_inherits() -> Result<()> {
    #[derive(Injectable)]
    struct Page {
        _database: Arc<Database>,
    }

    let settings = toml("db = { url = 'x', port = 1, user = 'u', hosts = 'h' }");
    let root = Container::builder().config(settings).register::<Page>().build()?;
    root.child().config(toml("db.port = 2")).build()?;
    assert_mentions(
        &failure(root.child().config(toml("db.port = 'two'")).build()),
        &["`db.port`", "Database._port"],
    );
    Ok(())
}

#[test]
fn nothing_is_rounded_or_guessed_to_fit() {
    fn refuses<T: DeserializeOwned>(value: &str) {
        let error = failure(app(&format!("key = {value}")).param::<T>("key"));
        assert_eq!(error.kind(), ErrorKind::Config, "{value}");
    }
    refuses::<u16>("1.5");
    refuses::<u16>("'yes'");
    refuses::<u16>("true");
    refuses::<u64>("-1.0");
    refuses::<bool>("2");
    refuses::<f32>("1e300");
    refuses::<(u8, u8)>("[1, 2, 3]");
    refuses::<Vec<u8>>("1");
}

#[test]
fn a_malformed_key_is_an_error_even_for_an_optional_setting() {
    for key in ["db.", ".db", "db[", "db[x]", "db[0]x", "[0]"] {
        assert_mentions(&failure(app("db = [1]").param::<Option<u8>>(key)), &["is not a settings key"]);
    }
}

#[test]
fn no_error_or_debug_output_shows_a_value() {
    #[derive(Deserialize)]
    #[serde(try_from = "String")]
    struct Quoting;
    impl TryFrom<String> for Quoting {
        type Error = String;

        fn try_from(value: String) -> Result<Self, String> {
            Err(format!("cannot use {value}"))
        }
    }
    #[derive(Deserialize)]
    #[expect(dead_code)]
    enum Level {
        Low,
        #[serde(rename = "424242 hunter2")]
        Custom(u8),
    }
    #[derive(Deserialize)]
    enum Plain {
        Low,
    }
    #[derive(Deserialize)]
    #[serde(untagged)]
    #[expect(dead_code)]
    enum Untagged {
        Flag(bool),
    }
    #[derive(Deserialize)]
    #[serde(tag = "inner")]
    enum Tagged {
        Low,
    }

    let settings = "text = '424242 hunter2'\nnumber = 424242\nfloat = 424242.5\n\
                    list = ['hunter2']\ntable.inner = 'hunter2'";
    let app = app(settings);
    let mut shown = vec![format!("{app:?}"), format!("{:?}", app.child().config(toml(settings)))];
    for key in ["text", "number", "float", "list", "table"] {
        macro_rules! read_as {
            ($($ty:ty),*) => { [$(failure(app.param::<$ty>(key))),*] };
        }
        let errors = read_as!(u8, bool, char, (), Vec<u8>, HashMap<String, u8>, SocketAddr, Quoting, Plain, Untagged, Tagged);
        for error in errors {
            assert!(std::error::Error::source(&error).is_none());
            assert_mentions(&error, &[key]);
            shown.push(format!("{error} {error:?}"));
        }
    }
    // Text that names a variant with data is a mismatch like any other.
    shown.push(failure(app.param::<Level>("text")).to_string());
    for text in shown {
        assert!(!text.contains("424242") && !text.contains("hunter2"), "{text}");
    }
}
