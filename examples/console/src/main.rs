//! A console whose commands come from three crates and from a folder of scripts.
//!
//! ```text
//! cargo run -p example-console                        # lists the commands, and prompts for them
//! cargo run -p example-console -- greet Marie         # runs one command
//! cargo run -p example-console -- which echo          # says why that one runs
//! ADDONS=console_math cargo run -p example-console    # switches on only this add-on
//! ```
//!
//! Save this as `examples/console/scripts/shout.rhai`, even while the console runs, and `shout` is a
//! command. The variable `SCRIPTS` names another folder.
//!
//! ```text
//! // says a word loudly
//! args[0].to_upper()
//! ```
//!
//! - A script is written in [Rhai](https://rhai.rs). Its first comment is its line in the help.
//! - It gets its arguments as `args`. It can `print`, and its last value is printed too.
//! - `write_note(name, value)` and `read_note(name)` call a service that the container supplies.
//! - A script that is named after a compiled command takes that command's place.
//! - There is no `import`, `eval`, `curry` or `sleep`, and a closure captures no variables.

mod console;
mod notes;
mod scripts;
mod terminal;

use std::env;
use std::io::{self, BufRead};
use std::path::PathBuf;
use std::process::ExitCode;

use container::{BoxError, Builder, Container};
// Links the add-ons into the program. A scan is what switches one on.
use {console_math as _, console_text as _};

use crate::console::{Console, QUIT};
use crate::terminal::complain;

const ADDONS: &str = "console_math console_text";
const SCRIPTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts");

fn wiring(addons: &str) -> Builder {
    let builder = Container::builder().setup(console_kit::setup).scan(module_path!());
    addons.split_whitespace().fold(builder, |builder, addon| builder.scan(addon))
}

fn run(arguments: &[String]) -> Result<(), BoxError> {
    let app = wiring(&env::var("ADDONS").unwrap_or(ADDONS.into())).build()?;
    let folder = PathBuf::from(env::var_os("SCRIPTS").unwrap_or(SCRIPTS.into()));
    let mut console = Console::new(app, folder);
    match arguments {
        [] => prompt(&mut console),
        [name, rest @ ..] => Ok(terminal::show(&console.run(name, rest)?)?),
    }
}

/// Runs a command for each line of input. A command that fails does not end the console.
fn prompt(console: &mut Console) -> Result<(), BoxError> {
    terminal::show(&console.run("help", &[])?)?;
    let mut lines = io::stdin().lock().split(b'\n');
    loop {
        eprint!("> ");
        let Some(line) = lines.next() else { return Ok(()) };
        let words: Vec<_> = String::from_utf8_lossy(&line?).split_whitespace().map(String::from).collect();
        match words.as_slice() {
            [] => {}
            [name, ..] if name == QUIT => return Ok(()),
            [name, rest @ ..] => match console.run(name, rest) {
                Ok(output) => terminal::show(&output)?,
                Err(error) => complain(&error.to_string()),
            },
        }
    }
}

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args_os().skip(1).map(|text| text.to_string_lossy().into_owned()).collect();
    match run(&arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            complain(&error.to_string());
            ExitCode::FAILURE
        }
    }
}

#[test]
fn the_wiring_has_no_warnings_as_scripts_come_and_go() -> Result<(), BoxError> {
    let folder = tempfile::tempdir()?;
    let mut console = Console::new(wiring(ADDONS).deny(container::Lint::All).build()?, folder.path().into());
    let script = folder.path().join("echo.rhai");
    for output in ["1", "2"] {
        std::fs::write(&script, output)?;
        assert_eq!(console.run("echo", &[])?, output);
    }
    std::fs::remove_file(script)?;
    assert_eq!(console.run("echo", &["compiled".into()])?, "compiled");
    Ok(())
}
