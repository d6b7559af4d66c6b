//! The graph of declared needs.
//!
//! A lookup with several candidates is a vertex of its own, and so is a group. The edges then grow
//! with the dependents plus the candidates, not with their product.

use std::any::TypeId;
use std::ops::{Deref, Range};
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use super::dependents;
use super::link::{Link, Open};
use crate::base::{ContextTypes, IdMap, TypeKey};
use crate::model::{Item, Need, Needs, Recipe, Shape, Want};
use crate::plan::{Binding, Caching, Layer, Slate};
use crate::run::Scope;

pub(crate) struct Wiring<'a> {
    pub(super) scope: &'a Arc<Scope>,
    layer: &'a Layer,
    /// The container's own nodes come first, in order.
    pub(crate) vertices: Vec<Vertex<'a>>,
    pub(crate) links: Vec<Link<'a>>,
    /// The vertices that are checked, in the order in which they were reached.
    pub(super) reached: Vec<usize>,
    /// For each of the container's own nodes. Any other vertex is reached when it is added.
    is_reached: SmallVec<[bool; 16]>,
    /// The other vertices, by the address of what they stand for and whether they are lists.
    others: IdMap<(usize, usize), usize>,
    implicit: IdMap<TypeId, usize>,
    groups: IdMap<TypeId, usize>,
}

pub(crate) enum Vertex<'a> {
    Unit(Unit<'a>),
    Lookup {
        slate: &'a Slate,
        is_list: bool,
    },
    /// The lookup under each name of one kind.
    Group {
        members: Vec<usize>,
    },
}

/// Something that is built, or only checked.
pub(crate) struct Unit<'a> {
    pub(crate) recipe: UnitRecipe<'a>,
    pub(crate) links: Range<usize>,
}

pub(crate) enum UnitRecipe<'a> {
    Registered(&'a Recipe),
    /// Of a type that is built without being registered.
    Implicit(Box<Recipe>),
}

impl Deref for UnitRecipe<'_> {
    type Target = Recipe;

    fn deref(&self) -> &Recipe {
        match self {
            Self::Registered(recipe) => recipe,
            Self::Implicit(recipe) => recipe,
        }
    }
}

