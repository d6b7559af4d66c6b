//! What is done with the containers of a case.

use std::ops::Range;

use container::Outcome;

use super::Generator;
use crate::case::*;
use crate::real::family::Member;

impl Generator {
    pub(super) fn passed(&mut self) -> Passed {
        Passed { tag: self.maybe(75, &[7, 8]), leaf: self.percent(30) }
    }

    pub(super) fn asked_kind(&mut self) -> Kind {
        if !self.structs.is_empty() && self.percent(40) {
            Kind::Struct(self.structs[self.rng.usize(..self.structs.len())])
        } else {
            Kind::Trait(self.rng.usize(..TRAITS))
        }
    }

    fn query(&mut self) -> Query {
        use Shape::*;
        if let Some(favourite) = self.favourite
            && self.percent(20)
        {
            return favourite;
        }
        let kind = self.asked_kind();
        let with = if self.has_family || self.percent(10) { With(self.passed()) } else { One };
        let named = Named(self.maybe_name(100).unwrap());
        let shape = match kind {
            Kind::Struct(Member::Pool) => self.pick(&[One, One, One, with, Ref]),
            Kind::Struct(_) => self.pick(&[One, One, with]),
            Kind::Trait(_) => self.pick(&[One, One, One, One, Optional, named, List, List, Group, with, Ref]),
        };
        Query { kind, shape }
    }

    /// Lookups in `containers`, and uses of the handles that they give.
    pub fn actions(&mut self, containers: Range<usize>, count: usize) -> Vec<Action> {
        let mut actions = Vec::new();
        while actions.len() < count {
            let container = self.rng.usize(containers.clone()).max(self.rng.usize(containers.clone()));
            let chance = if self.is_for_rebuilds { 15 } else { 50 };
            let lookup =
                Lookup { container, with_context: self.maybe(chance, &Person::ALL), query: self.query() };
            actions.push(Action::LookUp(lookup));
            // The same again under another context, which is how sharing between contexts shows.
            if self.percent(chance / 2) {
                actions.push(Action::LookUp(Lookup { with_context: self.maybe(85, &Person::ALL), ..lookup }));
            }
            while (self.has_handles || self.has_family)
                && self.percent(if self.has_handles { 45 } else { 15 })
            {
                let passed = if self.has_family && self.percent(15) { self.passed() } else { Passed::NONE };
                let child = self.percent(30).then(|| self.rng.usize(containers.clone()));
                actions.push(Action::Follow(Follow { age: self.rng.usize(..4), passed, child }));
            }
        }
        actions
    }

    pub fn ending(&mut self) -> Ending {
        let outcome = self.pick(&[Outcome::Success, Outcome::Success, Outcome::Failure]);
        self.pick(&[Ending::Close(outcome), Ending::CloseAsync(outcome), Ending::Drop])
    }
}
