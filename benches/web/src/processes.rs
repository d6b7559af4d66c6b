//! Medians over several processes.

use harness::{Measurement, PROCESSES, Spread};

pub struct Row<const N: usize> {
    pub route: String,
    pub wiring: String,
    pub figures: [Spread; N],
}

/// Passes the figures of one case to the process that started this one.
pub fn tell<const N: usize>(case: &Measurement, figures: [f64; N]) {
    println!("{}\t{}\t{}", case.workload, case.contender, figures.map(|it| it.to_string()).join("\t"));
}

/// Has each process sample `part` in turn, and sums up what they [`tell`].
pub fn gather<const N: usize>(part: &str) -> Vec<Row<N>> {
    let tables = [(); PROCESSES].map(|()| harness::rows_from_new_process(&["sample", part]));
    let row = |index: usize| {
        let figures = std::array::from_fn(|column| {
            Spread::of(tables.iter().map(|table| table[index][2 + column].parse().expect("a number")))
        });
        Row { route: tables[0][index][0].clone(), wiring: tables[0][index][1].clone(), figures }
    };
    (0..tables[0].len()).map(row).collect()
}
