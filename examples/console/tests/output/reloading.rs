//! Scripts come, change and go while the console runs.

use std::fs::{self, File};

use crate::running::Running;

#[test]
fn a_script_is_a_command_for_as_long_as_its_file_exists() {
    let mut console = Running::start();
    assert!(console.ask("shout hi").starts_with("nothing provides"));

    console.save("shout.rhai", "// says a word loudly\nargs[0].to_upper()");
    assert_eq!(console.ask("shout hi"), "HI");
    assert_eq!(console.about("shout").unwrap(), "says a word loudly");

    console.save("shout.rhai", "// says it twice\nprint(args[0]); print(args[0]);");
    assert_eq!(console.ask("shout hi"), "hi\nhi");
    assert_eq!(console.about("shout").unwrap(), "says it twice");

    console.delete("shout.rhai");
    assert!(console.ask("shout hi").starts_with("nothing provides"));
    assert_eq!(console.about("shout"), None);
    assert_eq!(console.ask(""), "");
    assert!(console.quit());
}

#[test]
fn an_edit_that_keeps_the_size_and_the_time_is_seen() {
    let mut console = Running::start();
    let path = console.folder.join("number.rhai");
    console.save("number.rhai", "1");
    let time = fs::metadata(&path).unwrap().modified().unwrap();
    assert_eq!(console.ask("number"), "1");

    console.save("number.rhai", "2");
    File::options().write(true).open(&path).unwrap().set_modified(time).unwrap();
    assert_eq!(console.ask("number"), "2");
}

#[test]
fn deleting_a_replacement_brings_the_compiled_command_back() {
    let mut console = Running::start();
    for _ in 0..2 {
        console.save("sum.rhai", "// joins\nargs[0] + args[1]");
        assert_eq!(console.ask("sum 1 2"), "12");
        assert_eq!(console.about("sum").unwrap(), "joins");
        let why = console.ask("which sum");
        assert!(why.starts_with("the script sum.rhai") && why.contains("+ Script"), "{why}");

        console.delete("sum.rhai");
        assert_eq!(console.ask("sum 1 2"), "3.00");
        assert_eq!(console.about("sum").unwrap(), "adds numbers");
    }
}

#[test]
fn the_notes_are_shared_and_outlast_every_reload() {
    let mut console = Running::start();
    console.save("tally.rhai", include_str!("../../scripts/tally.rhai"));
    assert_eq!(console.ask("tally 5"), "5");

    console.save("total.rhai", r#"read_note("total")"#);
    assert_eq!(console.ask("tally"), "6");
    console.delete("tally.rhai");
    assert_eq!(console.ask("total"), "6");

    console.delete("total.rhai");
    assert_eq!(console.about("total"), None);
    console.save("total.rhai", r#"`still ${read_note("total")}`"#);
    assert_eq!(console.ask("total"), "still 6");
}

#[test]
fn the_help_neither_compiles_nor_runs_a_script() {
    let mut console = Running::start();
    console.save("mark.rhai", "// leaves a mark\nwrite_note(\"mark\", \"ran\")");
    console.save("look.rhai", r#"read_note("mark") ?? "no mark""#);
    console.save("broken.rhai", "// is not finished\nlet = ;");
    assert_eq!(console.about("mark").unwrap(), "leaves a mark");
    assert_eq!(console.about("broken").unwrap(), "is not finished");
    assert_eq!(console.ask("look"), "no mark");
    assert_eq!(console.ask("mark"), "");
    assert_eq!(console.ask("look"), "ran");
}

#[test]
fn a_missing_folder_is_reported_once_and_read_when_it_appears() {
    let mut console = Running::start();
    fs::remove_dir(&console.folder).unwrap();
    let answer = console.ask("echo hi");
    assert!(answer.starts_with("no scripts are read from") && answer.ends_with("\nhi"), "{answer}");
    assert_eq!(console.ask("echo hi"), "hi");

    fs::create_dir(&console.folder).unwrap();
    console.save("one.rhai", "1");
    assert_eq!(console.ask("one"), "1");
}
