//! Medians over several processes. Each has its own memory layout, which shifts all of its figures.

use std::process::{Command, Stdio};

use harness::Measurement;

/// Odd, so that a median is one of the figures.
pub const PROCESSES: usize = 5;

pub struct Row<const N: usize> {
    pub route: String,
    pub wiring: String,
    pub figures: [Spread; N],
}

/// One figure, over all the processes.
pub struct Spread {
    pub least: f64,
    pub median: f64,
    pub most: f64,
}

/// Passes the figures of one case to the process that started this one.
pub fn tell<const N: usize>(case: &Measurement, figures: [f64; N]) {
    println!("{}\t{}\t{}", case.workload, case.contender, figures.map(|it| it.to_string()).join("\t"));
}

/// Has each process sample `part` in turn, and sums up what they [`tell`].
pub fn gather<const N: usize>(part: &str) -> Vec<Row<N>> {
    let tables = [(); PROCESSES].map(|()| sample(part));
    let row = |index: usize| {
        let figures = std::array::from_fn(|column| {
            let mut values =
                tables.each_ref().map(|table| table[index][2 + column].parse().expect("a number"));
            values.sort_by(f64::total_cmp);
            Spread { least: values[0], median: values[PROCESSES / 2], most: values[PROCESSES - 1] }
        });
        Row { route: tables[0][index][0].clone(), wiring: tables[0][index][1].clone(), figures }
    };
    (0..tables[0].len()).map(row).collect()
}

fn sample(part: &str) -> Vec<Vec<String>> {
    let mut command = Command::new(std::env::current_exe().expect("this program's path"));
    let output = command.args(["sample", part]).stderr(Stdio::inherit()).output().expect("a process");
    assert!(output.status.success(), "{command:?} failed");
    let cells = |line: &str| line.split('\t').map(str::to_owned).collect();
    String::from_utf8_lossy(&output.stdout).lines().map(cells).collect()
}
