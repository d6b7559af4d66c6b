//! Makes the containers of a case from a seed.

mod actions;
mod arrangements;
mod registrations;
pub mod shrink;

use std::ops::Range;
use std::sync::Arc;

use fastrand::Rng;

use crate::case::*;
use crate::real::family::Member;
use crate::rules::rebuild::removes_a_replacement;

/// How many types there are for `Style::Declared`.
pub const DECLARED: usize = 20;
/// The trait that a root may leave to its children.
const INPUT: usize = TRAITS - 1;

pub struct Generator {
    pub rng: Rng,
    specs: usize,
    /// The unused numbers for `Style::Declared`: for plain registrations, and for conditional ones.
    declared: [Range<usize>; 2],
    /// The structs that have been registered, for lookups to ask for.
    structs: Vec<Member>,
    has_input: bool,
    /// Avoids most wiring faults, so that lookups get far enough to meet the caches.
    is_tame: bool,
    /// The share of registrations with a context. Where it is 0, the fast paths are taken.
    variants: u8,
    has_family: bool,
    has_handles: bool,
    has_profiles: bool,
    /// A lookup that the root has been arranged for.
    favourite: Option<Query>,
    /// The kinds and names that have had a supplier, for `replace` to aim at.
    supplied: Vec<(Kind, Name)>,
    /// Favours singletons, and has neither failing hooks nor instances of several kinds.
    is_for_rebuilds: bool,
}

impl Generator {
    pub fn new(seed: u64, is_for_rebuilds: bool) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut percent = |chance: u8| rng.u8(..100) < chance;
        Self {
            specs: 0,
            declared: [0..14, 14..DECLARED],
            structs: Vec::new(),
            has_input: percent(if is_for_rebuilds { 5 } else { 20 }),
            is_tame: percent(if is_for_rebuilds { 95 } else { 65 }),
            variants: if percent(65) { 25 } else { 0 },
            has_family: percent(55),
            has_handles: percent(55),
            has_profiles: percent(35),
            favourite: None,
            supplied: Vec::new(),
            is_for_rebuilds,
            rng,
        }
    }

    pub fn percent(&mut self, chance: u8) -> bool {
        self.rng.u8(..100) < chance
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    pub fn maybe<T: Copy>(&mut self, chance: u8, choices: &[T]) -> Option<T> {
        self.percent(chance).then(|| self.pick(choices))
    }

    fn maybe_marker(&mut self, chance: u8) -> Option<usize> {
        self.percent(chance).then(|| self.rng.usize(..MARKERS))
    }

    fn maybe_name(&mut self, chance: u8) -> Name {
        self.maybe(chance, &["a", "a", "b", "b", "c"])
    }

    pub fn root(&mut self) -> ContainerSpec {
        let mut steps = Vec::new();
        for number in 0..TRAITS {
            if self.has_input && number == INPUT {
                steps.push(add(self.next_spec(Style::Input, Kind::Trait(number))));
            } else if self.is_tame {
                let spec = self.next_spec(Style::Declared(0), Kind::Trait(number));
                steps.push(add(self.with_body(spec)));
            }
        }
        if self.has_family {
            let most = self.rng.usize(2..=Member::STRUCTS.len());
            for member in Member::STRUCTS.into_iter().take(most) {
                let chance = if member == Member::Leaf {
                    60
                } else if self.is_tame {
                    98
                } else {
                    85
                };
                if self.percent(chance) {
                    steps.push(add(self.annotated(member, 0, 12)));
                }
            }
        }
        match self.rng.u8(..10) {
            0 => steps.extend(self.stack_of_decorators()),
            1 => steps.extend(self.group()),
            2 => steps.extend(self.user_of_slow_and_broken_parts()),
            3 | 4 if self.has_handles => steps.extend(self.chain_of_hooks()),
            _ => {}
        }
        let count = self.rng.usize(1..=7);
        steps.extend(self.steps(0, count));
        ContainerSpec { parent: None, context: self.maybe(15, &Person::ALL), steps }
    }

    pub fn child(&mut self, index: usize, parent: usize) -> ContainerSpec {
        let count = self.rng.usize(..=3);
        // A child with nothing but instances takes a path of its own through the engine.
        let steps = if self.percent(45) {
            (0..count).map(|_| add(self.given())).collect()
        } else {
            self.steps(index, count)
        };
        ContainerSpec { parent: Some(parent), context: self.maybe(45, &Person::ALL), steps }
    }

    pub fn steps(&mut self, container: usize, count: usize) -> Vec<Step> {
        let mut steps = Vec::new();
        for _ in 0..count {
            let step = self.step(container);
            if let Step::Add(spec) = &step
                && !spec.decorates
                && spec.member().is_none()
            {
                self.supplied.push((spec.kinds[0], spec.name));
            }
            if !removes_a_replacement(&steps, &step) {
                steps.push(step);
            }
        }
        steps
    }

    fn step(&mut self, container: usize) -> Step {
        if self.has_profiles && self.percent(20) {
            return match self.rng.u8(..10) {
                0..6 => Step::Profile(self.pick(&["dev", "prod"])),
                6..9 => Step::Settings([Some(self.rng.usize(1..=2)), None, None]),
                _ => Step::RequireOne(Kind::Trait(self.rng.usize(..TRAITS))),
            };
        }
        if self.percent(4) {
            return add(self.replacement());
        }
        match self.rng.u8(..100) {
            0..5 => {
                let kind = self.asked_kind();
                Step::Remove(kind, self.maybe_name(if self.is_tame { 65 } else { 30 }))
            }
            5..9 => Step::RemoveMarked(self.rng.usize(..MARKERS), self.maybe_name(15)),
            9..14 => Step::Settings([(); 3].map(|()| self.maybe(60, &[1, 2]))),
            14..19 => Step::Switch { is_on: self.rng.bool(), is_ready: self.rng.bool() },
            19..38 => add(self.decorator()),
            // A child's own twin of an annotated singleton changes what the child's other ones stand on.
            38..46 if self.has_family && container > 0 => {
                let member = self.pick(&[Member::Pool, Member::Reports]);
                add(self.annotated(member, container, 0))
            }
            38..58 if self.has_family => {
                let choices = [&self.structs[..], &[Member::Leaf, Member::Feed, Member::Cached]].concat();
                let member = self.pick(&choices);
                add(self.annotated(member, container, 50))
            }
            _ => add(self.supplier(container == 0)),
        }
    }
}

fn add(spec: Spec) -> Step {
    Step::Add(Arc::new(spec))
}
