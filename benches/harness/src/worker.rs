//! Cases that live in another program, which is started once for each sample.

use std::env;
use std::path::PathBuf;
use std::process::{Command, ExitCode, Stdio};
use std::time::Duration;

use crate::{Allocations, Case, Operation, leave_single_threaded_mode};

/// The `main` of a program that a [`Worker`] starts.
pub fn serve(cases: Vec<Case>) -> ExitCode {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let Some(answer) = answer(cases, &arguments) else {
        eprintln!("expected: WORKLOAD time|count REPEATS, for a workload that this program has");
        return ExitCode::FAILURE;
    };
    println!("{answer}");
    ExitCode::SUCCESS
}

fn answer(cases: Vec<Case>, arguments: &[String]) -> Option<String> {
    let [workload, question, repeats] = arguments else {
        return None;
    };
    let repeats = repeats.parse().ok()?;
    let case = cases.into_iter().find(|case| case.workload == workload)?;
    leave_single_threaded_mode();
    let mut operation = case.prepare();
    match question.as_str() {
        "time" => Some(operation.time(repeats).as_secs_f64().to_string()),
        "count" => operation
            .allocations(repeats)
            .map(|found| format!("{} {} {}", found.count, found.bytes, found.peak_bytes)),
        _ => None,
    }
}

/// One case of a program whose `main` is [`serve`].
#[derive(Debug)]
pub struct Worker {
    /// The executable.
    pub program: PathBuf,
    /// The case to ask it for.
    pub workload: &'static str,
    /// False for a [`Case::first_call`].
    pub repeatable: bool,
}

impl Worker {
    fn ask<const N: usize>(&self, question: &str, repeats: u64) -> [f64; N] {
        let mut command = Command::new(&self.program);
        command.args([self.workload, question, &repeats.to_string()]);
        let output = command.stderr(Stdio::inherit()).output();
        let output = output.unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
        assert!(output.status.success(), "{command:?} failed");
        let answer = String::from_utf8_lossy(&output.stdout);
        let numbers: Vec<f64> = answer.split_whitespace().flat_map(str::parse).collect();
        numbers.try_into().unwrap_or_else(|_| panic!("{command:?} answered {answer:?}"))
    }
}

impl Operation for Worker {
    fn time(&mut self, repeats: u64) -> Duration {
        let [seconds] = self.ask("time", repeats);
        Duration::from_secs_f64(seconds)
    }

    fn allocations(&mut self, repeats: u64) -> Option<Allocations> {
        let [count, bytes, peak_bytes] = self.ask("count", repeats);
        Some(Allocations { count, bytes, peak_bytes })
    }

    fn is_repeatable(&self) -> bool {
        self.repeatable
    }
}
