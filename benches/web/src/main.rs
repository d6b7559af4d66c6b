//! The axum layer beside the same routes on plain `State`, as Markdown tables:
//! `cargo run --release -p container-web-benches [-- time|throughput|memory|instructions]`.
//!
//! With no argument it prints all but `instructions`, which needs valgrind.

mod in_process;
mod instructions;
mod loopback;
mod order;
mod processes;
mod routes;
mod services;
mod sqlite;

use std::process::ExitCode;
use std::time::Duration;

use harness::{Case, Measurement, Operation, PROCESSES, Schedule};

use crate::in_process::InProcess;
use crate::loopback::{CONNECTIONS, Loopback};
use crate::processes::Row;
use crate::routes::{App, Route, Wiring};

const PARTS: [(&str, fn()); 4] =
    [("time", time), ("throughput", throughput), ("memory", memory), ("instructions", instructions::print)];

const IN_PROCESS: Schedule = Schedule { rounds: 151, sample: Duration::from_millis(1) };
const ON_LOOPBACK: Schedule = Schedule { rounds: 25, sample: Duration::from_millis(20) };

fn main() -> ExitCode {
    let words: Vec<_> = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned()).collect();
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    harness::leave_single_threaded_mode();
    let is_part = |word: &&str| PARTS.iter().any(|(name, _)| name == word);
    match words[..] {
        _ if cfg!(debug_assertions) => return usage(),
        // The program starts itself with these.
        ["sample", "time"] => sample_time(),
        ["sample", "throughput"] => sample_throughput(),
        ["repeat", route, wiring, requests] if instructions::repeat(route, wiring, requests).is_some() => {}
        [] => PARTS[..3].iter().for_each(|(_, part)| part()),
        _ if words.iter().all(is_part) => {
            PARTS.iter().filter(|(name, _)| words.contains(name)).for_each(|(_, part)| part());
        }
        _ => return usage(),
    }
    ExitCode::SUCCESS
}

fn usage() -> ExitCode {
    eprintln!("usage: cargo run --release -p container-web-benches [-- time|throughput|memory|instructions]");
    ExitCode::FAILURE
}

/// Measures every wiring of `route` in interleaved rounds. Plain `State` comes first.
fn compare<O: Operation + 'static>(
    route: Route,
    drive: fn(App) -> O,
    schedule: Schedule,
) -> Vec<Measurement> {
    let case =
        |wiring: Wiring| Case::custom(route.path(), wiring.name(), move || drive(App::new(route, wiring)));
    harness::measure(Wiring::ALL.map(case).into(), schedule)
}

fn sample_time() {
    for route in Route::IN_PROCESS {
        let found = compare(route, InProcess::new, IN_PROCESS);
        for one in &found {
            let nanos = one.nanos().median;
            let allocations = one.allocations.map_or(f64::NAN, |allocations| allocations.count);
            let ratio = one.ratio_to(&found[0]).median;
            processes::tell(one, [nanos, nanos - found[0].nanos().median, ratio, allocations]);
        }
    }
}

fn time() {
    println!("In process, medians of {PROCESSES} processes with {} rounds each:\n", IN_PROCESS.rounds);
    println!("| Route | Wiring | ns per request | Added ns | Range | Times `State` | Allocations |");
    println!("|---|---|--:|--:|--:|--:|--:|");
    for Row { route, wiring, figures: [nanos, added, ratio, allocations] } in processes::gather("time") {
        println!(
            "| `{route}` | {wiring} | {:.0} | {:.0} | {:.0} to {:.0} | {:.2} | {:.0} |",
            nanos.median, added.median, added.least, added.most, ratio.median, allocations.median
        );
    }
    println!();
}

fn sample_throughput() {
    for route in Route::ALL {
        let found = compare(route, Loopback::new, ON_LOOPBACK);
        for one in &found {
            processes::tell(one, [1e9 / one.nanos().median, found[0].ratio_to(one).median * 100.0]);
        }
    }
}

fn throughput() {
    println!(
        "On loopback with {CONNECTIONS} connections, medians of {PROCESSES} processes with {} rounds each:\n",
        ON_LOOPBACK.rounds
    );
    println!("| Route | Wiring | Requests per second | Share of `State` | Range |\n|---|---|--:|--:|--:|");
    for Row { route, wiring, figures: [rate, share] } in processes::gather("throughput") {
        println!(
            "| `{route}` | {wiring} | {:.0} | {:.1}% | {:.1} to {:.1}% |",
            rate.median, share.median, share.least, share.most
        );
    }
    println!();
}

fn memory() {
    let mut load = Loopback::new(App::new(Route::Order, Wiring::InjectLive));
    // The connections' buffers are allocated now, and not counted.
    load.time(10_000);
    println!("`/order` over a `Live`, on loopback:\n");
    println!("| Requests | Most heap bytes held, above the start |\n|--:|--:|");
    for requests in [10_000, 100_000, 1_000_000] {
        let peak = load.allocations(requests).map_or(f64::NAN, |allocations| allocations.peak_bytes);
        println!("| {requests} | {peak:.0} |");
    }
    println!();
}
