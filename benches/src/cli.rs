//! The command line.

use std::num::{NonZeroU64, NonZeroUsize};

use lexopt::Arg::{Long, Short, Value};
use lexopt::ValueExt;

use crate::Result;
use crate::names::CONTENDERS;
use crate::workloads::{self, GROUPS};

const USAGE: &str = "\
Usage: cargo run --release -p container-benches -- [GROUP | WORKLOAD]... [OPTION]...

With no names, measures everything. `start-up` and `compiling` generate and build large crates,
which takes minutes. Each of the other groups takes seconds. Where valgrind is installed, the
instructions of the main workloads are counted too.

  --only A,B          measure these contenders alone
  --without GROUP/CONTENDER
                      leave one contender out of one group, as when its program is slow to build
  --processes N       take each median over N processes, in place of five
  --rounds N          take N samples of each case in each process
  --write-docs        put the figures of a full run into docs/performance.md, and draw its chart
  --loop WORKLOAD/CONTENDER N
                      run one case N times, for a profiler
";

pub enum Command {
    Help,
    Loop {
        case: String,
        repeats: u64,
    },
    Compare(Options),
    /// What `Compare` asks of each process that it starts.
    Sample {
        group: String,
        options: Options,
    },
}

#[derive(Default)]
pub struct Options {
    /// Groups and workloads. Empty means all.
    names: Vec<String>,
    /// Empty means all.
    contenders: Vec<String>,
    /// Groups, each with a contender that is left out of it.
    left_out: Vec<(String, String)>,
    pub processes: Option<NonZeroUsize>,
    pub rounds: Option<NonZeroUsize>,
    pub write_docs: bool,
}

impl Options {
    pub fn selects(&self, group: &str, workload: &str, contender: &str) -> bool {
        let allows = |list: &[String], name| list.is_empty() || list.iter().any(|it| it == name);
        (allows(&self.names, group) || allows(&self.names, workload))
            && allows(&self.contenders, contender)
            && !self.left_out.iter().any(|it| it.0 == group && it.1 == contender)
    }

    fn check(&self) -> Result<()> {
        let is_known = |name: &str| {
            GROUPS.iter().any(|group| group.name == name)
                || workloads::all().any(|(workload, _)| workload == name)
        };
        if let Some(name) = self.names.iter().find(|name| !is_known(name)) {
            return Err(format!("no group or workload is named `{name}`; see --help").into());
        }
        let mut contenders = self.contenders.iter();
        if let Some(name) = contenders.find(|name| !CONTENDERS.contains(&name.as_str())) {
            return Err(format!("no contender is named `{name}`; see --help").into());
        }
        for (group, contender) in &self.left_out {
            if !(GROUPS.iter().any(|it| it.name == group) && CONTENDERS.contains(&contender.as_str())) {
                return Err(
                    format!("`{group}/{contender}` is not a group and a contender; see --help").into()
                );
            }
        }
        let is_full =
            self.names.is_empty() && self.contenders.is_empty() && self.processes.or(self.rounds).is_none();
        if self.write_docs && !(is_full && cfg!(feature = "peers") && !cfg!(debug_assertions)) {
            return Err("--write-docs needs a full run: --release, the peers, no option but --without".into());
        }
        Ok(())
    }
}

pub fn parse() -> Result<Command> {
    let mut options = Options::default();
    let mut sampled_group = None;
    let mut parser = lexopt::Parser::from_env();
    while let Some(argument) = parser.next()? {
        match argument {
            Short('h') | Long("help") => return Ok(Command::Help),
            Long("loop") => {
                let case = parser.value()?.string()?;
                let repeats = parser.value()?.parse::<NonZeroU64>()?.get();
                if parser.next()?.is_some() {
                    return Err("--loop takes a case and a number, and nothing else".into());
                }
                return Ok(Command::Loop { case, repeats });
            }
            Long("only") => {
                let list = parser.value()?.string()?;
                options.contenders.extend(list.split(',').map(String::from));
            }
            Long("without") => {
                let pair = parser.value()?.string()?;
                let (group, contender) = pair.split_once('/').ok_or("--without takes GROUP/CONTENDER")?;
                options.left_out.push((group.to_owned(), contender.to_owned()));
            }
            Long("sample") => sampled_group = Some(parser.value()?.string()?),
            Long("processes") => options.processes = Some(parser.value()?.parse()?),
            Long("rounds") => options.rounds = Some(parser.value()?.parse()?),
            Long("write-docs") => options.write_docs = true,
            Value(name) => options.names.push(name.string()?),
            _ => return Err(argument.unexpected().into()),
        }
    }
    options.check()?;
    Ok(match sampled_group {
        Some(group) => Command::Sample { group, options },
        None => Command::Compare(options),
    })
}

pub fn print_help() {
    println!("{USAGE}\nContenders: {}", CONTENDERS.join(", "));
    for group in GROUPS {
        println!("\n{}", group.name);
        for (name, title) in group.workloads {
            println!("  {name:<22}{title}");
        }
    }
}
