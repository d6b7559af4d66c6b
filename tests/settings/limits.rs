//! A file past a limit is refused before it can fill the memory or the stack.

use crate::support::{assert_refused, load};

/// Files whose one value lies inside `levels` tables and lists.
fn nested(levels: usize) -> [(&'static str, String); 6] {
    let list = format!("{}1{}", "[".repeat(levels - 1), "]".repeat(levels - 1));
    let key = vec!["a"; levels].join(".");
    [
        ("a.toml", format!("a = {list}")),
        ("a.toml", format!("{key} = 1")),
        ("a.json", format!("{{\"a\": {list}}}")),
        ("a.yaml", format!("a: {list}")),
        ("a.yaml", format!("a:\n{}1", "- ".repeat(levels - 1))),
        ("a.ini", format!("{key} = 1")),
    ]
}

#[test]
fn nesting_is_allowed_up_to_64_levels() {
    for (name, text) in nested(64) {
        load(name, text, &[]).unwrap();
    }
    for (name, text) in nested(65).into_iter().chain(nested(20_000)) {
        assert_refused(load(name, text, &[]), &[name, "limit of 64 levels"]);
    }
    let variable = format!("APP{}", "__A".repeat(65));
    assert_refused(load("a.toml", "", &[(&variable, "1")]), &["more than 64 parts"]);
}

#[test]
fn dotted_keys_inside_inline_tables_count_as_nesting() {
    let key = vec!["a"; 79].join(".");
    let text = format!("{key} = {}1{}", format!("{{ {key} = ").repeat(78), " }".repeat(78));
    assert_refused(load("a.toml", text, &[]), &["limit of 64 levels"]);
}

#[test]
fn a_file_may_have_4_mib_and_250_000_values() {
    let comment = "#".repeat(4 << 20);
    load("a.ini", &comment, &[]).unwrap();
    assert_refused(load("a.ini", comment + "#", &[]), &["a.ini", "limit of 4 MiB"]);
    let values = format!("{{\"a\": [{}0]}}", "0,".repeat(250_000));
    assert_refused(load("a.json", values, &[]), &["limit of 250000 values"]);
    assert_refused(load("a.json", r#"{"a[4000000000]": 1}"#, &[]), &["skips a position"]);
}

#[test]
fn aliases_count_as_what_they_stand_for() {
    let chain = |first: &str, lines: usize, repeats: usize| {
        let line = |n: usize| format!("a{n}: &a{n} [{}]\n", vec![format!("*a{}", n - 1); repeats].join(", "));
        format!("a0: &a0 {first}\n{}", (1..lines).map(line).collect::<String>())
    };
    assert_refused(load("a.yaml", chain("x", 30, 10), &[]), &["line 7", "limit of 250000 values"]);
    assert_refused(load("a.yaml", chain(&"x".repeat(50_000), 3, 10), &[]), &["aliases", "limit of 4 MiB"]);
    assert_refused(load("a.yaml", chain("x", 1000, 1), &[]), &["line 65", "limit of 64 levels"]);
}
