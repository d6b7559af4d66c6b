//! Which of a container's cached objects use which, directly or through handles.

use std::collections::HashMap;

use crate::base::{IdMap, TypeKey, address};
use crate::model::{Lifetime, Shape, Timing, Want};
use crate::plan::Slate;
use crate::run::cache::{FinishedTrace, LaterLookup, Read};
use crate::run::scope::Scope;
use crate::run::walk::{Step, Walk};

/// The positions of the built objects of each recipe, by its id.
type ByRecipe = IdMap<usize, Vec<usize>>;

/// A graph of uses. Objects are known by the positions of their slots.
pub(crate) struct Uses {
    /// For each vertex, those that it uses. The objects come first.
    pub(crate) edges: Vec<Vec<usize>>,
    /// The vertex after the objects, which stands for lookups that cannot be foreseen.
    pub(crate) anything: usize,
}

impl Uses {
    /// An object with a handle to the container counts as using `anything`, if it has
    /// upgraded that handle or if `counts_unused_handles` is set.
    pub(crate) fn of(scope: &Scope, counts_unused_handles: bool) -> Self {
        let mut state = scope.cache.lock();
        let (later_lookups, singletons) =
            (state.rare().later_lookups.clone(), state.rare().singleton_traces.clone());
        let anything = state.slots.len();
        let mut edges = vec![Vec::new(); anything];
        state.slots.uses().for_each(|(user, used)| edges[user].push(used));
        let (mut by_recipe, mut by_address, mut by_key) =
            (ByRecipe::default(), IdMap::default(), IdMap::default());
        for (position, slot) in state.slots.iter().enumerate() {
            let Some(object) = &*slot.object else { continue };
            by_recipe.entry(slot.key.recipe).or_default().push(position);
            by_address.insert(address(object), position);
            by_key.insert(slot.key, position);
        }
        for (position, slot) in state.slots.iter().enumerate() {
            edges[position].extend(by_address.get(&slot.key.wraps));
        }
        for (scoped, singleton) in state.rare().undeclared_uses.keys() {
            edges[*scoped as usize].extend(by_key.get(singleton));
        }
        drop(state);

        if !singletons.is_empty() && by_key.len() > singletons.len() {
            add_singletons_of_scoped(scope, &singletons, &by_recipe, &mut edges);
        }
        for singleton in &singletons {
            edges[singleton.position as usize].extend(singleton.reads.iter().filter_map(|read| match read {
                Read::Singleton(level, key) if *level == scope.level => by_key.get(key),
                _ => None,
            }));
        }
        edges.push(Vec::new());
        // Handles to one kind share a vertex, so that many holders of one large kind cost a sum and
        // not a product.
        let mut vertices = HashMap::new();
        for (holder, later_lookup) in &later_lookups {
            let what = match later_lookup {
                LaterLookup::Anything { is_used } => {
                    edges[*holder as usize].extend((*is_used || counts_unused_handles).then_some(anything));
                    continue;
                }
                LaterLookup::Kind(kind, name)
                | LaterLookup::WithProps(kind, name)
                | LaterLookup::InChild(kind, name, _) => (**kind, *name),
                LaterLookup::Suppliers(kind) => (**kind, None),
            };
            let vertex = *vertices.entry((what, std::mem::discriminant(later_lookup))).or_insert_with(|| {
                let walk = walk_from(scope, later_lookup, what, &by_recipe);
                let (mut reached, looks_up_by_hand) = cached_objects_on(walk, scope, &by_recipe, true);
                reached.extend(looks_up_by_hand.then_some(anything));
                edges.push(reached);
                edges.len() - 1
            });
            edges[*holder as usize].push(vertex);
        }
        Self { edges, anything }
    }

    /// Has `anything` use those of `vertices` that do not lead to it. Leaving the others out keeps them
    /// from forming one cycle, so what they are known to use still orders them among themselves.
    pub(crate) fn define_anything(&mut self, vertices: &[usize]) {
        if !self.edges.iter().any(|used| used.contains(&self.anything)) {
            return;
        }
        let is_user = users_of(self.anything, &self.edges);
        self.edges[self.anything] = vertices.iter().copied().filter(|&vertex| !is_user[vertex]).collect();
    }
}

