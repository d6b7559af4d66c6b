//! Finds what a child overrides in vain, because an ancestor builds the singleton that reads it.

use std::collections::{BTreeMap, HashSet, VecDeque};
use std::sync::Arc;

use crate::base::{IdMap, Lint, Site, TypeKey};
use crate::check::dependents::{self, Dependent};
use crate::check::faults::Findings;
use crate::check::wiring::Wiring;
use crate::messages;
use crate::model::{Lifetime, Recipe, Shape, Timing};
use crate::plan::{Binding, Caching, Slate};
use crate::run::Scope;

pub(super) fn unseen(wiring: &Wiring<'_>, findings: &mut Findings) {
    let Some(parent) = wiring.scope.above() else { return };
    let mut search = Search { wiring, parent, visited: HashSet::new(), followed: HashSet::new() };
    #[cfg(feature = "config")]
    search.settings(findings);
    // The first slate of each kind to which the child adds a supplier.
    let mut kinds = IdMap::default();
    for slate in &wiring.scope.layer().slates {
        if search.own_supplier(slate).is_some() && kinds.insert(slate.kind.id, ()).is_none() {
            search.kind(slate, findings);
        }
    }
}

struct Search<'a> {
    wiring: &'a Wiring<'a>,
    parent: &'a Arc<Scope>,
    /// A singleton is reported once, since one fix serves for all that it misses.
    visited: HashSet<*const Recipe>,
    /// The slates whose dependents have been searched, and whether for the winner too.
    followed: HashSet<(*const Slate, bool)>,
}

impl<'a> Search<'a> {
    #[cfg(feature = "config")]
    fn settings(&mut self, findings: &mut Findings) {
        let (own, inherited) = (self.wiring.scope.settings(), self.parent.settings());
        if own.is(inherited) {
            return;
        }
        let mut readers: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for dependent in dependents::all(self.parent, dependents::SETTINGS) {
            if let crate::model::Want::Setting(key, ..) = &dependent.need.want
                && !own.agrees_with(inherited, key)
            {
                readers.entry(key.clone()).or_default().push(dependent);
            }
        }
        for (key, readers) in readers {
            let change = match &*key {
                "" => "overrides the settings".to_owned(),
                key => format!("overrides the setting `{key}`"),
            };
            self.report(&change, readers[0].site(), readers, findings);
        }
    }

