//! Files as people and their editors name and save them.

use std::fs;

use crate::running::Running;

const SCRIPT: &str = "// serves café\n`crème\nbrûlée`\n";

fn utf_16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn byte_order_marks_and_line_ends_make_no_difference() {
    let mut console = Running::start();
    for line_end in ["\n", "\r\n", "\r"] {
        let plain = SCRIPT.replace('\n', line_end);
        let marked = format!("\u{feff}{plain}");
        let (little, big) = (utf_16(&marked, u16::to_le_bytes), utf_16(&marked, u16::to_be_bytes));
        for bytes in [plain.into_bytes(), marked.into_bytes(), little, big] {
            console.save("menu.rhai", bytes);
            assert_eq!(console.ask("menu"), "crème\nbrûlée");
            assert_eq!(console.about("menu").unwrap(), "serves café");
        }
    }
}

#[test]
fn a_file_that_cannot_be_read_says_why() {
    let mut console = Running::start();
    let not_text = "this is not UTF-8 text; save the file as UTF-8";
    console.save("legacy.rhai", b"// menu\r\n\"caf\xe9\"");
    assert_eq!(console.ask("legacy"), format!("legacy.rhai:2: {not_text}"));
    assert_eq!(console.about("legacy").unwrap(), "(cannot be loaded; run it to see why)");
    console.save("unmarked.rhai", utf_16("1 + 1", u16::to_le_bytes));
    assert_eq!(console.ask("unmarked"), format!("unmarked.rhai:1: {not_text}"));
    console.save("large.rhai", " ".repeat(64_001));
    assert_eq!(console.ask("large"), "large.rhai: a script may have at most 64000 bytes");
    fs::create_dir(console.folder.join("folder.rhai")).unwrap();
    assert_eq!(console.ask("folder"), "folder.rhai: a script must be a plain file");
}

#[test]
fn the_help_shows_one_harmless_line_for_each_script() {
    let mut console = Running::start();
    let long = "é".repeat(81);
    for (script, about) in [
        ("", ""),
        ("1 // no help\n// nor this", ""),
        ("#!/usr/bin/env rhai\n\n//!\n//! first\n//! second", "first"),
        ("// a\x1b[2J\x07\tb\u{9b}\u{202e}c", r"a\u{1b}[2J\u{7}\tb\u{9b}\u{202e}c"),
        (&format!("// {long}"), &format!("{}...", "é".repeat(80))),
    ] {
        console.save("odd.rhai", script);
        assert_eq!(console.about("odd").unwrap(), about);
    }
}

#[test]
fn backups_and_other_files_are_ignored() {
    let mut console = Running::start();
    console.save("one.rhai", "1");
    let help = console.ask("help");
    for file in [
        "one.rhai~",
        "one.rhai.bak",
        ".one.rhai.swp",
        ".#one.rhai",
        "#one.rhai#",
        "._one.rhai",
        ".rhai",
        "a.md",
    ] {
        console.save(file, "2");
    }
    assert_eq!(console.ask("help"), help);
    assert_eq!(console.ask("one"), "1");
}

#[test]
fn a_name_is_the_stem_in_lower_case() {
    let mut console = Running::start();
    console.save("Größe-2_b.RHAI", "1");
    assert_eq!(console.ask("größe-2_b"), "1");
}

#[test]
fn a_file_with_an_unusable_name_is_reported_once() {
    let mut console = Running::start();
    for (file, reason) in [
        ("one copy.rhai", "name it with letters, digits, `-` and `_` only"),
        ("one.old.rhai", "name it with letters, digits, `-` and `_` only"),
        ("one.rhai.txt", "take `.txt` off its name"),
        ("quit.rhai", "`quit` belongs to the console itself; rename the file"),
    ] {
        console.save(file, "1");
        assert_eq!(console.ask("echo hi"), format!("{file} is skipped: {reason}\nhi"));
        assert_eq!(console.ask("echo hi"), "hi");
    }
}

/// Other systems refuse these names, or take the two for one file.
#[cfg(target_os = "linux")]
mod linux {
    use std::ffi::OsStr;
    use std::os::unix::ffi::OsStrExt;

    use super::*;

    #[test]
    fn neither_of_two_scripts_with_one_name_runs() {
        let mut console = Running::start();
        console.save("One.rhai", "1");
        console.save("one.rhai", "2");
        assert_eq!(console.ask("one"), "One.rhai: one.rhai is also called `one`; rename one of them");
        console.delete("One.rhai");
        assert_eq!(console.ask("one"), "2");
    }

    #[test]
    fn a_name_that_is_not_text_is_shown_safely() {
        let mut console = Running::start();
        fs::write(console.folder.join(OsStr::from_bytes(b"a\xff\n\x1b.rhai")), "1").unwrap();
        let answer = console.ask("echo hi");
        assert!(answer.starts_with("a\u{fffd}\\n\\u{1b}.rhai is skipped: "), "{answer}");
    }
}
