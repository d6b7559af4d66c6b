//! The axum layer beside the same routes on plain `State`, as Markdown tables:
//! `cargo run --release -p container-web-benches [-- time|throughput|memory]`.

mod in_process;
mod loopback;
mod order;
mod routes;
mod services;
mod sqlite;

use std::process::ExitCode;
use std::time::Duration;

use harness::{Case, Measurement, Operation, Schedule};

use crate::in_process::InProcess;
use crate::loopback::{CONNECTIONS, Loopback};
use crate::routes::{App, Route, Wiring};

const PARTS: [(&str, fn()); 3] = [("time", time), ("throughput", throughput), ("memory", memory)];

fn main() -> ExitCode {
    let chosen: Vec<_> = std::env::args_os().skip(1).collect();
    if cfg!(debug_assertions) || !chosen.iter().all(|word| PARTS.iter().any(|(name, _)| word == name)) {
        eprintln!("usage: cargo run --release -p container-web-benches [-- time|throughput|memory]");
        return ExitCode::FAILURE;
    }
    harness::leave_single_threaded_mode();
    for (name, part) in PARTS {
        if chosen.is_empty() || chosen.iter().any(|word| word == name) {
            part();
        }
    }
    ExitCode::SUCCESS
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

fn time() {
    let schedule = Schedule { rounds: 301, sample: Duration::from_millis(1) };
    println!("In process, medians of {} rounds:\n", schedule.rounds);
    println!("| Route | Wiring | ns per request | Added ns | Allocations |\n|---|---|--:|--:|--:|");
    // SQLite runs on a thread of its own, whose wake-ups would drown the difference.
    for route in [Route::Hello, Route::Order] {
        let found = compare(route, InProcess::new, schedule);
        for one in &found {
            let nanos = one.nanos().median;
            let added = nanos - found[0].nanos().median;
            let allocations = one.allocations.map_or(f64::NAN, |allocations| allocations.count);
            println!(
                "| `{}` | {} | {nanos:.0} | {added:.0} | {allocations:.0} |",
                one.workload, one.contender
            );
        }
    }
    println!();
}

fn throughput() {
    let schedule = Schedule { rounds: 401, sample: Duration::from_millis(20) };
    println!("On loopback with {CONNECTIONS} connections, medians of {} rounds:\n", schedule.rounds);
    println!(
        "| Route | Wiring | Requests per second | Share of `State` | Middle half |\n|---|---|--:|--:|--:|"
    );
    for route in Route::ALL {
        let found = compare(route, Loopback::new, schedule);
        for one in &found {
            let share = found[0].ratio_to(one);
            let [low, median, high] = [share.low, share.median, share.high].map(|share| share * 100.0);
            let rate = 1e9 / one.nanos().median;
            println!(
                "| `{}` | {} | {rate:.0} | {median:.1}% | {low:.1} to {high:.1}% |",
                one.workload, one.contender
            );
        }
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
}
