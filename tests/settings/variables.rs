//! Environment variables, in whichever spelling a file or a field has.

use std::collections::BTreeMap;

use config::Config;
use container::settings::Sources;
use container::{Container, Injectable};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::support::{assert_refused, container, load, with_variables};

const FIFTY: &[(&str, &str)] = &[("APP__DB__MAX_CONNECTIONS", "50")];

#[derive(Debug, Deserialize, PartialEq)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
struct Db {
    max_connections: u32,
}

#[test]
fn a_variable_sets_the_key_that_a_file_spells() {
    for name in ["maxConnections", "max-connections", "max_connections"] {
        let settings = load("a.toml", format!("db = {{ {name} = 1, host = 'h' }}"), FIFTY).unwrap();
        assert_eq!(settings.get::<Value>("db").unwrap(), json!({name: "50", "host": "h"}));
    }
}

#[test]
fn a_variable_sets_the_key_that_only_a_field_spells() {
    #[derive(Injectable)]
    struct Pool(#[inject(param = "db.maxConnections", default = 10)] u32, #[inject(param = "db")] Db);

    for name in ["APP__DB__MAX_CONNECTIONS", "APP__DB__MAXCONNECTIONS", "app__db__max-connections"] {
        let settings = load("a.toml", "", &[(name, "50"), ("APPLE__DB", "x"), ("APP_ENV", "x")]).unwrap();
        let app = Container::builder().config(settings).register::<Pool>().build().unwrap();
        let pool = app.get::<Pool>().unwrap();
        assert_eq!((pool.0, pool.1.max_connections), (50, 50));
    }
}

#[test]
fn a_files_key_matches_in_its_own_spelling_only() {
    let app = with_variables("myDb = { host = 'h' }", &[("APP__MY_DB__PORT", "1")]);
    assert_eq!(app.param::<Value>("my_db").unwrap(), json!({"port": "1"}));
    assert_eq!(app.param::<Value>("myDb").unwrap(), json!({"host": "h", "port": "1"}));
}

#[test]
fn the_later_layer_wins_whichever_spelling_it_has() {
    let file = || load("a.toml", "db.maxConnections = 1", &[]).unwrap();
    let variables = || Sources::new().env("APP__").variables(FIFTY.iter().copied()).load().unwrap();
    let size = |lower: Config, upper: Config| {
        container(lower).child().config(upper).build().unwrap().param::<Db>("db").unwrap().max_connections
    };
    assert_eq!((size(file(), variables()), size(variables(), file())), (50, 1));

    let layered = Config::builder().add_source(file()).add_source(variables()).build().unwrap();
    assert_eq!(container(layered).param::<Db>("db").unwrap().max_connections, 50);
}

#[test]
fn two_keys_that_fit_one_variable_are_an_error() {
    let both = "db = { maxConnections = 1, max_connections = 2 }";
    let parts = ["APP__DB__MAX_CONNECTIONS", "`maxConnections`, `max_connections`"];
    assert_refused(load("a.toml", both, FIFTY), &parts);
    let child = with_variables(both, &[]).child().config(load("a.toml", "", FIFTY).unwrap()).build().unwrap();
    assert_refused(child.param::<Option<u8>>("db.max_connections"), &parts);

    #[derive(Debug, Deserialize)]
    #[expect(dead_code, non_snake_case)]
    struct Twins {
        userName: Option<String>,
        username: Option<String>,
    }
    assert_refused(with_variables("", &[("APP__USER_NAME", "x")]).param::<Twins>(""), &["APP__USER_NAME"]);
}

#[test]
fn two_variables_for_one_key_are_an_error() {
    for [first, second] in [["APP__A_B", "APP__AB"], ["APP__DB", "APP__DB__PORT"]] {
        assert_refused(load("a.toml", "", &[(first, "1"), (second, "2")]), &[first, second]);
    }
}

#[test]
fn a_variable_sets_or_adds_one_item_of_a_list() {
    let shards = "shards = [{ host = 'a', port = 1 }, { host = 'b', port = 2 }]";
    let variables = [("APP__SHARDS__1__PORT", "9"), ("APP__SHARDS__2__HOST", "c")];
    let expected = json!([{"host": "a", "port": 1}, {"host": "b", "port": "9"}, {"host": "c"}]);
    assert_eq!(with_variables(shards, &variables).param::<Value>("shards").unwrap(), expected);
    let child = with_variables(shards, &[]).child().config(load("a.toml", "", &variables).unwrap());
    assert_eq!(child.build().unwrap().param::<Value>("shards").unwrap(), expected);

    let gap = [("APP__SHARDS__5__PORT", "9"), ("APP__SHARDS__6__PORT", "9")];
    assert_refused(
        load("a.toml", shards, &gap),
        &["APP__SHARDS__5__PORT", "next free position in the list is 2"],
    );
    assert_refused(
        with_variables(shards, &[("APP__SHARDS", "a,b")]).param::<Vec<Value>>("shards"),
        &["`__0`"],
    );
}

#[test]
fn numbered_variables_are_a_list_or_a_map_as_the_field_asks() {
    let variables = (0..12).map(|n| (format!("APP__PORTS__{n}"), n.to_string()));
    let app = container(Sources::new().env("APP").variables(variables).load().unwrap());
    assert_eq!(app.param::<Vec<u8>>("ports").unwrap(), Vec::from_iter(0..12));
    assert_eq!(app.param::<u8>("ports[-1]").unwrap(), 11);

    let app = with_variables("", &[("APP__PAGES__404", "lost")]);
    assert_eq!(app.param::<BTreeMap<u16, String>>("pages").unwrap()[&404], "lost");
    assert_refused(app.param::<Vec<String>>("pages"), &["no gap", "APP__PAGES__404"]);
}

#[test]
fn a_value_stays_text_until_a_field_gives_it_a_type() {
    let app = with_variables("agent = 1", &[("APP__AGENT", "007"), ("APP__VERSION", "1.10")]);
    assert_eq!(app.param::<Value>("").unwrap(), json!({"agent": "007", "version": "1.10"}));
    assert_eq!(app.param::<u8>("agent").unwrap(), 7);
}

#[test]
fn variables_fill_enums_and_flattened_structs() {
    #[derive(Debug, Deserialize, PartialEq)]
    #[serde(tag = "sort", rename_all_fields = "camelCase")]
    enum Store {
        Disk { max_size: u32, label: String, spare: u32, sync: bool },
    }
    #[derive(Debug, Deserialize, PartialEq)]
    enum Cache {
        InMemory { size: u8 },
    }
    #[derive(Debug, Deserialize, PartialEq)]
    struct All {
        cache: Cache,
        #[serde(flatten)]
        store: Store,
    }

    let mut variables = vec![("APP__CACHE__IN_MEMORY__SIZE", "1"), ("APP__SYNC", "yes")];
    variables.extend(["APP__LABEL", "APP__MAX_SIZE", "APP__SPARE"].map(|name| (name, "080")));
    let store = Store::Disk { max_size: 80, label: "080".into(), spare: 80, sync: true };
    let all = with_variables("sort = 'Disk'", &variables).param::<All>("").unwrap();
    assert_eq!(all, All { cache: Cache::InMemory { size: 1 }, store });

    variables.push(("APP__SPARE", "many"));
    assert_refused(
        with_variables("sort = 'Disk'", &variables).param::<All>(""),
        &["`spare` is text", "APP__SPARE"],
    );
}

#[test]
fn the_environment_of_the_process_is_read_unless_variables_are_given() {
    let has_none =
        |sources: Sources| sources.load().unwrap().try_deserialize::<Value>().unwrap() == json!({});
    if std::env::var_os("SETTINGS_TEST__PORT").is_some() {
        assert_eq!(Sources::new().env("SETTINGS_TEST").load().unwrap().get::<u8>("port").unwrap(), 80);
        return assert!(has_none(Sources::new().env("SETTINGS_TEST").variables([("OTHER", "1")])));
    }
    let mut rerun = std::process::Command::new(std::env::current_exe().unwrap());
    let output =
        rerun.arg("the_environment_of_the_process").env("SETTINGS_TEST__PORT", "80").output().unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("ok. 1 passed"), "{output:?}");
}

#[test]
fn an_unusable_variable_is_refused_and_no_value_is_shown() {
    let sources = Sources::new().env("APP").variables([("APP__DB__", "hunter2")]);
    let shown = assert_refused(sources.load(), &["APP__DB__", "empty"]) + &format!("{sources:?}");
    assert!(!shown.contains("hunter2"), "{shown}");
    assert_refused(Sources::new().env("").load(), &["prefix is empty"]);
    #[cfg(unix)]
    {
        let bytes = <std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(b"caf\xE9");
        assert_refused(
            Sources::new().env("APP").variables([("APP__A", bytes)]).load(),
            &["not valid Unicode"],
        );
        Sources::new().env("APP").variables([("OTHER", bytes)]).load().unwrap();
    }
}
