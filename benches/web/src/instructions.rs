//! Instructions for each request in process, counted by callgrind. A busy machine does not change them.

use harness::Operation;

use crate::in_process::InProcess;
use crate::routes::{App, Route, Wiring};

const REQUESTS: u64 = 2000;

pub fn print() {
    println!("In process, counted by callgrind:\n");
    println!("| Route | Wiring | Instructions | Added |\n|---|---|--:|--:|");
    for route in Route::IN_PROCESS {
        // The difference between two runs leaves out the start-up.
        let each =
            |wiring| (count(route, wiring, 2 * REQUESTS) - count(route, wiring, REQUESTS)) / REQUESTS as f64;
        let counts = Wiring::ALL.map(each);
        for (wiring, count) in Wiring::ALL.into_iter().zip(counts) {
            println!("| `{}` | {} | {count:.0} | {:.0} |", route.path(), wiring.name(), count - counts[0]);
        }
    }
    println!();
}

/// What runs under callgrind. It is `None` if an argument means nothing.
pub fn repeat(route: &str, wiring: &str, requests: &str) -> Option<()> {
    let route = Route::IN_PROCESS.into_iter().find(|it| it.path() == route)?;
    let wiring = Wiring::ALL.into_iter().find(|it| it.name() == wiring)?;
    InProcess::new(App::new(route, wiring)).time(requests.parse().ok()?);
    Some(())
}

fn count(route: Route, wiring: Wiring, requests: u64) -> f64 {
    let arguments = ["repeat", route.path(), wiring.name(), &requests.to_string()];
    harness::instructions_in_new_process("main", &arguments).expect("valgrind is installed")
}
