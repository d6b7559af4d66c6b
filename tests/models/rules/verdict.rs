//! What `build` must find: the faults that lookups could meet through declared needs, under any
//! context and whatever the predicates say.

use std::collections::HashSet;

use container::ErrorKind;

use super::decorators::{every_allowed_order, orders, passes_an_order_on};
use super::lookup::{Asker, Keeper, LEAF};
use super::world::{Place, Seen, World};
use crate::case::{Kind, NAMES, Name, Need, Query, Shape, Spec, Step, Style};

/// The faults of one container.
#[derive(Default)]
pub struct Verdict {
    /// Those that some lookup of a kind would meet. `build` must refuse if there is one.
    pub certain: HashSet<ErrorKind>,
    /// A lookup would meet a fault in what an ancestor builds, where that ancestor's own lookups
    /// never go. Neither `build` checks it.
    pub inherits_a_fault: bool,
    /// Those that `build` may or may not report.
    doubtful: HashSet<ErrorKind>,
}

/// A need, by its registration's id and its position.
type Site = (usize, usize);

impl Verdict {
    pub fn of(world: &World, container: usize) -> Self {
        let mut survey = Survey::new(world, container);
        survey.ask_for_everything();
        let verdict = &mut survey.verdict;
        verdict.certain.extend(world.has_idle_replacement(container).then_some(ErrorKind::NotFound));
        for step in &world.containers[container].steps {
            let Step::RequireOne(kind) = *step else { continue };
            match world
                .suppliers(container, kind, None)
                .filter(|seen| seen.spec.style != Style::Input)
                .count()
            {
                0 => _ = verdict.certain.insert(ErrorKind::NotFound),
                1 => {}
                _ => _ = verdict.certain.insert(ErrorKind::Ambiguous),
            }
        }
        survey.verdict
    }

    /// Whether `build` may refuse for this. That covers the registrations which no lookup reaches.
    pub fn allows(&self, world: &World, container: usize, kind: ErrorKind) -> bool {
        if self.certain.contains(&kind) || self.doubtful.contains(&kind) {
            return true;
        }
        let mut survey = Survey { is_speculative: true, ..Survey::new(world, container) };
        survey.ask_for_everything();
        for asker in askers(world, container) {
            let is_decorated = |seen: &Seen| {
                let own = seen.kinds.iter().copied().find(|kind| matches!(kind, Kind::Struct(_)));
                own.is_some_and(|own| !world.decorators(container, own, seen.spec.name).is_empty())
            };
            let is_live = |seen: &&Seen| {
                asker.place.admits(&seen.spec) && (!world.is_faked(container, seen) || is_decorated(seen))
            };
            world.visible(container).iter().filter(is_live).for_each(|seen| survey.try_alone(asker, seen));
        }
        survey.follow_handles();
        let is_never_met = kind == ErrorKind::NotFound && !survey.missed.is_subset(&survey.met);
        is_never_met || survey.verdict.certain.contains(&kind) || survey.verdict.doubtful.contains(&kind)
    }
}

/// The container under each context. Without variants by context, one stands for all.
fn askers(world: &World, container: usize) -> impl Iterator<Item = Asker> {
    let has_variants = world.visible(container).iter().any(|seen| seen.spec.context.is_some());
    world
        .place(container)
        .in_every_context()
        .take(if has_variants { usize::MAX } else { 1 })
        .map(Asker::outside)
}

/// Whether `build` checks all that a lookup gives, though no field declares it. It leaves out what a
/// ready instance replaces, and the wrappers of the members that lose a single lookup.
pub fn is_checked(world: &World, container: usize, Query { kind, shape }: Query) -> bool {
    let may_be_faked = |seen: &Seen| world.may_be_faked(container, seen);
    match (kind, shape) {
        (Kind::Struct(_), Shape::Group) => false,
        (Kind::Struct(_), Shape::One | Shape::Optional | Shape::Ref | Shape::With(_)) => {
            !world.suppliers(container, kind, None).any(may_be_faked)
        }
        (_, Shape::List) => {
            !world.suppliers(container, kind, None).any(may_be_faked)
                && world.decorators(container, kind, None).is_empty()
        }
        _ => true,
    }
}

