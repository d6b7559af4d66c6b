//! Decides which singletons a new generation shares with the one before.

use std::collections::HashMap;
use std::sync::Arc;

use crate::base::{ContextTypes, IdMap, Object, SharedContext};
use crate::model::{Query, Shape};
use crate::plan::Binding;
use crate::run::cache::{FinishedTrace, Key, LaterLookup, NodeId, Read};
use crate::run::scope::Scope;

/// Makes `new` the generation after `old`. It gets each singleton of `old` whose reads, all the way
/// down, are unchanged.
pub(crate) fn share_unchanged_singletons(old: &Scope, new: &Arc<Scope>) {
    new.set_previous_generation(old);
    let built: Vec<(Key, Object, FinishedTrace)> = {
        let state = old.cache.lock();
        let singletons = state.rare.iter().flat_map(|rare| &rare.singleton_traces);
        let with_slot = |singleton: &FinishedTrace| {
            let slot = &state.slots[singleton.position as usize];
            Some((slot.key, Option::clone(&slot.object)?, singleton.clone()))
        };
        let mut built = Vec::with_capacity(state.slots.len());
        built.extend(singletons.filter_map(with_slot));
        built
    };
    let layer = new.layer();
    let mut nodes = IdMap::with_capacity_and_hasher(layer.nodes.len(), Default::default());
    nodes.extend(layer.nodes.iter().filter(|node| node.is_candidate).map(|node| (node.recipe.id, node)));
    let positions = IdMap::with_capacity_and_hasher(built.len(), Default::default());
    let mut comparison = Comparison { old, new, shared: positions, lookups: HashMap::new() };
    let mut shared = Vec::with_capacity(built.len());
    for (key, object, singleton) in &built {
        // A wrapper's reads say whether it is still in use.
        let is_in_use = key.wraps != 0 || nodes.contains_key(&key.recipe);
        if is_in_use && singleton.reads.iter().all(|read| comparison.is_unchanged(read)) {
            comparison.shared.insert(*key, shared.len() as u32);
            shared.push((*key, object, singleton));
        }
    }
    let (pending_hooks, later_lookups) = {
        let state = &mut *old.cache.lock();
        // If the old container has closed, its hooks have started, so none of its objects can be shared.
        let (false, Some(rare)) = (old.cache.is_closed(), &mut state.rare) else { return };
        let pending_hooks = state.pending_hooks.iter_mut();
        let position = |old: u32| comparison.shared.get(&state.slots[old as usize].key).copied();
        let later_lookups = rare
            .later_lookups
            .iter()
            .filter_map(|(holder, later_lookup)| Some((position(*holder)?, later_lookup.clone())));
        (
            pending_hooks
                .filter_map(|pending_hook| Some(pending_hook.share(position(pending_hook.position)?)))
                .collect(),
            later_lookups.collect(),
        )
    };
    if !shared.is_empty() {
        new.note_holds_singletons();
    }
    let mut state = new.cache.lock();
    (*state.pending_hooks, state.rare().later_lookups) = (pending_hooks, later_lookups);
    state.rare().singleton_traces.reserve(shared.len());
    state.slots.reserve_capacity(shared.len());
    for (key, object, singleton) in shared {
        let position = state.slots.adopt(key, object.clone());
        state.rare().singleton_traces.push(FinishedTrace { position, ..singleton.clone() });
        if let Some(node) = nodes.get(&key.recipe).filter(|_| key.wraps == 0) {
            layer.publish_singleton(node, object);
        }
    }
}

/// Has the `PerChild` fields of the singletons in `scope` open children of `scope` from now on.
pub(crate) fn repoint_per_child_fields(scope: &Arc<Scope>) {
    for (_, later_lookup) in scope.cache.lock().rare.iter().flat_map(|rare| &rare.later_lookups) {
        if let LaterLookup::InChild(_, _, parent) = later_lookup {
            parent.set(scope);
        }
    }
}

