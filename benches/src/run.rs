//! Chooses cases, measures them group by group, and reports.

use harness::{Case, PROCESSES, Schedule};

use crate::cli::{self, Command, Options};
use crate::names::{CONTAINER, CONTENDERS};
use crate::report::{self, Results};
use crate::workloads::{GROUPS, Group};
use crate::{Result, cases_in_process, generated, instructions, processes};

/// Does what the command line asks.
///
/// # Errors
///
/// If the command line is wrong, or the performance page cannot be written.
pub fn run() -> Result<()> {
    harness::leave_single_threaded_mode();
    match cli::parse()? {
        Command::Help => {
            cli::print_help();
            Ok(())
        }
        Command::Loop { case, repeats } => loop_case(&case, repeats),
        Command::Compare(options) => compare(&options),
        Command::Sample { group, options } => sample(&group, &options),
    }
}

fn all_cases() -> impl Iterator<Item = Case> {
    cases_in_process().into_iter().chain(generated::cases())
}

fn loop_case(id: &str, repeats: u64) -> Result<()> {
    let case = all_cases().find(|case| case.id() == id);
    let case = case.ok_or_else(|| format!("there is no case `{id}`; try `request/container`"))?;
    let mut operation = case.prepare();
    let elapsed = if operation.is_repeatable() {
        operation.time(repeats)
    } else {
        (0..repeats).map(|_| operation.time(1)).sum()
    };
    let nanos = elapsed.as_nanos() as f64 / repeats as f64;
    println!("{id}: {} each", report::time(nanos));
    Ok(())
}

fn sample(name: &str, options: &Options) -> Result<()> {
    let group = GROUPS.iter().find(|group| group.name == name);
    let group = group.ok_or_else(|| format!("no group is named `{name}`; see --help"))?;
    let rounds = options.rounds.map_or(group.schedule.rounds, usize::from);
    let schedule = Schedule { rounds, ..group.schedule };
    processes::print_sample(&harness::measure(selected_cases(group, options), schedule));
    Ok(())
}

fn compare(options: &Options) -> Result<()> {
    if cfg!(debug_assertions) {
        eprintln!("warning: without --release, only the allocation counts mean anything");
    }
    let mut results = Results::default();
    for group in GROUPS {
        let cases = selected_cases(group, options);
        if cases.is_empty() {
            continue;
        }
        let measured =
            processes::measure(group.name, &cases, options.processes.map_or(PROCESSES, usize::from));
        println!("{}\n\n{}", group.name, report::details(&measured, |_| true));
        results.0.extend(measured.0);
    }
    if results.0.is_empty() {
        return Err("none of those contenders does any of those workloads".into());
    }
    if let Some(ratios) = report::ratios(&results) {
        println!("ratios\n\n{ratios}");
    }
    let own_workloads = results.0.iter().filter(|case| case.contender == CONTAINER).map(|case| case.workload);
    let counted: Vec<&str> = own_workloads.filter(|workload| instructions::is_counted(workload)).collect();
    let instructions = report::instructions(instructions::count(&counted).as_deref());
    if !counted.is_empty() {
        println!("instructions\n\n{instructions}");
    }
    if options.write_docs {
        report::write_docs(&results, instructions)?;
    }
    Ok(())
}

fn selected_cases(group: &Group, options: &Options) -> Vec<Case> {
    let row = |case: &Case| group.workloads.iter().position(|it| it.0 == case.workload);
    let column = |case: &Case| CONTENDERS.iter().position(|it| *it == case.contender);
    let mut cases: Vec<Case> = all_cases()
        .filter(|case| row(case).is_some())
        .filter(|case| options.selects(group.name, case.workload, case.contender))
        .collect();
    cases.sort_by_key(|case| (row(case), column(case)));
    cases
}
