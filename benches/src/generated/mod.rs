//! The workloads with hundreds of types. Their crates are written into the target directory and
//! built only when one of their cases is chosen.

mod package;
mod tree;

use std::time::{Duration, Instant};

use harness::{Allocations, Case, Operation, Worker};

use crate::names::{self, CONTAINER, DILL, FROODI, HAND, MORE_DI, NJECT, SHAKU};
use crate::workloads::{COLD_START, COMPILE, FROM_SCRATCH, REBUILD, START, TREE_CHILD};
use package::{Package, Profile};

const START_UP_TYPES: usize = 1_000;
const COMPILED_TYPES: usize = 500;

/// One contender's program for a tree of singletons.
struct Program {
    contender: &'static str,
    source: &'static str,
    /// Lines of a manifest, in which `$ROOT` is the repository.
    dependencies: &'static str,
    workloads: &'static [&'static str],
}

const RUN_TIME_PEER: &[&str] = &[START, COLD_START, TREE_CHILD, COMPILE];

const PROGRAMS: &[Program] = &[
    Program {
        contender: HAND,
        source: concat!(
            include_str!("../../trees/hand_wired.rs"),
            include_str!("../../trees/kept_in_fields.rs")
        ),
        dependencies: "",
        workloads: &[START, COLD_START, COMPILE],
    },
    Program {
        contender: CONTAINER,
        source: include_str!("../../trees/container.rs"),
        dependencies: r#"container-di = { path = "$ROOT/container", features = ["async"] }"#,
        workloads: &[START, COLD_START, TREE_CHILD, FROM_SCRATCH, REBUILD, COMPILE],
    },
    Program {
        contender: NJECT,
        source: concat!(include_str!("../../trees/nject.rs"), include_str!("../../trees/kept_in_fields.rs")),
        dependencies: r#"nject = "=0.5.1""#,
        workloads: &[COMPILE],
    },
    Program {
        contender: SHAKU,
        source: include_str!("../../trees/shaku.rs"),
        dependencies: r#"shaku = "=0.6.3""#,
        workloads: &[START, COLD_START],
    },
    Program {
        contender: FROODI,
        source: concat!(include_str!("../../trees/froodi_scopes.rs"), include_str!("../../trees/froodi.rs")),
        dependencies: "froodi = \"=1.0.0-beta.20\"\nfroodi-auto = \"=1.1.0\"",
        workloads: RUN_TIME_PEER,
    },
    Program {
        contender: DILL,
        source: include_str!("../../trees/dill.rs"),
        dependencies: r#"dill = "=0.17.2""#,
        workloads: RUN_TIME_PEER,
    },
    Program {
        contender: MORE_DI,
        source: include_str!("../../trees/more_di.rs"),
        dependencies: r#"more-di = { version = "=3.2.1", features = ["async"] }"#,
        workloads: RUN_TIME_PEER,
    },
];

pub fn cases() -> impl Iterator<Item = Case> {
    PROGRAMS
        .iter()
        .filter(|program| cfg!(feature = "peers") || !names::is_peer(program.contender))
        .flat_map(|program| program.workloads.iter().map(|name| program.case(name)))
}

impl Program {
    fn case(&'static self, workload: &'static str) -> Case {
        if workload == COMPILE {
            return Case::custom(workload, self.contender, || {
                let package = self.build(COMPILED_TYPES, Profile::Dev);
                // Running it checks that what gets compiled is a working program.
                worker(&package, COLD_START).time(1);
                CleanBuild(package)
            });
        }
        Case::custom(workload, self.contender, move || {
            worker(&self.build(START_UP_TYPES, Profile::Release), workload)
        })
    }

    fn build(&self, types: usize, profile: Profile) -> Package {
        let name = format!("tree-{types}-{}", self.contender);
        let shared = include_str!("../../trees/main.rs");
        let source = [&tree::source(types), shared, self.source].join("\n");
        let package = Package::write(&name, self.dependencies, &source, profile)
            .unwrap_or_else(|error| panic!("cannot write the crate {name}: {error}"));
        package.build_once();
        package
    }
}

fn worker(package: &Package, workload: &'static str) -> Worker {
    Worker { program: package.executable(), workload, repeatable: workload != COLD_START }
}

/// Compiles and links one crate from nothing, with its dependencies built already.
struct CleanBuild(Package);

impl Operation for CleanBuild {
    fn time(&mut self, _: u64) -> Duration {
        self.0.cargo("clean");
        let start = Instant::now();
        self.0.cargo("build");
        start.elapsed()
    }

    fn allocations(&mut self, _: u64) -> Option<Allocations> {
        None
    }

    fn is_repeatable(&self) -> bool {
        false
    }
}