    /// The child's own supplier on `slate`, unless children are expected to supply that.
    fn own_supplier(&self, slate: &Slate) -> Option<&'a Recipe> {
        let scope = self.wiring.scope;
        let own = slate.candidates.last().filter(|binding| binding.level == scope.level && !slate.input)?;
        let recipe = &scope.node(own).recipe;
        // A transient that the parent has too builds the same there, unless something else differs.
        let is_repeated = || {
            let inherited =
                self.parent.slate(&slate.kind, slate.name.as_deref()).and_then(|it| it.fixed_winner);
            recipe.lifetime == Lifetime::Transient
                && inherited.is_some_and(|it| scope.node(&it).recipe.id == recipe.id)
        };
        (!recipe.terms().allows(Lint::UnseenOverride) && !is_repeated()).then_some(recipe)
    }

    fn kind(&mut self, first: &'a Slate, findings: &mut Findings) {
        let (layer, kind) = (self.wiring.scope.layer(), &first.kind);
        let overridden = |slate: &'a Slate| Some((slate, self.own_supplier(slate)?));
        let any_named = layer.named_slates(kind).find_map(overridden);
        let mut changes: BTreeMap<_, (&Slate, &Recipe, Vec<_>)> = BTreeMap::new();
        for dependent in dependents::all(self.parent, kind.id) {
            // This may be the very child that a `PerChild` opens.
            let Some(query) = dependent.query().filter(|_| dependent.need.timing != Timing::InChild) else {
                continue;
            };
            let own = layer.slate(kind, query.name()).and_then(overridden);
            let change = match query.shape {
                Shape::One | Shape::All => own,
                Shape::Group => any_named,
            };
            if let Some((slate, supplier)) = change {
                let key = (&slate.name, query.shape == Shape::One);
                changes.entry(key).or_insert((slate, supplier, Vec::new())).2.push(dependent);
            }
        }
        for ((_, is_single), (slate, supplier, readers)) in changes {
            let verb = if is_single { "overrides" } else { "adds to the list of" };
            let change = format!("{verb} {} with {}", messages::subject(slate), supplier.label().placed());
            self.report(&change, supplier.label().site, readers, findings);
        }
    }

    fn report(&mut self, change: &str, site: Site, readers: Vec<Dependent<'a>>, findings: &mut Findings) {
        let singletons = self.singletons_over(readers);
        let Some((first, others)) = singletons.split_first() else { return };
        let warning = messages::unseen_override(change, site, first.recipe.label(), !others.is_empty());
        let mut warning = first.add_to(warning);
        others.iter().for_each(|other| other.add_as_other(&mut warning));
        findings.warn(warning, self.wiring.spot_of(first.recipe, first.level), &[]);
    }

    /// The singletons, still in use in the child, that are among `readers` or are built from them.
    fn singletons_over(&mut self, readers: Vec<Dependent<'a>>) -> Vec<Dependent<'a>> {
        let (mut queue, mut singletons) = (VecDeque::from(readers), Vec::new());
        while let Some(reader) = queue.pop_front() {
            let recipe = reader.recipe;
            if !self.visited.insert(recipe) || recipe.terms().allows(Lint::UnseenOverride) {
                continue;
            }
            if self.is_built_once(recipe, reader.level) {
                singletons.extend(self.is_in_use(recipe, reader.level).then_some(reader));
            } else if recipe.lifetime == Lifetime::Transient {
                for supply in recipe.supplies.iter().skip(recipe.decorates.into()) {
                    // An ancestor cannot build what only its descendant registers.
                    let users = self.users_of(recipe, &supply.kind).into_iter();
                    queue.extend(users.filter(|user| user.level >= reader.level));
                }
            }
        }
        singletons
    }

    /// Whether `recipe` is a singleton, or a decorator of one.
    fn is_built_once(&self, recipe: &Recipe, level: u32) -> bool {
        let is_wrapper_kept = |inner: &Binding| {
            let caching =
                Caching::of(&self.wiring.scope.node(inner).recipe, inner.level).wrapped(recipe, level);
            matches!(caching, Caching::Singleton(holder) if holder < self.wiring.scope.level)
        };
        recipe.lifetime == Lifetime::Singleton
            || recipe.decorates
                && (self.wiring.bindings(recipe, level))
                    .any(|(slate, _)| slate.possible_winners().iter().any(is_wrapper_kept))
    }

    /// Whether the child can get `recipe`: as a winner, a wrapper, or a member of a field's list.
    fn is_in_use(&self, recipe: &Recipe, level: u32) -> bool {
        self.wiring.bindings(recipe, level).any(|(slate, binding)| {
            let is_list = |it: &Dependent<'_>| {
                it.query()
                    .is_some_and(|query| query.shape == Shape::All && query.name() == slate.name.as_deref())
            };
            recipe.decorates
                || slate.possible_winners().iter().any(|contender| contender.is(&binding))
                || dependents::all(self.wiring.scope, slate.kind.id).iter().any(is_list)
        })
    }

    /// The ancestors' needs that get the transient `recipe` as a `kind`.
    fn users_of(&mut self, recipe: &Recipe, kind: &TypeKey) -> Vec<Dependent<'a>> {
        let name = recipe.terms().name.as_deref();
        let Some(slate) = self.parent.slate(kind, name) else { return Vec::new() };
        let is_it = |binding: &Binding| std::ptr::eq(&self.parent.node(binding).recipe, recipe);
        let may_win = recipe.decorates || slate.possible_winners().iter().any(is_it);
        if !self.followed.insert((slate, may_win)) {
            return Vec::new();
        }
        let mut users = dependents::all(self.parent, kind.id);
        // What a `PerChild` or a `Supplier` builds in a child does see that child.
        users.retain(|user| !user.need.timing.allows_request_state());
        users.retain(|user| {
            user.query().is_some_and(|query| match query.shape {
                Shape::One => may_win && query.name() == name,
                Shape::Group => may_win && name.is_some(),
                Shape::All => query.name() == name,
            })
        });
        users
    }
}
