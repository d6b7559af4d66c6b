//! A file, however it was saved, gives the clean result or names its cause.

use container::settings::Sources;
use serde_json::{Value, json};

use crate::support::{assert_refused, container, from_file, load};

const SAMPLES: [(&str, &str); 4] = [
    ("app.toml", "[shop]\nname = \"Café 🫖\"\nretries = 5\n"),
    ("app.json", "{\"shop\": {\n\"name\": \"Café 🫖\",\n\"retries\": 5}}\n"),
    ("app.yaml", "shop:\n  name: Café 🫖\n  retries: 5\n"),
    ("app.ini", "[shop]\nname = Café 🫖\nretries = 5\n"),
];

fn utf_16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_encoding_line_end_and_case_of_extension_reads_the_same() {
    for (name, sample) in SAMPLES {
        for (line_end, mark) in [("\n", ""), ("\r\n", "\u{FEFF}"), ("\r", ""), ("\r", "\u{FEFF}")] {
            let text = format!("{mark}{}", sample.replace('\n', line_end));
            for bytes in [utf_16(&text, u16::to_le_bytes), utf_16(&text, u16::to_be_bytes), text.into_bytes()]
            {
                let app = from_file(&name.to_uppercase(), bytes);
                assert_eq!(app.param::<String>("shop.name").unwrap(), "Café 🫖", "{name}");
                assert_eq!(app.param::<u8>("shop.retries").unwrap(), 5);
            }
        }
    }
}

#[test]
fn other_bytes_are_refused_with_the_file_and_line() {
    for (name, sample) in SAMPLES {
        let latin: Vec<u8> = sample.chars().filter_map(|c| u8::try_from(c).ok()).collect();
        assert_refused(
            load(name, latin, &[]),
            &[name, "line 2", "not valid UTF-8", "save the file as UTF-8"],
        );
        let mut cut = utf_16(sample, u16::to_le_bytes);
        cut.pop();
        assert_refused(load(name, cut, &[]), &["line 3", "not valid UTF-16"]);
        let utf_32: Vec<u8> =
            format!("\u{FEFF}{sample}").chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
        assert_refused(load(name, utf_32, &[]), &["UTF-32"]);
        assert_refused(load(name, format!("{sample}\0\0"), &[]), &["line 4", "zero byte"]);
    }
}

#[test]
fn a_fault_names_its_line_and_cause_and_quotes_no_value() {
    let faults = [
        ("a.toml", "a = 1\nb = hunter2", "not valid TOML"),
        ("a.toml", "a = 1\nb = \"hunter2", "not valid TOML"),
        ("a.toml", "a = 1\na = 'hunter2'", "duplicate key"),
        ("a.toml", "a = 1\nb = “hunter2”", "curly quotes"),
        ("a.toml", "a = 1\nb\u{A0}= 'hunter2'", "no-break space"),
        ("a.toml", "a = 1\nb = 1e999", "out of range"),
        ("a.json", "{\"a\": 1,\n\"b\": hunter2}", "not valid JSON"),
        ("a.json", "{\"a\": 1,\n\"a\": \"hunter2\"}", "`a` is set twice"),
        ("a.json", "{\"a\": 1,\n// hunter2\n}", "no comments"),
        ("a.json", "{\n\"a\": \"hunter2\",}", "trailing comma"),
        ("a.yaml", "a: 1\nb: @hunter2", "reserved character"),
        ("a.yaml", "a: 1\nb: !hunter2", "in quotes"),
        ("a.yaml", "a: 1\nb: *hunter2", "unknown anchor"),
        ("a.yaml", "a: 1\na: hunter2", "`a` is set twice"),
        ("a.yaml", "a:\n\u{A0}\u{A0}b: hunter2", "no-break space"),
        ("a.yaml", "a:\u{A0}hunter2\nb: 1", "line 1 has a no-break space"),
        ("a.json", "\n```json\n{}\n```", "Markdown fences"),
        ("a.yaml", "a: 1\nb: &b [*b]", "contains itself"),
        ("a.yaml", "a: 1\n--- hunter2", "second document"),
        ("a.ini", "a = 1\nhunter2\nb = 2", "`name = value`"),
        ("a.ini", "a = 1\nb = \"hunter2\nc = \"", "closing quote"),
        ("a.ini", "a = 1\nb = hunter2 ; note", "may or may not start a comment"),
        ("a.ini", "a = 1\na = hunter2", "`a` is set twice"),
        ("a.ini", "a = 1\n[hunter2", "`[name]`"),
    ];
    for (name, text, cause) in faults {
        let error = assert_refused(load(name, text, &[]), &[&format!("{name}, line 2: "), cause]);
        assert!(!error.contains("hunter2"), "{error}");
    }
    assert!(
        !assert_refused(load("a.yaml", "hunter2", &[]), &["holds text, not a table"]).contains("hunter2")
    );
    assert_refused(load("a.json", " \n", &[]), &["it is empty"]);
    assert_refused(load("a.json", r#"{"a": 1, "a.b": 2}"#, &[]), &["`a.b` contradicts"]);
}

#[test]
fn an_ini_value_is_taken_as_written_and_sections_can_be_reopened() {
    let app = from_file(
        "a.ini",
        "[a] ; note\nb = C:\\temp\\new\\\n  # note\n[z]\n[a]\nc = 'x ; y' ; note\nd = #fff",
    );
    assert_eq!(app.param::<Value>("a").unwrap(), json!({"b": "C:\\temp\\new\\", "c": "x ; y", "d": "#fff"}));
}

#[test]
fn a_yaml_merge_key_supplies_what_the_table_lacks() {
    let app = from_file("a.yaml", "a: &a {x: 1, y: 1}\nb: &b {y: 2, z: 2}\nc:\n  x: 3\n  <<: [*a, *b]");
    assert_eq!(app.param::<Value>("c").unwrap(), json!({"x": 3, "y": 1, "z": 2}));
}

#[test]
fn a_file_with_only_comments_sets_nothing() {
    for name in ["a.toml", "a.yaml", "a.ini"] {
        assert_eq!(from_file(name, "# nothing\n").param::<Value>("").unwrap(), json!({}));
    }
}

#[test]
fn later_files_override_earlier_ones_and_only_an_absent_optional_file_is_skipped() {
    let folder = tempfile::tempdir().unwrap();
    let [base, local, other] = ["base.toml", "local.yml", "other.json"].map(|name| folder.path().join(name));
    std::fs::write(&base, "db = { host = 'a', port = 1 }").unwrap();
    let sources = Sources::new().file(&base).optional_file(&local);
    let db = || container(sources.load().unwrap()).param::<Value>("db").unwrap();
    assert_eq!(db(), json!({"host": "a", "port": 1}));
    std::fs::write(&local, "db: {port: 2}").unwrap();
    assert_eq!(db(), json!({"host": "a", "port": 2}));

    std::fs::write(&local, "db: {").unwrap();
    assert_refused(sources.load(), &["local.yml", "not valid YAML"]);
    assert_refused(Sources::new().file(&other).load(), &["other.json", "does not exist", "optional_file"]);
    std::fs::create_dir(&other).unwrap();
    assert_refused(Sources::new().optional_file(&other).load(), &["other.json"]);
    assert_refused(Sources::new().optional_file("app.conf").load(), &["app.conf", "no known format"]);
}
