//! An error with no caller reaches someone, whatever is installed. Loggers are global, so each
//! case runs in a process of its own.

use std::process::Command;
use std::sync::Arc;

use container::{Container, Registration};
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::filter::{Targets, dynamic_filter_fn};
use tracing_subscriber::layer::Context;
use tracing_subscriber::prelude::*;
use tracing_subscriber::{Layer, fmt, registry};

const CASE: &str = "REPORT_CASE";
const TEXT: &str = "the rollback failed";

/// Claims to take everything, and prints only what has this target.
struct Logger(&'static str);

impl log::Log for Logger {
    fn enabled(&self, _: &log::Metadata) -> bool {
        true
    }

    fn log(&self, record: &log::Record) {
        if record.target() == self.0 {
            println!("{}", record.args());
        }
    }

    fn flush(&self) {}
}

struct OnEvent(fn());

impl<S: Subscriber> Layer<S> for OnEvent {
    fn on_event(&self, _: &Event<'_>, _: Context<'_, S>) {
        self.0();
    }
}

fn install(case: &str) {
    let logger = |logger| {
        log::set_logger(logger).unwrap();
        log::set_max_level(log::LevelFilter::Info);
    };
    let only = |target| Targets::new().with_target(target, Level::ERROR);
    match case {
        "nothing" => {}
        "subscriber" => registry().with(fmt::layer()).init(),
        "logger" => logger(&Logger("container")),
        "logger for another target" => logger(&Logger("shop")),
        "global filter" => registry().with(fmt::layer()).with(only("shop")).init(),
        "static filter" => registry().with(fmt::layer().with_filter(only("shop"))).init(),
        "dynamic filter" => registry().with(fmt::layer().with_filter(dynamic_filter_fn(|_, _| false))).init(),
        "one filter of two" => registry()
            .with(fmt::layer().with_filter(only("shop")))
            .with(fmt::layer().with_filter(only("container")))
            .init(),
        "layer that only counts" => registry().with(OnEvent(|| {})).init(),
        "layer that panics" => registry().with(OnEvent(|| panic!("the layer panics"))).init(),
        _ => panic!("no such case: {case}"),
    }
}

#[test]
fn a_report_appears_exactly_once_in_the_log_or_on_standard_error() {
    if let Ok(case) = std::env::var(CASE) {
        install(&case);
        let failing = Registration::from_fn(|| Arc::new(1_u8)).singleton().close(|_, _| Err(TEXT));
        Container::builder().add(failing).build().unwrap().get::<u8>().unwrap();
        return;
    }
    let logged = ["subscriber", "logger", "one filter of two"];
    let printed = [
        "nothing",
        "logger for another target",
        "global filter",
        "static filter",
        "dynamic filter",
        "layer that only counts",
        "layer that panics",
    ];
    let this_test = std::thread::current().name().unwrap().to_owned();
    for (cases, expected) in [(&logged[..], [1, 0]), (&printed, [0, 1])] {
        for case in cases {
            let mut command = Command::new(std::env::current_exe().unwrap());
            let output =
                command.args([&this_test, "--exact", "--nocapture"]).env(CASE, case).output().unwrap();
            assert!(output.status.success(), "{case}: {output:?}");
            let count = |bytes| String::from_utf8_lossy(bytes).matches(TEXT).count();
            assert_eq!([count(&output.stdout), count(&output.stderr)], expected, "{case}: {output:?}");
        }
    }
}