struct Survey<'a> {
    world: &'a World,
    container: usize,
    verdict: Verdict,
    path: Vec<(Vec<usize>, Place)>,
    done: HashSet<(Vec<usize>, Place, bool)>,
    /// The needs of handles, which are no part of a cycle and so wait until the path is empty.
    handles: Vec<(Asker, Query, Site)>,
    /// The required needs that had no supplier under some context, and those that had one.
    missed: HashSet<Site>,
    met: HashSet<Site>,
    /// It also tries each order of decorators that the manual leaves open.
    is_speculative: bool,
    /// It is within a loser that only an inherited field leads to, which a child's `build` need not check.
    is_in_loser: bool,
}

impl<'a> Survey<'a> {
    fn new(world: &'a World, container: usize) -> Self {
        let (verdict, path, done, handles, missed, met, is_speculative) = Default::default();
        Self {
            world,
            container,
            verdict,
            path,
            done,
            handles,
            missed,
            met,
            is_speculative,
            is_in_loser: false,
        }
    }

    fn fault(&mut self, asker: Asker, kind: ErrorKind) {
        if asker.place.container == self.container && !self.is_in_loser {
            self.verdict.certain.insert(kind);
        } else {
            self.verdict.inherits_a_fault = true;
            self.verdict.doubtful.insert(kind);
        }
    }

    fn ask_for_everything(&mut self) {
        let (world, container) = (self.world, self.container);
        let is_supplied = |kind: &Kind| world.visible(container).iter().any(|seen| seen.kinds.contains(kind));
        let queries = Kind::all()
            .filter(is_supplied)
            .flat_map(|kind| [Shape::Optional, Shape::List, Shape::Group].map(|shape| Query { kind, shape }));
        for query in queries.filter(|&query| is_checked(world, container, query)) {
            askers(world, container).for_each(|asker| self.ask(asker, query, None));
        }
        self.follow_handles();
    }

    fn follow_handles(&mut self) {
        while let Some((asker, query, site)) = self.handles.pop() {
            self.ask(asker, query, Some(site));
        }
    }

    /// Checks a registration whether or not anything leads to it.
    fn try_alone(&mut self, asker: Asker, seen: &Seen) {
        self.enter(asker, &seen.spec, Keeper::of(seen), vec![seen.spec.id]);
        for &kind in &seen.kinds {
            let decorators = self.world.decorators(self.container, kind, seen.spec.name);
            // With no order to go by, no wrapper has a certain lifetime either.
            if orders(&decorators).is_empty() {
                self.verdict.doubtful.extend([ErrorKind::Cycle, ErrorKind::Captive]);
            }
            if !seen.spec.decorates {
                self.wrap(asker, seen, &decorators);
            }
        }
    }

    fn ask(&mut self, asker: Asker, Query { kind, shape }: Query, site: Option<Site>) {
        let (world, place) = (self.world, asker.place);
        let contenders = |name: Name| world.contenders(place, kind, name);
        let chosen = match shape {
            Shape::List => world.ranked(place, kind, None),
            Shape::Group => NAMES.iter().flat_map(|&name| contenders(Some(name))).collect(),
            _ => contenders(shape.name()),
        };
        let is_required = matches!(
            shape,
            Shape::One | Shape::Named(_) | Shape::Ref | Shape::Lazy | Shape::Provider | Shape::PerChild
        );
        match site.filter(|_| is_required) {
            None => {}
            Some(site) if !chosen.is_empty() => _ = self.met.insert(site),
            Some(_) if world.suppliers(place.container, kind, shape.name()).next().is_none() => {
                self.fault(asker, ErrorKind::NotFound);
            }
            // It is supplied only under a context that the singleton's container lacks.
            Some(_) if asker.is_singleton => {
                self.fault(asker, ErrorKind::Captive);
                self.verdict.doubtful.insert(ErrorKind::NotFound);
            }
            Some(site) => _ = self.missed.insert(site),
        }
        let is_inherited = |id: usize| {
            world
                .visible(self.container)
                .iter()
                .any(|seen| seen.spec.id == id && seen.holder != self.container)
        };
        let is_inherited_need = site.is_some_and(|(id, _)| is_inherited(id));
        for seen in &chosen {
            // There is nothing to build or wrap until a child supplies it.
            if seen.spec.style == Style::Input {
                match chosen.len() {
                    _ if !asker.is_singleton => {}
                    1 => self.fault(asker, ErrorKind::Captive),
                    _ => _ = self.verdict.doubtful.insert(ErrorKind::Captive),
                }
                continue;
            }
            let was_in_loser = self.is_in_loser;
            self.is_in_loser |= is_inherited_need
                && world.may_be_faked(self.container, seen)
                && seen.holder != self.container;
            self.enter(asker, &seen.spec, Keeper::of(seen), vec![seen.spec.id]);
            let never_wins = || contenders(None).iter().all(|winner| winner.spec.id != seen.spec.id);
            self.is_in_loser = was_in_loser || is_inherited_need && shape == Shape::List && never_wins();
            self.wrap(asker, seen, &world.decorators(place.container, kind, seen.spec.name));
            self.is_in_loser = was_in_loser;
        }
    }