/// For each vertex, whether it leads to `target`.
fn users_of(target: usize, edges: &[Vec<usize>]) -> Vec<bool> {
    let mut users = vec![Vec::new(); edges.len()];
    for (user, used) in edges.iter().enumerate() {
        used.iter().for_each(|&used| users[used].push(user));
    }
    let (mut is_user, mut pending) = (vec![false; users.len()], vec![target]);
    while let Some(vertex) = pending.pop() {
        if !std::mem::replace(&mut is_user[vertex], true) {
            pending.append(&mut users[vertex]);
        }
    }
    is_user
}

/// A walk over what `later_lookup`, which is for this kind and name, leads to.
fn walk_from<'a>(
    scope: &'a Scope,
    later_lookup: &LaterLookup,
    (kind, name): (TypeKey, Option<&str>),
    by_recipe: &ByRecipe,
) -> Walk<'a> {
    let (mut walk, lists) = (Walk::new(scope), matches!(later_lookup, LaterLookup::Suppliers(_)));
    let named = if lists { scope.named_slates(&kind) } else { Vec::new() };
    for slate in scope.slate(&kind, name).into_iter().chain(named) {
        let is_list = lists && slate.name.is_none();
        walk.visit_slate(slate, is_list);
        if lists || matches!(later_lookup, LaterLookup::WithProps(..)) {
            visit_with_props(&mut walk, scope, slate, is_list, by_recipe);
        }
    }
    walk
}

/// With props, a lookup passes over instances, and builds even a singleton afresh.
fn visit_with_props(walk: &mut Walk<'_>, scope: &Scope, slate: &Slate, is_list: bool, by_recipe: &ByRecipe) {
    let certain = slate.fixed_winner.filter(|winner| !is_list && !winner.is_instance);
    for binding in slate.candidates.iter().filter(|binding| certain.is_none_or(|winner| winner.is(binding))) {
        let recipe = &scope.node(binding).recipe;
        if !recipe.has_hooks() {
            walk.visit_node(binding);
            // An object that is cached here has noted its own uses.
            if recipe.lifetime == Lifetime::Singleton && !by_recipe.contains_key(&recipe.id) {
                walk.enter_once(recipe);
            }
        }
    }
}

/// Filling a field does not note that a scoped object is built from a singleton, so declarations have to
/// tell.
fn add_singletons_of_scoped(
    scope: &Scope,
    singletons: &[FinishedTrace],
    by_recipe: &ByRecipe,
    edges: &mut [Vec<usize>],
) {
    let singletons: IdMap<usize, ()> = singletons.iter().map(|it| (it.position as usize, ())).collect();
    for recipe in scope.own_layers().flat_map(|layer| &layer.nodes).map(|node| &node.recipe) {
        let positions = by_recipe.get(&recipe.id).into_iter().flatten();
        for &scoped in positions.filter(|position| !singletons.contains_key(position)) {
            let mut walk = Walk::new(scope);
            walk.enter(recipe.unbound_fields());
            let (reached, _) = cached_objects_on(walk, scope, by_recipe, false);
            edges[scoped].extend(reached.into_iter().filter(|used| singletons.contains_key(used)));
        }
    }
}

/// The positions of the cached objects that `walk` leads to, through whatever is not cached here, and
/// whether user code on the way may look up more than it declares.
fn cached_objects_on(
    mut walk: Walk<'_>,
    scope: &Scope,
    by_recipe: &ByRecipe,
    follows_handles: bool,
) -> (Vec<usize>, bool) {
    let (mut reached, mut looks_up_by_hand) = (Vec::new(), false);
    while let Some(step) = walk.next() {
        match step {
            Step::Need(need) if follows_handles || need.timing == Timing::Now => {
                walk.follow(&need);
                if let (Want::Kind(query), Timing::LaterWithProps | Timing::Supplier) =
                    (&need.want, need.timing)
                {
                    for slate in scope.slates_of(query) {
                        visit_with_props(&mut walk, scope, slate, query.shape == Shape::All, by_recipe);
                    }
                }
            }
            Step::Slate(slate, is_list) => walk.open(slate, is_list),
            Step::Implicit(item) => walk.enter(item.fields),
            Step::Node(binding, node) => {
                let recipe = &node.recipe;
                let is_singleton = recipe.lifetime == Lifetime::Singleton;
                match by_recipe.get(&recipe.id).filter(|_| !is_singleton || binding.level == scope.level) {
                    Some(positions) => reached.extend(positions),
                    None if is_singleton => {}
                    None => {
                        looks_up_by_hand |= recipe.looks_up_by_hand;
                        walk.enter(recipe.fields());
                    }
                }
            }
            Step::ByHand => looks_up_by_hand = true,
            Step::Need(_) => {}
        }
    }
    (reached, looks_up_by_hand)
}
