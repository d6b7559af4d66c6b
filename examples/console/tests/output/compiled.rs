//! One command at a time, from the compiled crates and the sample scripts.

use std::process::Command;

/// What it prints if it succeeds, or else its complaint.
fn console(addons: Option<&str>, arguments: &[&str]) -> Result<String, String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_console"));
    command.env_remove("SCRIPTS").env_remove("ADDONS").envs(addons.map(|addons| ("ADDONS", addons)));
    let output = command.args(arguments).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

#[test]
fn lists_the_commands_of_every_crate_and_script() {
    let list = "\
count  counts words
echo   repeats its arguments, with single spaces
greet  greets someone by name
sum    adds numbers
tally  adds a whole number to a running total
help   lists the commands
which  says why a command runs
quit   ends the console
";
    assert_eq!(console(None, &[]).unwrap(), list);
    assert_eq!(console(None, &["help"]).unwrap(), list);
}

#[test]
fn runs_a_command_by_name() {
    assert_eq!(console(None, &["sum", "1", "2.5"]).unwrap(), "3.50\n");
    assert_eq!(console(None, &["count", "one two", "three"]).unwrap(), "3\n");
    assert_eq!(console(None, &["sum", "one"]).unwrap_err(), "\"one\" is not a number\n");
}

#[test]
fn an_add_on_replaces_a_command_only_while_it_is_switched_on() {
    assert_eq!(console(None, &["echo", "a   b"]).unwrap(), "a b\n");
    assert_eq!(console(Some("console_math"), &["echo", "a   b"]).unwrap(), "a   b\n");
}

#[test]
fn says_why_a_command_runs() {
    let why = console(None, &["which", "echo"]).unwrap();
    assert!(why.contains("+ TidyEcho") && why.contains("wins by a later registration"), "{why}");
}

#[test]
fn a_misspelt_command_or_add_on_gets_a_suggestion() {
    let complaint = console(None, &["cuont"]).unwrap_err();
    assert!(complaint.contains("\"count\""), "{complaint}");
    let complaint = console(Some("console_maths"), &[]).unwrap_err();
    assert!(complaint.contains("`console_math`"), "{complaint}");
}

#[test]
fn the_sample_scripts_run() {
    assert_eq!(console(None, &["greet"]).unwrap(), "Hello, world!\n");
    assert_eq!(console(None, &["greet", "Marie"]).unwrap(), "Hello, Marie!\n");
    assert_eq!(console(None, &["tally", "4"]).unwrap(), "4\n");
    assert!(console(None, &["tally", "four"]).unwrap_err().contains("tally.rhai:4: "));
}
