//! Which warnings are looked for, listed, logged and refused.
//!
//! Every checked `build` finds the few warnings that `strict` fails on. The other lints run only
//! if a lint is denied, if a debug build has to log them, or when someone asks for the warnings.

use std::cell::LazyCell;
use std::collections::{BTreeSet, HashMap};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use parking_lot::Mutex;

use super::faults::{Fault, Finding, Findings};
use super::{Spot, Wiring, find_faults, lints};
use crate::base::{Error, Lint, warn};
use crate::plan::{LintLevel, Rules};
use crate::run::Scope;

/// Checks what `scope` adds to its parent, and gives the problems and warnings that fail `build`.
pub(crate) fn judge(scope: &Arc<Scope>) -> Vec<Error> {
    let (layer, wiring) = (scope.layer(), Wiring::of(scope));
    if wiring.has_async_implicit() {
        scope.note_hidden_async();
    }
    let rules = &layer.rules;
    let mut findings = find_faults(&wiring);
    let must_log = cfg!(debug_assertions) && findings.problems.is_empty() && is_new_sort(scope);
    let is_complete = must_log || rules.denies_any();
    if is_complete {
        lints::check(&wiring, &mut findings);
    }
    let mut refused: Vec<_> = findings.problems.into_iter().map(|problem| problem.error).collect();
    let mut listed = Vec::new();
    for warning in early_warnings(scope).chain(findings.warnings) {
        if fails_build(rules, &warning) {
            refused.push(warning.error);
        } else if is_listed(rules, &warning) {
            listed.push(warning.error);
        }
    }
    if must_log {
        listed.iter().for_each(log_once);
    }
    if is_complete {
        layer.warnings.get_or_init(|| listed);
    }
    refused
}

/// The warnings of `scope` that are not allowed. Unless `build` needed them, they are found now.
pub(crate) fn warnings(scope: &Arc<Scope>) -> &[Error] {
    let Some(layer) = &scope.own_layer else { return &[] };
    layer.warnings.get_or_init(|| {
        let found = find_all(&Wiring::of(scope)).warnings;
        let listed = early_warnings(scope).chain(found).filter(|warning| is_listed(&layer.rules, warning));
        listed.map(|warning| warning.error).collect()
    })
}

/// Logs the warnings of `scope` in any build, apart from those that have been logged already.
#[cfg(feature = "host")]
pub(crate) fn log_warnings(scope: &Arc<Scope>) {
    warnings(scope).iter().for_each(log_once);
}

/// What a picture shows of the check.
pub(crate) struct Examination {
    /// Every part that has a problem, or a warning that `strict` fails on.
    pub(crate) faults: Vec<Fault>,
    /// Each problem, and each warning that is not allowed, with its main place if it has one.
    pub(crate) notes: Vec<(Option<Spot>, Error)>,
}

pub(crate) fn examine(wiring: &Wiring<'_>) -> Examination {
    let scope = wiring.scope;
    let Findings { problems, warnings, faults } = find_all(wiring);
    let by_site: LazyCell<HashMap<_, _>, _> = LazyCell::new(|| {
        let recipes = scope.layer().nodes.iter().map(|node| &node.recipe);
        recipes.map(|recipe| ((recipe.label().site.file, recipe.label().site.line), recipe)).collect()
    });
    // A warning that did not come from the wiring belongs to the registration at its position.
    let placed = |warning: Finding| {
        let at_site = || {
            let site = warning.error.warning_site()?;
            wiring.spot_of(by_site.get(&(site.file, site.line))?, scope.level)
        };
        Finding { spot: warning.spot.or_else(at_site), ..warning }
    };
    let is_shown = |warning: &Finding| {
        scope.rules().is_none_or(|rules| is_listed(rules, warning) || fails_build(rules, warning))
    };
    let warnings = early_warnings(scope).chain(warnings).filter(is_shown).map(placed);
    let notes = problems.into_iter().chain(warnings).map(|found| (found.spot, found.error));
    Examination { faults, notes: notes.collect() }
}

fn find_all(wiring: &Wiring<'_>) -> Findings {
    let mut findings = find_faults(wiring);
    lints::check(wiring, &mut findings);
    findings
}

/// The warnings that arose before the check, from scans and builder calls.
fn early_warnings(scope: &Scope) -> impl Iterator<Item = Finding> {
    let early = scope.layer().early_warnings.iter();
    early.map(|warning| Finding { error: warning.duplicate(), spot: None, is_allowed: false })
}

fn level(rules: &Rules, warning: &Finding) -> LintLevel {
    match warning.error.lint() {
        _ if warning.is_allowed => LintLevel::Allow,
        Some(lint) => rules.lint_level(lint),
        None => LintLevel::Warn,
    }
}

fn is_listed(rules: &Rules, warning: &Finding) -> bool {
    level(rules, warning) != LintLevel::Allow
}

fn fails_build(rules: &Rules, warning: &Finding) -> bool {
    rules.strict && warning.error.lint().is_some_and(Lint::is_strict)
        || level(rules, warning) == LintLevel::Deny
}

/// Logs `warning`, unless its lint has been logged for the same place in the source.
fn log_once(warning: &Error) {
    static LOGGED: Mutex<BTreeSet<(u8, &str, u32)>> = Mutex::new(BTreeSet::new());
    let (Some(lint), Some(site)) = (warning.lint(), warning.warning_site()) else { return };
    // The lock is released before a logger runs, which may build a container itself.
    let is_new = LOGGED.lock().insert((lint as u8, site.file, site.line));
    if is_new {
        warn(&format_args!("{warning}\n  note: `allow(Lint::{lint:?})` silences this warning"));
    }
}

/// Whether `scope` may have warnings that have not been logged. Children of one parent that
/// register the same things from the same lines have the same warnings, so only the first is searched.
fn is_new_sort(scope: &Arc<Scope>) -> bool {
    /// Bounds the table, in case a program puts its children together in endless ways.
    const MOST_SORTS: usize = 1024;
    let Some(parent) = scope.own_layers().nth(1) else { return true };
    if lints::has_own_settings(scope) {
        return true;
    }
    let (layer, mut hasher) = (scope.layer(), DefaultHasher::new());
    for recipe in layer.nodes.iter().map(|node| &node.recipe) {
        let site = recipe.label().site;
        (site.file, site.line, recipe.supplies.first().map(|supply| supply.kind.id)).hash(&mut hasher);
    }
    layer.removals.iter().for_each(|removal| removal.kind.id.hash(&mut hasher));
    layer.early_warnings.len().hash(&mut hasher);
    let mut logged = parent.memo.logged_children.lock();
    logged.len() < MOST_SORTS && logged.insert(hasher.finish())
}