    /// Tries each answer of the decorators' predicates.
    fn wrap(&mut self, asker: Asker, core: &Seen, decorators: &[&Seen]) {
        let mut selections: Vec<Vec<&Seen>> = vec![Vec::new()];
        for decorator in decorators.iter().filter(|seen| asker.place.admits(&seen.spec)) {
            let without = if decorator.spec.when.is_some() { selections.clone() } else { Vec::new() };
            selections.iter_mut().for_each(|selection| selection.push(decorator));
            selections.extend(without);
        }
        for selection in &selections {
            let is_idle = |seen: &&Seen| selection.iter().all(|applied| applied.spec.id != seen.spec.id);
            let idle: Vec<_> = decorators.iter().copied().filter(is_idle).collect();
            let is_open = passes_an_order_on(&idle, decorators);
            let orders = if is_open { every_allowed_order(selection) } else { orders(selection) };
            if orders.is_empty() {
                self.fault(asker, ErrorKind::Cycle);
            }
            let is_tried = self.is_speculative || orders.len() == 1;
            for order in orders.iter().filter(|_| is_tried) {
                let (mut keeper, mut ids) = (Keeper::of(core), vec![core.spec.id]);
                for decorator in order {
                    keeper = keeper.wrapped_by(decorator);
                    ids.push(decorator.spec.id);
                    self.enter(asker, &decorator.spec, keeper, ids.clone());
                }
            }
        }
    }

    fn enter(&mut self, asker: Asker, spec: &Spec, keeper: Keeper, ids: Vec<usize>) {
        let asker = asker.within(self.world, keeper);
        if keeper.needs_a_child(spec) && asker.is_singleton {
            self.fault(asker, ErrorKind::Captive);
        }
        if spec.style == Style::Factory || spec.needs.is_empty() {
            return;
        }
        let step = (ids.clone(), asker.place);
        if self.path.contains(&step) {
            self.fault(asker, ErrorKind::Cycle);
        } else if self.done.insert((ids, asker.place, asker.is_singleton)) {
            self.path.push(step);
            for (position, &need) in spec.needs.iter().enumerate() {
                if !(need == Need::Leaf && spec.bound.leaf) {
                    self.need(asker, need, (spec.id, position));
                }
            }
            self.path.pop();
        }
    }

    fn need(&mut self, asker: Asker, need: Need, site: Site) {
        match need {
            Need::Ask(Query { shape: Shape::Weak, .. }) => {}
            // "The field is never `Captive`", but it may count as needing the whole list.
            Need::Ask(query @ Query { shape: Shape::Suppliers, .. }) => {
                let list = (Asker::outside(asker.place), Query { shape: Shape::List, ..query }, site);
                self.handles.extend(self.is_speculative.then_some(list));
            }
            Need::Ask(query @ Query { shape: Shape::PerChild, .. }) => {
                self.handles.push((Asker::outside(asker.place), query, site))
            }
            Need::Ask(query) if query.shape.is_handle() => self.handles.push((asker, query, site)),
            Need::Ask(query) => self.ask(asker, query, Some(site)),
            Need::Leaf if self.world.builds_leaf_implicitly(asker.place.container) => {}
            Need::Leaf if self.world.leaves_leaf_open(asker.place) => {
                self.verdict.doubtful.extend([ErrorKind::NotFound, ErrorKind::Captive]);
                self.ask(asker, Query { shape: Shape::Optional, ..LEAF }, Some(site));
            }
            Need::Leaf => self.ask(asker, LEAF, Some(site)),
            Need::Customer | Need::Setting(_) | Need::Tag | Need::RequiredTag => {}
        }
    }
}
