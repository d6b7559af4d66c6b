//! Random series of rebuilds, held against a model and against containers built from scratch.

mod model;
mod wiring;

use container::{Builder, Container};
use fastrand::Rng;
use model::{Change, Model, NAMES, Singletons};
use wiring::{Events, apply, text_of};

use crate::support::*;

const GENERATIONS: usize = 20;

/// With an async registration in it, so that async lookups take their own way.
fn base() -> Builder {
    Log::default().builder().add(gated::<0>(&Gate::default()))
}

fn from_scratch(history: &[Change], model: &Model) -> Container {
    // Settings given to one builder are layered, so only the last count here.
    let changes = history.iter().filter(|change| !matches!(change, Change::Settings(_)));
    let builder = changes.fold(base(), |builder, change| apply(builder, change, &Events::default()));
    builder.config(settings(model.settings.clone())).build().unwrap()
}

fn sorted(log: &Log) -> Vec<String> {
    let mut events = log.take();
    events.sort();
    events
}

/// Those that have a close hook.
fn hooked<'a>(singletons: impl IntoIterator<Item = &'a String>) -> Vec<String> {
    singletons.into_iter().filter(|text| text.starts_with("made")).cloned().collect()
}

/// Counts the singletons that were shared, and those that were retired.
fn run_series(seed: u64) -> [usize; 2] {
    let (mut rng, events) = (Rng::with_seed(seed), Events::default());
    let (mut model, mut history, mut held) = (Model::default(), Vec::new(), Singletons::new());
    let (mut current, mut counts) = (base().build().unwrap(), [0; 2]);
    for generation in 0..GENERATIONS {
        let (mut builder, mut has_settings) = (current.rebuild(), false);
        for _ in 0..if generation == 0 { 12 } else { rng.usize(..4) } {
            let change = Change::random(&mut rng, history.len());
            if matches!(change, Change::Settings(_)) && std::mem::replace(&mut has_settings, true) {
                continue;
            }
            builder = apply(builder, &change, &events);
            model.apply(&change);
            history.push(change);
        }
        let at = || format!("seed {seed}, generation {generation}, after {history:?}");

        current = builder.build().unwrap();
        let possible = model.possible();
        let retired: Vec<_> = held.extract_if(.., |text| !possible.contains(text)).collect();
        assert_eq!(sorted(&events.closed), hooked(&retired), "closed: {}", at());
        counts = [counts[0] + held.len(), counts[1] + retired.len()];

        // Some are left unasked, to be shared or retired without being looked at.
        let (scratch, mut used) = (from_scratch(&history, &model), Singletons::new());
        for name in (0..NAMES).rev().filter(|_| rng.u8(..4) > 0) {
            let (expected, name) = (model.value(name, &mut used), name.to_string());
            let found = if seed.is_multiple_of(2) {
                current.get_named(&name)
            } else {
                block_on(current.get_named_async(&name))
            };
            assert_eq!(text_of(scratch.get_named(&name)).unwrap(), expected, "from scratch: {}", at());
            assert_eq!(text_of(found).unwrap(), expected, "rebuilt: {}", at());
        }
        assert_eq!(
            sorted(&events.built),
            used.difference(&held).cloned().collect::<Vec<_>>(),
            "built: {}",
            at()
        );
        held.append(&mut used);
    }
    drop(current);
    assert_eq!(sorted(&events.closed), hooked(&held), "seed {seed}");
    counts
}

#[test]
fn a_rebuilt_container_equals_a_new_one_and_runs_exactly_the_affected_constructors() {
    let [shared, retired] =
        (0..100).map(run_series).fold([0; 2], |sum, counts| [sum[0] + counts[0], sum[1] + counts[1]]);
    println!("{shared} singletons shared, {retired} retired");
    assert!(shared > 1000 && retired > 1000, "too few to prove anything: {shared}, {retired}");
}
