//! What is measured. The workloads of one group take turns, so their times can be compared.

use std::time::Duration;

use harness::Schedule;

pub const SINGLETON: &str = "singleton";
pub const SINGLETON_DYN: &str = "singleton-dyn";
pub const INSTANCE: &str = "instance";
pub const BORROWED: &str = "borrowed";
pub const LIVE_SINGLETON: &str = "live-singleton";
pub const TRANSIENT: &str = "transient";
pub const CHAIN: &str = "chain";
pub const NAMED_PROPS: &str = "named-props";
pub const KEYED_PROPS: &str = "keyed-props";
pub const REQUEST: &str = "request";
pub const REQUEST_GET: &str = "request-get";
pub const REQUEST_CONTEXT: &str = "request-context";
pub const REQUEST_NEW_CONTEXT: &str = "request-new-context";
pub const REQUEST_ASYNC: &str = "request-async";
pub const LIVE_REQUEST: &str = "live-request";
pub const TRAITS: &str = "traits";
pub const WIDE: &str = "wide";
pub const TENANT: &str = "tenant";
pub const DECORATOR: &str = "decorator";
pub const PREDICATE: &str = "predicate";
pub const HOOK: &str = "hook";
pub const ASYNC_POOL: &str = "async-pool";
pub const ASYNC_TRANSACTION: &str = "async-transaction";
pub const PROPS: &str = "props";
pub const PROVIDER: &str = "provider";
pub const SUPPLIER: &str = "supplier";
pub const NAMES: &str = "names";
pub const LIST: &str = "list";
pub const PLUCKING: &str = "plucking";
pub const SETTINGS: &str = "settings";
pub const REQUEST_10: &str = "request-10";
pub const REQUEST_10K: &str = "request-10k";
pub const CHILD_10: &str = "child-10";
pub const CHILD_10K: &str = "child-10k";
pub const OVERRIDE_10: &str = "override-10";
pub const OVERRIDE_10K: &str = "override-10k";
pub const ONE_THREAD: &str = "one-thread";
pub const TWO_THREADS: &str = "two-threads";
pub const LIVE_TWO_THREADS: &str = "live-two-threads";
pub const BUILD_1K_10: &str = "build-1k-10";
pub const BUILD_1K_100: &str = "build-1k-100";
pub const BUILD_10K_10: &str = "build-10k-10";
pub const BUILD_10K_100: &str = "build-10k-100";
pub const COMPILE: &str = "compile";

// The programs in trees/ answer to these names.
pub const START: &str = "start";
pub const COLD_START: &str = "cold-start";
pub const TREE_CHILD: &str = "tree-child";
pub const FROM_SCRATCH: &str = "from-scratch";
pub const REBUILD: &str = "rebuild";

pub struct Group {
    pub name: &'static str,
    /// For each process.
    pub schedule: Schedule,
    /// The name and the title of each.
    pub workloads: &'static [(&'static str, &'static str)],
}

const fn schedule(rounds: usize, sample_micros: u64) -> Schedule {
    Schedule { rounds, sample: Duration::from_micros(sample_micros) }
}

/// Far shorter than a time slice, so that a busy machine interrupts few of them.
const SHORT_SAMPLES: Schedule = schedule(201, 200);

const EVERYDAY: &[(&str, &str)] = &[
    (TRAITS, "request, a trait at every edge"),
    (WIDE, "request, 25 scoped objects"),
    (TENANT, "request under a tenant"),
    (DECORATOR, "request with a decorator"),
    (PREDICATE, "request with a predicate"),
    (HOOK, "request with a close hook"),
    (ASYNC_POOL, "request over an async pool"),
    (ASYNC_TRANSACTION, "request, async transaction"),
    (PROPS, "props"),
    (PROVIDER, "Provider::get"),
    (SUPPLIER, "Supplier::get"),
    (NAMES, "two names"),
    (LIST, "list of 8"),
    (PLUCKING, "plucked fields"),
    (SETTINGS, "two settings"),
];

pub const GROUPS: &[Group] = &[
    Group {
        name: "singletons",
        schedule: SHORT_SAMPLES,
        workloads: &[
            (SINGLETON, "singleton"),
            (SINGLETON_DYN, "singleton as a trait object"),
            (INSTANCE, "ready instance"),
            (BORROWED, "singleton by reference"),
            (LIVE_SINGLETON, "singleton through Live"),
        ],
    },
    Group {
        name: "transients",
        schedule: SHORT_SAMPLES,
        workloads: &[
            (TRANSIENT, "transient as a trait object"),
            (CHAIN, "chain of ten transients"),
            (NAMED_PROPS, "transient with two named props"),
            (KEYED_PROPS, "transient with two keyed props"),
        ],
    },
    Group {
        name: "requests",
        schedule: SHORT_SAMPLES,
        workloads: &[
            (REQUEST, "request"),
            (REQUEST_GET, "request, handler in an Arc"),
            (REQUEST_CONTEXT, "request, context selects among 10"),
            (REQUEST_NEW_CONTEXT, "request, context made each time"),
            (REQUEST_ASYNC, "async request"),
            (LIVE_REQUEST, "request through Live"),
        ],
    },
    Group { name: "everyday", schedule: SHORT_SAMPLES, workloads: EVERYDAY },
    Group {
        name: "root-size",
        schedule: SHORT_SAMPLES,
        workloads: &[
            (REQUEST_10, "request, 10 scoped"),
            (REQUEST_10K, "request, 10,000 scoped"),
            (CHILD_10, "empty child, 10 scoped"),
            (CHILD_10K, "empty child, 10,000 scoped"),
            (OVERRIDE_10, "overriding child, 10 scoped"),
            (OVERRIDE_10K, "overriding child, 10,000 scoped"),
        ],
    },
    Group {
        name: "threads",
        // Long samples, beside which the time to wake a thread is small.
        schedule: schedule(11, 10_000),
        workloads: &[
            (ONE_THREAD, "request on one thread"),
            (TWO_THREADS, "request on two threads"),
            (LIVE_TWO_THREADS, "request through Live, two threads"),
        ],
    },
    Group {
        name: "builds",
        schedule: schedule(15, 200),
        workloads: &[
            (BUILD_1K_10, "build 1,000, 10 contexts"),
            (BUILD_1K_100, "build 1,000, 100 contexts"),
            (BUILD_10K_10, "build 10,000, 10 contexts"),
            (BUILD_10K_100, "build 10,000, 100 contexts"),
        ],
    },
    Group {
        name: "start-up",
        schedule: schedule(21, 200),
        workloads: &[
            (START, "start-up, 1,000 types"),
            (COLD_START, "start-up in a new process"),
            (TREE_CHILD, "empty child, 1,000 singletons"),
            (FROM_SCRATCH, "1,000 singletons from scratch"),
            (REBUILD, "1,000 singletons rebuilt, one changed"),
        ],
    },
    Group { name: "compiling", schedule: schedule(1, 0), workloads: &[(COMPILE, "dev build, 500 structs")] },
];

/// The name and the title of every workload, in the order of the report.
pub fn all() -> impl Iterator<Item = (&'static str, &'static str)> {
    GROUPS.iter().flat_map(|group| group.workloads).copied()
}

pub fn is_everyday(workload: &str) -> bool {
    EVERYDAY.iter().any(|(name, _)| *name == workload)
}

pub fn title(workload: &'static str) -> &'static str {
    all().find(|(name, _)| *name == workload).map_or(workload, |(_, title)| title)
}