impl<'a> From<UnitRecipe<'a>> for Vertex<'a> {
    fn from(recipe: UnitRecipe<'a>) -> Self {
        Self::Unit(Unit { recipe, links: 0..0 })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Edge {
    pub(crate) from: usize,
    pub(crate) to: usize,
    /// How the target is cached. A lookup is never cached.
    pub(super) caching: Caching,
    /// The need that the edge stands for, if it starts at a unit.
    pub(crate) link: Option<usize>,
}

/// The context that edges are chosen for. `None` takes those of every context at once.
pub(super) type Lens<'a> = Option<ContextTypes<'a>>;

impl<'a> Wiring<'a> {
    pub(super) fn of(scope: &'a Arc<Scope>) -> Self {
        Self::starting_from(scope, &[])
    }

    /// What `scope` adds, and each of `inherited` that is built from it when it is asked.
    pub(crate) fn starting_from(scope: &'a Arc<Scope>, inherited: &[(&'a Recipe, u32)]) -> Self {
        let layer = scope.layer();
        let count = layer.nodes.len();
        // With room for some lookups and inherited units, so that the lists seldom have to move.
        let room = count + count / 16 + 3;
        let mut wiring = Self {
            scope,
            layer,
            vertices: Vec::with_capacity(room),
            links: Vec::with_capacity(2 * count + 2),
            reached: Vec::with_capacity(room),
            is_reached: smallvec![false; count],
            others: IdMap::default(),
            implicit: IdMap::default(),
            groups: IdMap::default(),
        };
        for (index, node) in layer.nodes.iter().enumerate() {
            wiring.vertices.push(UnitRecipe::Registered(&node.recipe).into());
            // What has been replaced is checked only if something still reaches it.
            if !node.replaced {
                wiring.reach(index);
            }
        }
        for &index in &layer.decorated {
            wiring.lookup(&layer.slates[index], false);
        }
        wiring.reach_dependents_of_changes(layer);
        for &(recipe, level) in inherited {
            if wiring.is_in_reach(Caching::of(recipe, level)) && wiring.still_supplies(recipe, level) {
                wiring.inherited(recipe);
            }
        }

        let mut needs = Needs::new();
        let mut next = 0;
        while let Some(&vertex) = wiring.reached.get(next) {
            wiring.expand(vertex, &mut needs);
            next += 1;
        }
        wiring
    }

    /// A child's removals and settings can take away what an ancestor's registrations need.
    fn reach_dependents_of_changes(&mut self, layer: &'a Layer) {
        let scope = self.scope;
        let Some(above) = scope.above() else { return };
        // If only some suppliers are gone, another inherited one may now win.
        let has_lost_some = |slate: &&Slate| {
            slate.candidates.last().is_some_and(|last| last.level < scope.level)
                && above
                    .slate(&slate.kind, slate.name.as_deref())
                    .is_some_and(|inherited| inherited.candidates.len() > slate.candidates.len())
        };
        for slate in layer.slates.iter().filter(has_lost_some) {
            self.lookup(slate, false);
            // No ancestor has checked the suppliers that lost to an instance which is now gone.
            let has_instance = slate.candidates.iter().any(Binding::is_unconditional_instance);
            for binding in slate.candidates.iter().filter(|_| !has_instance) {
                let node = scope.node(binding);
                if node.replaced
                    && node.is_written_for(binding)
                    && self.is_in_reach(Caching::of(&node.recipe, binding.level))
                {
                    self.unit_for(binding);
                }
            }
        }
        let changes = layer
            .slates
            .iter()
            .filter(|slate| slate.removed || has_lost_some(slate))
            .map(|slate| slate.kind.id);
        #[cfg(feature = "config")]
        let changes = changes.chain((!above.settings().is(scope.settings())).then_some(dependents::SETTINGS));
        // Many names of one kind may have been removed.
        let mut seen = IdMap::default();
        for changed in changes.filter(|&kind| seen.insert(kind, ()).is_none()) {
            for holder in scope.chain().skip(1).filter(|holder| holder.own_layer.is_some()) {
                for recipe in dependents::needing(holder.layer(), changed) {
                    if !matches!(Caching::of(recipe, holder.level), Caching::Singleton(_))
                        && self.still_supplies(recipe, holder.level)
                    {
                        self.inherited(recipe);
                    }
                }
            }
        }
    }

    /// Whether an ancestor's registration can still be chosen for a kind that it was written for.
    fn still_supplies(&self, recipe: &Recipe, level: u32) -> bool {
        // One that loses is still a member of the list, unless a ready instance stands in for it.
        let is_in_use = |(slate, binding): (&Slate, Binding)| {
            let contenders = slate.possible_winners();
            recipe.decorates
                || !contenders.iter().any(Binding::is_unconditional_instance)
                || contenders.iter().any(|contender| contender.is(&binding))
        };
        recipe.supplies.is_empty() || self.bindings(recipe, level).any(is_in_use)
    }

    fn expand(&mut self, vertex: usize, needs: &mut Needs) {
        match &mut self.vertices[vertex] {
            Vertex::Unit(unit) => {
                needs.declare(unit.recipe.unbound_fields());
                unit.links = self.links.len()..self.links.len() + needs.list.len();
                for need in &needs.list {
                    let link = self.link(need);
                    self.links.push(link);
                }
                needs.list.clear();
            }
            &mut Vertex::Lookup { slate, is_list } => {
                for (binding, _) in self.steps(slate, is_list, None) {
                    self.unit_for(&binding);
                }
            }
            Vertex::Group { .. } => {}
        }
    }

    fn link(&mut self, need: &Need) -> Link<'a> {
        let open = |slate, target| Link::Open(Box::new(Open { need: need.clone(), slate, target }));
        let Want::Kind(query) = &need.want else { return open(None, None) };
        if query.shape == Shape::Group {
            return open(None, Some(self.group(query.kind)));
        }
        let inherited = || self.scope.above()?.slate(query.kind, query.name());
        let slate = self.layer.slate(query.kind, query.name()).or_else(inherited);
        let target = match slate {
            Some(Slate { fixed_winner: Some(winner), .. }) if query.shape == Shape::One => {
                let recipe = self.recipe(winner);
                let is_in_reach =
                    winner.level == self.layer.level || self.is_in_reach(Caching::of(recipe, winner.level));
                let target = is_in_reach.then(|| self.unit_for(winner));
                if query.name.is_none() && recipe.required_prop().is_none() {
                    return Link::settled(need, query.kind, target);
                }
                target
            }
            Some(slate) if !slate.candidates.is_empty() => {
                Some(self.lookup(slate, query.shape == Shape::All))
            }
            _ => {
                let item = need.implicit().filter(|item| self.scope.builds_implicitly(item));
                item.map(|item| self.implicit(item))
            }
        };
        open(slate, target)
    }

    #[inline]
    fn recipe(&self, binding: &Binding) -> &'a Recipe {
        match binding.level == self.layer.level {
            true => &self.layer.nodes[binding.node as usize].recipe,
            false => &self.scope.node(binding).recipe,
        }
    }

    fn group(&mut self, kind: &TypeKey) -> usize {
        if let Some(&vertex) = self.groups.get(&kind.id) {
            return vertex;
        }
        let members =
            self.scope.named_slates(kind).into_iter().map(|slate| self.lookup(slate, false)).collect();
        self.groups.insert(kind.id, self.vertices.len());
        self.push(Vertex::Group { members });
        self.vertices.len() - 1
    }

    fn implicit(&mut self, item: &'static Item) -> usize {
        let next = self.vertices.len();
        let vertex = *self.implicit.entry(item.key.id).or_insert(next);
        if vertex == next {
            self.push(UnitRecipe::Implicit(Box::new(Recipe::of(item))).into());
        }
        vertex
    }

    /// An ancestor's singleton is built from the ancestor, so nothing here can affect it.
    fn is_in_reach(&self, caching: Caching) -> bool {
        !matches!(caching, Caching::Singleton(level) if level < self.scope.level)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn unit_for(&mut self, binding: &Binding) -> usize {
        if binding.level < self.scope.level {
            return self.inherited(self.recipe(binding));
        }
        self.reach(binding.node as usize);
        binding.node as usize
    }

    fn inherited(&mut self, recipe: &'a Recipe) -> usize {
        self.intern((std::ptr::from_ref(recipe).addr(), 0), || UnitRecipe::Registered(recipe).into())
    }

    fn lookup(&mut self, slate: &'a Slate, is_list: bool) -> usize {
        self.intern((std::ptr::from_ref(slate).addr(), is_list.into()), || Vertex::Lookup { slate, is_list })
    }

    fn intern(&mut self, key: (usize, usize), vertex: impl FnOnce() -> Vertex<'a>) -> usize {
        let next = self.vertices.len();
        let index = *self.others.entry(key).or_insert(next);
        if index == next {
            self.push(vertex());
        }
        index
    }

    fn push(&mut self, vertex: Vertex<'a>) {
        self.reached.push(self.vertices.len());
        self.vertices.push(vertex);
    }

    #[inline]
    fn reach(&mut self, vertex: usize) {
        if !std::mem::replace(&mut self.is_reached[vertex], true) {
            self.reached.push(vertex);
        }
    }

    /// What a lookup on `slate` may build, with the caching of each: candidates and their wrappers.
    fn steps(&self, slate: &Slate, is_list: bool, lens: Lens<'_>) -> SmallVec<[(Binding, Caching); 4]> {
        let recipe = |binding: &Binding| self.recipe(binding);
        let may_apply = |binding: &&Binding| {
            lens.is_none_or(|context| context.admits(recipe(binding).terms().context.as_ref()))
        };
        let step = |binding: &Binding| (*binding, Caching::of(recipe(binding), binding.level));
        let mut steps = SmallVec::new();
        match lens {
            _ if is_list => steps.extend(slate.candidates.iter().filter(may_apply).map(step)),
            Some(context) => slate.each_possible_winner(context, |binding| steps.push(step(binding))),
            None => steps.extend(slate.possible_winners().iter().map(step)),
        }
        // The ways in which the object inside the next decorator can be cached.
        let mut cachings: SmallVec<[Caching; 4]> = SmallVec::new();
        let add = |cachings: &mut SmallVec<[Caching; 4]>, caching: Caching| {
            cachings.extend((!cachings.contains(&caching)).then_some(caching))
        };
        steps.iter().for_each(|&(_, caching)| add(&mut cachings, caching));
        for decorator in slate.decorators.iter().filter(may_apply) {
            let mut wrapped = SmallVec::new();
            cachings
                .iter()
                .for_each(|caching| add(&mut wrapped, caching.wrapped(recipe(decorator), decorator.level)));
            steps.extend(wrapped.iter().map(|&caching| (*decorator, caching)));
            if !decorator.has_predicate && (lens.is_some() || !decorator.has_context) {
                cachings.clear();
            }
            wrapped.into_iter().for_each(|caching| add(&mut cachings, caching));
        }
        steps.retain(|&mut (_, caching)| self.is_in_reach(caching));
        steps
    }

    /// Adds the edges that leave `from` under `lens` to `edges`.
    pub(super) fn edges(&self, from: usize, lens: Lens<'_>, edges: &mut Vec<Edge>) {
        self.each_edge(from, lens, |edge| edges.push(edge));
    }

    /// Visits the edges that leave `from` under `lens`.
    #[inline]
    pub(super) fn each_edge(&self, from: usize, lens: Lens<'_>, mut visit: impl FnMut(Edge)) {
        let Vertex::Unit(unit) = &self.vertices[from] else {
            return self.each_choice(from, lens, &mut visit);
        };
        for (link, need) in unit.links.clone().zip(&self.links[unit.links.clone()]) {
            if let Some(to) = need.target() {
                visit(Edge { from, to, caching: self.caching_of(to), link: Some(link) });
            }
        }
    }

    /// As `each_edge`, for a lookup or a group.
    fn each_choice(&self, from: usize, lens: Lens<'_>, visit: &mut dyn FnMut(Edge)) {
        let mut lead_to = |to: usize, caching: Caching| visit(Edge { from, to, caching, link: None });
        match &self.vertices[from] {
            Vertex::Lookup { slate, is_list } => {
                for (binding, caching) in self.steps(slate, *is_list, lens) {
                    if binding.level == self.scope.level {
                        lead_to(binding.node as usize, caching);
                    } else if let Some(&to) =
                        self.others.get(&(std::ptr::from_ref(self.recipe(&binding)).addr(), 0))
                    {
                        lead_to(to, caching);
                    }
                }
            }
            Vertex::Group { members } => members.iter().for_each(|&to| lead_to(to, Caching::None)),
            Vertex::Unit(_) => {}
        }
    }

    /// How the target of a need is cached. No need leads to a singleton of an ancestor.
    #[inline]
    fn caching_of(&self, target: usize) -> Caching {
        self.unit(target).map_or(Caching::None, |unit| Caching::of(&unit.recipe, self.scope.level))
    }

    pub(super) fn unit(&self, vertex: usize) -> Option<&Unit<'a>> {
        match &self.vertices[vertex] {
            Vertex::Unit(unit) => Some(unit),
            Vertex::Lookup { .. } | Vertex::Group { .. } => None,
        }
    }

    /// Whether a type that is built without being registered is async, which only the check can find.
    pub(super) fn has_async_implicit(&self) -> bool {
        self.implicit.values().filter_map(|&vertex| self.unit(vertex)).any(|unit| unit.recipe.is_async())
    }

    /// The units that are checked.
    pub(crate) fn units(&self) -> impl Iterator<Item = (usize, &Unit<'a>)> {
        self.reached.iter().filter_map(|&vertex| Some((vertex, self.unit(vertex)?)))
    }
}
