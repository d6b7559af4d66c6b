//! A console whose commands come from three crates, and are found by name.
//!
//! ```text
//! cargo run -p example-console                        # lists the commands
//! cargo run -p example-console -- sum 1 2.5
//! cargo run -p example-console -- which echo          # says why that one runs
//! ADDONS=console_math cargo run -p example-console    # switches on only this add-on
//! ```

use std::env;
use std::process::ExitCode;

use console_kit::Command;
use container::{BoxError, Container};
// Links the add-ons into the program. A scan is what switches one on.
use {console_math as _, console_text as _};

fn run(arguments: &[String]) -> Result<String, BoxError> {
    let addons = env::var("ADDONS").unwrap_or("console_math console_text".into());
    let builder = Container::builder().setup(console_kit::setup);
    let app = addons.split_whitespace().fold(builder, |builder, addon| builder.scan(addon)).build()?;

    match arguments {
        [] => {
            let commands = app.get_group::<dyn Command>()?;
            let lines = commands.iter().map(|(name, command)| format!("{name:8}{}", command.about()));
            Ok(lines.collect::<Vec<_>>().join("\n"))
        }
        [which, name] if which == "which" => Ok(app.explain_named::<dyn Command>(name).to_string()),
        // Only this command is built, with what it needs.
        [name, rest @ ..] => app.get_named::<dyn Command>(name)?.run(rest),
    }
}

fn main() -> ExitCode {
    let arguments: Vec<_> = env::args_os().skip(1).map(|text| text.to_string_lossy().into_owned()).collect();
    match run(&arguments) {
        Ok(output) => {
            println!("{output}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}
