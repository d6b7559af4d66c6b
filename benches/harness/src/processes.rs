//! Figures that come from running this program again.
//!
//! Each process has its own memory layout, which shifts all of its times. So a published time is
//! the median of several processes.

use std::env;
use std::process::{Command, Stdio};

/// How many processes measure each figure. Odd, so that a median is one of their figures.
pub const PROCESSES: usize = 5;

/// One figure, over several processes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Spread {
    /// The lowest that a process found.
    pub least: f64,
    /// The middle one.
    pub median: f64,
    /// The highest.
    pub most: f64,
}

impl Spread {
    /// Takes one figure from each process, of which there must be at least one.
    #[must_use]
    pub fn of(figures: impl IntoIterator<Item = f64>) -> Self {
        let mut figures: Vec<f64> = figures.into_iter().collect();
        figures.sort_by(f64::total_cmp);
        Self { least: figures[0], median: figures[figures.len() / 2], most: figures[figures.len() - 1] }
    }
}

/// Runs this program with `arguments`, and splits each line that it prints at the tabs.
#[must_use]
pub fn rows_from_new_process(arguments: &[&str]) -> Vec<Vec<String>> {
    let mut command = Command::new(env::current_exe().expect("this program's path"));
    let output = command.args(arguments).stderr(Stdio::inherit()).output().expect("a process");
    assert!(output.status.success(), "{command:?} failed");
    let cells = |line: &str| line.split('\t').map(str::to_owned).collect();
    String::from_utf8_lossy(&output.stdout).lines().map(cells).collect()
}

/// Runs this program with `arguments` under callgrind, and gives the number of instructions in the
/// functions whose names match the pattern `within`. It is `None` if valgrind cannot be started.
#[must_use]
pub fn instructions_in_new_process(within: &str, arguments: &[&str]) -> Option<f64> {
    let mut command = Command::new("valgrind");
    command.args(["--tool=callgrind", "--callgrind-out-file=/dev/null"]);
    command.arg(format!("--toggle-collect={within}"));
    command.arg(env::current_exe().expect("this program's path"));
    let output = command.args(arguments).output().ok()?;
    let log = String::from_utf8_lossy(&output.stderr);
    let total = log.lines().find_map(|line| line.split_once("Collected :")?.1.trim().parse().ok());
    let total = total.filter(|&total: &f64| total > 0.0 && output.status.success());
    Some(total.unwrap_or_else(|| panic!("{command:?} failed, or counted nothing:\n{log}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_slow_process_widens_the_range_and_leaves_the_median() {
        let found = Spread::of([3.0, 90.0, 1.0, 2.0, 4.0]);
        assert_eq!(found, Spread { least: 1.0, median: 3.0, most: 90.0 });
    }
}
