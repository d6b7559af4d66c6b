//! Following the advice of a settings error mends it.

use std::fmt::Debug;

use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::support::{assert_refused, container, from_file, load, with_variables};

#[test]
fn the_advice_for_a_file_makes_it_read_as_it_was_meant() {
    let cases = [
        ("a.toml", "a.key = “x”", "use straight ones", "a.key = \"x\"", "x"),
        ("a.toml", "a.key =\u{A0}'x'", "type it again", "a.key = 'x'", "x"),
        ("a.toml", "```\na.key = 'x'\n```", "remove the Markdown fences", "a.key = 'x'", "x"),
        ("a.toml", "a.key = 1e999", "put it in quotes", "a.key = '1e999'", "1e999"),
        ("a.toml", "a.kye = 'x'", "did you mean `a.kye`", "a.key = 'x'", "x"),
        ("a.toml", "", "set it", "a.key = 'x'", "x"),
        ("a.json", "{'a.key': 'x'}", "double quotes", r#"{"a.key": "x"}"#, "x"),
        (
            "a.json",
            r#"{"a.key": 1e20}"#,
            "all its digits",
            r#"{"a.key": "100000000000000000000"}"#,
            "100000000000000000000",
        ),
        ("a.yaml", "a.key: !x", "put it in quotes", "a.key: '!x'", "!x"),
        ("a.yaml", "a.key: @x", "put it in quotes", "a.key: '@x'", "@x"),
        ("a.yaml", "a.key:", "empty text is `\"\"`", "a.key: \"\"", ""),
        ("a.ini", "a.key = x ; y", "put the value in quotes", "a.key = 'x ; y'", "x ; y"),
        ("a.ini", "a.key = x ; y", "a line of its own", "; y\na.key = x", "x"),
        ("a.ini", "a.key = 'x' y", "other sort of quotes", "a.key = \"'x' y\"", "'x' y"),
        ("a.ini", "a.key = y\na.key = x", "remove one of the two", "a.key = x", "x"),
    ];
    for (name, faulty, advice, mended, value) in cases {
        let read = |text| container(load(name, text, &[])?).param::<String>("a.key");
        assert_refused(read(faulty), &[advice]);
        assert_eq!(read(mended).unwrap(), value);
    }
    assert_eq!(from_file("a.ini", "[db.pool]\nsize = 1").param::<u8>("db.pool.size").unwrap(), 1);
    assert_eq!(from_file("a.json", "{}").param::<Option<u8>>("size").unwrap(), None);
}

#[test]
fn the_advice_for_a_variable_makes_it_read_as_it_was_meant() {
    #[track_caller]
    fn mends<T: DeserializeOwned + Debug>(
        faulty: &[(&str, &str)],
        advice: &str,
        mended: &[(&str, &str)],
        value: &str,
    ) {
        assert_refused(load("a.toml", "", faulty).and_then(|it| container(it).param::<T>("k")), &[advice]);
        assert_eq!(format!("{:?}", with_variables("", mended).param::<T>("k").unwrap()), value);
    }
    #[derive(Debug, Deserialize)]
    #[serde(deny_unknown_fields)]
    #[expect(dead_code)]
    struct Strict {
        port: u8,
    }

    mends::<Vec<u8>>(
        &[("APP__K", "1,2")],
        "a variable of its own",
        &[("APP__K__0", "1"), ("APP__K__1", "2")],
        "[1, 2]",
    );
    mends::<u8>(&[("APP__K", "1"), ("APP__K__X", "2")], "unset one of the two", &[("APP__K", "1")], "1");
    mends::<Strict>(
        &[("APP__K__PROT", "1")],
        "make it one of `port`",
        &[("APP__K__PORT", "1")],
        "Strict { port: 1 }",
    );
}
