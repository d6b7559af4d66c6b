//! This library, as the number of registrations and of context types grows.

use std::sync::Arc;

use container::{Builder, Container, Context, Registration};
use harness::Case;

use crate::checks::own_request;
use crate::model::request::{Config, Handler, root_with_scoped, serve, serve_overriding};
use crate::names::CONTAINER;
use crate::workloads::*;

pub fn cases() -> Vec<Case> {
    let mut cases = vec![
        build_case(BUILD_1K_10, 1_000, 10),
        build_case(BUILD_1K_100, 1_000, 100),
        build_case(BUILD_10K_10, 10_000, 10),
        build_case(BUILD_10K_100, 10_000, 100),
    ];
    let small = [REQUEST_10, CHILD_10, OVERRIDE_10];
    let large = [REQUEST_10K, CHILD_10K, OVERRIDE_10K];
    cases.extend(child_cases(small, 10));
    cases.extend(child_cases(large, 10_000));
    cases
}

fn child_cases([request, empty, overriding]: [&'static str; 3], scoped: usize) -> [Case; 3] {
    let root = move || root_with_scoped(scoped);
    [
        Case::new(request, CONTAINER, root, serve, own_request),
        Case::new(empty, CONTAINER, root, |root, _| root.child().build().unwrap(), share_a_root),
        Case::new(
            overriding,
            CONTAINER,
            move || (root(), Arc::new(Config::default())),
            |(root, config), id| serve_overriding(root, id, config.clone()),
            use_the_override,
        ),
    ]
}

fn share_a_root(first: &Container, second: &Container) {
    let [first, second] = [first, second].map(|child| child.get::<Config>().unwrap());
    assert!(Arc::ptr_eq(&first, &second));
}

fn use_the_override(first: &Handler, second: &Handler) {
    for (Handler { repo, audit }, id) in [(first, 1), (second, 2)] {
        assert_eq!(audit.session.id.number(), id);
        assert!(Arc::ptr_eq(&repo.session, &audit.session));
        assert!(!Arc::ptr_eq(&repo.config, &audit.config));
    }
}

#[derive(Context)]
struct Region<const TENS: usize, const UNITS: usize>;

/// Has one variant for each type of region.
struct TaxRule {
    region: usize,
}

/// Every other registration needs the rule, so that no part of the plan is free of the context.
struct Report {
    rule: Arc<TaxRule>,
}

struct RegionType {
    add_rule: fn(Builder) -> Builder,
    enter: fn(Builder) -> Builder,
}

const fn region_type<const TENS: usize, const UNITS: usize>() -> RegionType {
    RegionType {
        add_rule: |wiring| wiring.add(rule(TENS * 10 + UNITS).context::<Region<TENS, UNITS>>()),
        enter: |child| child.context(Region::<TENS, UNITS>),
    }
}

fn rule(region: usize) -> Registration<TaxRule> {
    Registration::from_fn(move || Arc::new(TaxRule { region }))
}

macro_rules! region_types {
    ($($tens:literal)*) => { [$(region_types!($tens: 0 1 2 3 4 5 6 7 8 9)),*] };
    ($tens:literal: $($units:literal)*) => { [$(region_type::<$tens, $units>()),*] };
}

static REGION_TYPES: [[RegionType; 10]; 10] = region_types!(0 1 2 3 4 5 6 7 8 9);

fn build_case(workload: &'static str, registrations: usize, contexts: usize) -> Case {
    let regions = &REGION_TYPES.as_flattened()[..contexts];
    let names = move || -> Vec<String> {
        let numbers = contexts..registrations;
        numbers.map(|number| format!("report-{number}")).collect()
    };
    let run = |names: &Vec<String>, _| build_and_visit(names, regions);
    Case::without_drop(workload, CONTAINER, names, run, |(_, reports), _| {
        let regions = reports.iter().map(|report| report.rule.region);
        assert!(regions.eq(0..reports.len()), "each region has its rule");
    })
}

/// One lookup follows under each context, so that planning put off until then is counted too.
fn build_and_visit(names: &[String], regions: &[RegionType]) -> (Container, Vec<Arc<Report>>) {
    let mut wiring = Container::builder();
    for region in regions {
        wiring = (region.add_rule)(wiring);
    }
    for name in names {
        let report = Registration::from_fn(|rule: Arc<TaxRule>| Arc::new(Report { rule }));
        wiring = wiring.add(report.name(name.clone()).scoped());
    }
    let root = wiring.build().unwrap();
    let visit = |region: &RegionType| {
        let child = (region.enter)(root.child()).build().unwrap();
        child.get_named(&names[0]).unwrap()
    };
    let reports = regions.iter().map(visit).collect();
    (root, reports)
}
