//! Finds items that were written for a test and that a scan lets win everywhere.

use std::cell::LazyCell;

use super::layer::Layer;
use super::slate::{Binding, Slate};
use crate::base::{Error, IdMap, Lint};
use crate::model::{Entry, entries};

impl Layer {
    /// The [`Lint::TestItem`] warnings of this layer, which stands at `level`.
    pub(crate) fn test_item_warnings(&self, level: u32) -> Vec<Error> {
        let by_item = LazyCell::new(|| entries().iter().map(|it| (it.key().id, it)).collect::<IdMap<_, _>>());
        // The annotated item or the `setup` function through which a scan added a registration.
        let source = |binding: &Binding| {
            let node = self.nodes.get(binding.node as usize).filter(|_| binding.level == level)?;
            let found = node.placement.place.as_ref()?.setup;
            found.or_else(|| by_item.get(&node.recipe.item()?.id).copied())
        };
        let mut warned = IdMap::default();
        let mut warnings = Vec::new();
        for slate in self.slates.iter().filter(|slate| slate.candidates.len() > 1) {
            for winner in slate.possible_winners() {
                let Some(entry) = source(&winner).filter(|entry| !self.is_deliberate(&winner, entry)) else {
                    continue;
                };
                let Some(enclosure) = enclosure(entry) else { continue };
                let is_outside = |other: &Entry| !surroundings(other).starts_with(&enclosure);
                let mut losers = slate.candidates.iter().filter(|it| source(it).is_some_and(is_outside));
                if let Some(loser) = losers.find(|loser| self.beats_within_scan(&winner, loser))
                    && warned.insert(entry.key().id, ()).is_none()
                {
                    warnings.push(self.test_item(slate, [&winner, loser], entry, &enclosure.join("::")));
                }
            }
        }
        warnings
    }

    /// Whether the item says when it applies, or allows the lint.
    fn is_deliberate(&self, binding: &Binding, entry: &Entry) -> bool {
        let node = &self.nodes[binding.node as usize];
        node.placement.place.as_ref().is_some_and(|place| place.has_switch())
            || node.recipe.terms().allows(Lint::TestItem)
            || entry.allows(Lint::TestItem)
    }

    fn beats_within_scan(&self, winner: &Binding, loser: &Binding) -> bool {
        let [a, b] = [winner, loser].map(|binding| &self.nodes[binding.node as usize]);
        let (Some(own), Some(other)) = (&a.placement.place, &b.placement.place) else { return false };
        let is_ahead = match (a.recipe.terms().context, b.recipe.terms().context) {
            (own, other) if own != other => other.is_none(),
            _ if winner.precedence() != loser.precedence() => winner.precedence() > loser.precedence(),
            _ => winner.node > loser.node && !own.is_unordered_with(other) && !other.is_switched_on_over(own),
        };
        is_ahead && own.shares_scan_with(other)
    }

    fn test_item(&self, slate: &Slate, rivals: [&Binding; 2], entry: &Entry, enclosure: &str) -> Error {
        let [winner, loser] = rivals.map(|binding| self.nodes[binding.node as usize].recipe.label());
        let headline = format!(
            "{} is declared inside `{enclosure}`, but a scan finds it, so it beats {} as `{}` wherever that scan is used",
            winner.placed(),
            loser.placed(),
            slate.kind
        );
        let fix = match entry.is_setup() {
            true => "take `setup` off the function, and pass it to `Builder::setup` where it is wanted",
            false => "mark it `manual`, and `register` it where it is wanted",
        };
        Error::warning(Lint::TestItem, winner.site, headline).help(fix)
    }
}

/// The modules and functions around an item, outermost first.
fn surroundings(entry: &Entry) -> Vec<&'static str> {
    // Unlike `entry.module`, the name of a type shows a function around it.
    let name = entry.neighbour.unwrap_or(&entry.key()).full_name();
    let mut segments: Vec<_> = name.split('<').next().unwrap_or(name).split("::").collect();
    segments.pop();
    // The macros declare their own types inside `const _`.
    segments.retain(|segment| *segment != "_");
    segments
}

/// The path of the function body or the `tests` module that holds an item, if one does.
fn enclosure(entry: &Entry) -> Option<Vec<&'static str>> {
    let mut segments = surroundings(entry);
    let plain = |segment: &'static str| segment.trim_start_matches("r#");
    let modules = || entry.module.split("::").map(plain);
    // `module_path!()` leaves functions out, so the first segment that it lacks is one.
    let shared = segments.iter().zip(modules()).take_while(|(own, module)| plain(own) == *module).count();
    let last = match shared < segments.len() {
        true => shared,
        false => 1 + modules().skip(1).position(|module| module == "tests")?,
    };
    segments.truncate(last + 1);
    Some(segments)
}
