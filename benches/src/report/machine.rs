//! Where the figures were measured.

use std::process::Command;
use std::{env, fs, thread};

pub fn describe() -> String {
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let processor = processor().unwrap_or_else(|| "an unknown processor".to_owned());
    let compiler = compiler().unwrap_or_else(|| "an unknown compiler".to_owned());
    let (system, architecture) = (env::consts::OS, env::consts::ARCH);
    let load = load().map(|load| format!("The load average was {load}, the benchmark included.\n"));
    format!("Measured on {cores} cores of {processor} ({system}, {architecture}), with {compiler}.\n")
        + &load.unwrap_or_default()
}

/// Over five minutes. A figure above the number of cores means that other work competed.
fn load() -> Option<String> {
    let averages = fs::read_to_string("/proc/loadavg").ok()?;
    Some(averages.split_whitespace().nth(1)?.to_owned())
}

fn processor() -> Option<String> {
    let listing = fs::read_to_string("/proc/cpuinfo").ok()?;
    let line = listing.lines().find(|line| line.starts_with("model name"))?;
    Some(line.split_once(':')?.1.trim().to_owned())
}

fn compiler() -> Option<String> {
    let output = Command::new("rustc").arg("--version").output().ok()?;
    let version = String::from_utf8(output.stdout).ok()?;
    Some(format!("Rust {}", version.split_whitespace().nth(1)?))
}
