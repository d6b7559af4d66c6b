//! What a rebuild needs to know of the earlier builders, besides their registrations and removals.

use std::collections::HashSet;
use std::sync::Arc;

use super::absence::Filtered;
use super::place::Place;
use super::rules::Rules;
use crate::base::{Name, SharedContext, Site, TypeKey};

#[derive(Clone, Default)]
pub(crate) struct History {
    pub(crate) setups: Vec<SetupRun>,
    pub(crate) scans: usize,
    /// What the scans of every generation left out, each item once.
    pub(crate) filtered: Vec<Filtered>,
    pub(crate) exactly_one: Vec<ExactlyOne>,
    /// Kinds whose removed suppliers are no longer kept. A field must still not build one as if it
    /// had never been registered, and for that one name of each kind is enough.
    pub(crate) emptied: Vec<(TypeKey, Option<Name>)>,
    pub(crate) by_builder: Choices,
    /// The sum of the choices in `setups`, which lie under the builder's. `None` until it is
    /// worked out, and if there are no `setups`.
    pub(crate) by_setups: Option<Box<Choices>>,
}

/// What a builder was told apart from registrations.
#[derive(Clone, Default)]
pub(crate) struct Choices {
    pub(crate) rules: Rules,
    pub(crate) context: Option<SharedContext>,
    /// Each with the call that set it.
    pub(crate) profiles: Vec<(Name, Site)>,
}

/// A scanned `setup` function that has run, and whose registrations are in force.
#[derive(Clone)]
pub(crate) struct SetupRun {
    pub(crate) key: TypeKey,
    pub(crate) place: Arc<Place>,
    /// That of the scan that ran it.
    pub(crate) narrowness: u32,
    pub(crate) choices: Choices,
}

/// A call of `require_one`.
#[derive(Clone)]
pub(crate) struct ExactlyOne {
    pub(crate) kind: TypeKey,
    pub(crate) site: Site,
    /// The place of the `setup` function that made the call.
    pub(crate) place: Option<Arc<Place>>,
}

impl History {
    /// Notes what this generation's builder was told. What it leaves unsaid stays as it was.
    pub(crate) fn choose(&mut self, Choices { mut rules, context, profiles }: Choices) {
        let earlier = std::mem::take(&mut self.by_builder);
        rules.succeed(&earlier.rules);
        let profiles = if profiles.is_empty() { earlier.profiles } else { profiles };
        self.by_builder = Choices { rules, context: context.or(earlier.context), profiles };
    }

    /// The container's own options and context.
    pub(crate) fn outcome(&self) -> (Rules, Option<SharedContext>) {
        let (mut rules, mut context) = (self.by_builder.rules.clone(), self.by_builder.context.clone());
        if let Some(defaults) = &self.by_setups {
            rules.inherit(&defaults.rules);
            context = context.or_else(|| defaults.context.clone());
        }
        (rules, context)
    }

    pub(crate) fn run_of(&self, setup: TypeKey) -> Option<&SetupRun> {
        self.setups.iter().find(|run| run.key == setup)
    }

    pub(crate) fn add_run(&mut self, run: SetupRun) {
        self.setups.push(run);
        self.by_setups = None;
    }

    pub(crate) fn retain_runs(&mut self, stays: impl FnMut(&SetupRun) -> bool) {
        let before = self.setups.len();
        self.setups.retain(stays);
        self.by_setups.take_if(|_| self.setups.len() < before);
    }

    pub(crate) fn require_one(&mut self, new: ExactlyOne) {
        let gate = |required: &ExactlyOne| required.place.as_ref().and_then(|place| place.gate());
        self.exactly_one.retain(|old| old.kind != new.kind || gate(old) != gate(&new));
        self.exactly_one.push(new);
    }

    pub(crate) fn note_filtered(&mut self, new: Vec<Filtered>) {
        if !new.is_empty() {
            let items: HashSet<_> = new.iter().map(|filtered| filtered.entry.key().id).collect();
            self.filtered.retain(|old| !items.contains(&old.entry.key().id));
            self.filtered.extend(new);
        }
    }

    pub(super) fn note_emptied(&mut self, kind: TypeKey, name: &Option<Name>) {
        self.emptied.retain(|(old, old_name)| *old != kind || old_name.is_some() != name.is_some());
        self.emptied.push((kind, name.clone()));
    }
}