struct Comparison<'a> {
    old: &'a Scope,
    new: &'a Scope,
    /// The singletons that are shared, each with the position that it gets in the new cache.
    shared: IdMap<Key, u32>,
    /// The results for lookups that take long to compare, since many singletons may have made the same one.
    lookups: HashMap<&'a Read, bool>,
}

impl<'a> Comparison<'a> {
    fn is_unchanged(&mut self, read: &'a Read) -> bool {
        let Self { old, new, .. } = *self;
        match read {
            Read::Lookup { query, winner } => {
                let compare = || outline(old, query, *winner) == outline(new, query, *winner);
                self.has_same_fixed_winner(query) || *self.lookups.entry(read).or_insert_with(compare)
            }
            Read::Implicit(kind) => !new.knows(kind),
            // The two generations have one parent.
            Read::Singleton(level, key) => *level < new.level || self.shared.contains_key(key),
            Read::Wraps { kind, name, base, decorator } => {
                let inside = |scope: &Scope| {
                    let slate = scope.slate(kind, name.as_deref())?;
                    let mut ids: Vec<NodeId> =
                        slate.decorators.iter().map(|binding| scope.node_id(binding)).collect();
                    ids.truncate(ids.iter().position(|id| id == decorator)?);
                    slate.candidates.iter().any(|binding| scope.node_id(binding) == *base).then_some(ids)
                };
                inside(new).is_some_and(|new| Some(new) == inside(old))
            }
            Read::Prop(kind, name) => {
                let is_taken = |scope: &Scope| scope.fields_of_candidates(kind).any(|field| name.fits(field));
                *self.lookups.entry(read).or_insert_with(|| is_taken(old) == is_taken(new))
            }
            Read::Context => {
                SharedContext::identity(old.context.as_ref()) == SharedContext::identity(new.context.as_ref())
            }
            #[cfg(feature = "config")]
            Read::Setting(key) => old.settings().agrees_with(new.settings(), key),
            Read::Generation => false,
        }
    }

    /// The usual case, which is told without allocating.
    fn has_same_fixed_winner(&self, query: &Query<'_>) -> bool {
        let fixed_winner =
            |scope: &Scope| Some(scope.node_id(&scope.slate(query.kind, query.name())?.fixed_winner?));
        query.shape == Shape::One
            && fixed_winner(self.old).is_some_and(|old| Some(old) == fixed_winner(self.new))
    }
}

/// What decides a lookup. What the predicates read is recorded beside the lookup.
#[derive(PartialEq)]
struct Outline {
    /// The candidates down to the winner, each with whether it may tie, then the decorators.
    registrations: Vec<(NodeId, bool)>,
    /// Nothing matches and the kind is an input, which is request state even where it is optional.
    is_input: bool,
}

fn outline(scope: &Scope, query: &Query<'_>, winner: Option<NodeId>) -> Outline {
    let context = ContextTypes::of(scope.context.as_ref());
    let applies = |binding: &&Binding| context.admits(scope.node(binding).recipe.terms().context.as_ref());
    let slates = scope.slates_of(query);
    let (mut candidates, mut decorators): (Vec<Binding>, Vec<Binding>) = (Vec::new(), Vec::new());
    for slate in &slates {
        let before = candidates.len();
        match query.shape {
            Shape::All => candidates.extend(slate.candidates.iter().filter(applies)),
            _ => slate.each_possible_winner(context, |binding| candidates.push(*binding)),
        }
        if candidates.len() > before {
            decorators.extend(slate.decorators.iter().filter(applies));
        }
    }
    if query.shape == Shape::Group {
        candidates.sort_unstable_by_key(Binding::list_order);
    } else if let Some(last) = candidates.iter().position(|binding| Some(scope.node_id(binding)) == winner)
        && query.shape == Shape::One
    {
        candidates.truncate(last + 1);
    }
    let entry = |binding: &Binding| (scope.node_id(binding), query.shape != Shape::All && binding.may_tie);
    Outline {
        registrations: candidates.iter().chain(&decorators).map(entry).collect(),
        is_input: candidates.is_empty() && slates.iter().any(|slate| slate.input),
    }
}
