//! Compares real objects with expected ones, and remembers which must turn up again.

use std::collections::{HashMap, HashSet};

use super::case::{Name, Person};
use super::lifetimes::{Expected, Home, Variance};
use super::objects::{Made, Members};
use super::{Outcome, Reached};

/// A cached object: its registrations, and the container that keeps it.
type Slot = (Vec<usize>, usize);

#[derive(Default)]
pub struct Ledger {
    serials: HashMap<(Slot, Option<Person>), usize>,
    /// For each cached object, its slot and the context under which it was first seen.
    slots: HashMap<usize, (Slot, Option<Person>)>,
    /// The serial of every object that has been part of a result.
    pub seen: HashSet<usize>,
}

impl Ledger {
    /// `is_revisit` is for the parts of a cached object that has been compared before.
    pub fn compare(
        &mut self,
        expected: &[(Name, Expected)],
        actual: &Members,
        is_revisit: bool,
        reached: &mut Reached,
    ) -> Outcome {
        let wanted: Vec<_> = expected.iter().map(|(name, object)| (*name, object.ids.clone())).collect();
        let got: Vec<_> = actual.iter().map(|(name, made)| (name.as_deref(), ids(made))).collect();
        ensure!(wanted == got, "expected registrations {wanted:?}, got {got:?}");
        let mut pairs = expected.iter().zip(actual);
        pairs.try_for_each(|((_, object), (_, made))| self.object(object, made, is_revisit, reached))
    }

    fn object(
        &mut self,
        expected: &Expected,
        made: &Made,
        is_revisit: bool,
        reached: &mut Reached,
    ) -> Outcome {
        let (ids, parts) = (&expected.ids, &made.parts);
        ensure!(parts.customer == expected.customer, "{ids:?} was built for customer {:?}", parts.customer);
        let is_new = self.seen.insert(made.serial);
        match expected.home {
            Home::Nowhere => ensure!(is_new || is_revisit, "the transient {ids:?} was used again"),
            _ => self.cached(expected, made.serial, reached)?,
        }
        if let (Some(expected), Some(made)) = (&expected.inner, &parts.inner) {
            self.object(expected, made, !is_new, reached)?;
        }
        let mut pairs = expected.needs.iter().zip(&parts.needs);
        pairs.try_for_each(|(expected, actual)| self.compare(expected, actual, !is_new, reached))
    }

    fn cached(&mut self, expected: &Expected, serial: usize, reached: &mut Reached) -> Outcome {
        let Expected { ids, home, place, variance, .. } = expected;
        let slot = (ids.clone(), place.container);
        let is_scoped = *home == Home::Scope;
        let context = place.context.filter(|_| is_scoped && *variance != Variance::Shared);
        let first = *self.serials.entry((slot.clone(), context)).or_insert(serial);
        ensure!(first == serial, "{ids:?} was built again in {place:?}");

        let is_known = self.slots.contains_key(&serial);
        let has_twin = !is_known && self.slots.values().any(|(other, _)| *other == slot);
        let (own, first_context) = self.slots.entry(serial).or_insert((slot.clone(), place.context));
        ensure!(*own == slot, "{ids:?} in {place:?} belongs to {own:?}");
        let crosses_contexts = *first_context != place.context;
        let is_per_context = is_scoped && *variance == Variance::PerContext;
        ensure!(!(is_per_context && crosses_contexts), "{ids:?} in {place:?} is that of {first_context:?}");

        reached.note("singleton used again", !is_scoped && is_known);
        reached.note("cached wrapper used again", ids.len() > 1 && is_known);
        reached.note("scoped shared between contexts", *variance == Variance::Shared && crosses_contexts);
        reached.note("scoped kept per context", is_per_context && has_twin);
        Ok(())
    }
}

/// The registration of `made`, after those of the objects that it wraps.
pub fn ids(made: &Made) -> Vec<usize> {
    let mut ids = made.parts.inner.as_deref().map_or(Vec::new(), ids);
    ids.push(made.id);
    ids
}
