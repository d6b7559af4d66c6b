//! Asks `profile` and `active` options, once for each build.

use std::any::TypeId;
use std::cell::OnceCell;
use std::sync::Arc;

use crate::base::{Error, ErrorKind, IdMap, Name, Result, Site};
use crate::model::{Entry, Recipe, Startup};
use crate::plan::{Absence, Choices, History, Parent, Place};
use crate::run::Scope;

pub(super) struct Activation<'a> {
    above: Option<&'a Arc<Scope>>,
    own: Choices,
    /// Most builds have no switch, and never merge the settings for one.
    startup: OnceCell<Startup>,
    /// What each `setup` function's switch has said.
    setups: IdMap<TypeId, Option<Absence>>,
    /// The switches that could not be decided. Each counts as off.
    pub(super) problems: Vec<Error>,
}

impl<'a> Activation<'a> {
    pub(super) fn new(above: Option<&'a Arc<Scope>>, history: &History) -> Self {
        let own = history.by_builder.clone();
        Self { above, own, startup: OnceCell::new(), setups: IdMap::default(), problems: Vec::new() }
    }

    /// The active profiles with the calls that set them, this container's own first.
    pub(super) fn profiles(&self) -> impl Iterator<Item = &(Name, Site)> {
        self.builders().flat_map(|choices| &choices.profiles)
    }

    /// Why `recipe` is inactive, or `None` if it is active.
    pub(super) fn ask(&self, recipe: &Recipe) -> Result<Option<Absence>> {
        let (Some(switch), label) = (recipe.terms().switch(), recipe.label()) else { return Ok(None) };
        if let Some(malformed) =
            switch.profiles.iter().find(|it| !is_profile(it.strip_prefix('!').unwrap_or(it)))
        {
            let headline =
                format!("{} has the profile {malformed:?}, which is not a profile's name", label.placed());
            return Err(Error::new(ErrorKind::Config, headline)
                .help("write a name such as \"prod\", or \"!prod\" for every case but that"));
        }
        let reason = switch.why_off(self.startup.get_or_init(|| self.startup()));
        Ok(reason
            .map_err(|error| error.at_field("(active)", label.site).leaving(*label))?
            .map(Absence::Inactive))
    }

    /// Records the error of a switch, and gives the absence that stands in for an answer.
    pub(super) fn fail(&mut self, error: Error) -> Option<Absence> {
        self.problems.push(error);
        Some(Self::undecided())
    }

    pub(super) fn undecided() -> Absence {
        Absence::Inactive("its `profile` or `active` option failed".to_owned())
    }

    /// Why a `setup` function is inactive, or `None` if it is active.
    pub(super) fn ask_setup(&mut self, setup: &Entry) -> Option<Absence> {
        if !setup.is_switched() {
            return None;
        }
        if let Some(answer) = self.setups.get(&setup.key().id) {
            return answer.clone();
        }
        let answer = self.ask(&Recipe::marker(setup)).unwrap_or_else(|error| self.fail(error));
        self.setups.insert(setup.key().id, answer.clone());
        answer
    }

    /// Whether every `setup` function that led to `place` is active. An inner one is asked last.
    pub(super) fn reaches(&mut self, place: Option<&Arc<Place>>) -> bool {
        let path = place.map(|place| place.path()).unwrap_or_default();
        path.iter().filter_map(|place| place.setup).all(|setup| self.ask_setup(setup).is_none())
    }

    fn builders(&self) -> impl Iterator<Item = &Choices> {
        let ancestors = self.above.into_iter().flat_map(Parent::layers);
        std::iter::once(&self.own).chain(ancestors.map(|(_, layer)| &layer.history.by_builder))
    }

    fn startup(&self) -> Startup {
        let mut startup = Startup::empty();
        startup.profiles.extend(self.profiles().map(|(name, _)| name.clone()));
        startup.profiles.sort_unstable();
        startup.profiles.dedup();
        // The root's first, since merging is not associative where a value replaces a table.
        #[cfg(feature = "config")]
        for choices in self.builders().collect::<Vec<_>>().into_iter().rev() {
            startup.settings = choices.rules.settings.over(&startup.settings);
        }
        startup
    }
}

/// Whether `name` can be the name of a profile.
pub(super) fn is_profile(name: &str) -> bool {
    !name.trim().is_empty() && !name.starts_with('!')
}
