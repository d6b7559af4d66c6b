//! The order in which services stop: each after those that use it, directly or through other objects.

use super::order::Uses;
use crate::base::IdMap;
use crate::run::cache::{Key, Read};
use crate::run::scope::Scope;

/// Tells which services may be cancelled, as others end. A service is known by its recipe's id.
///
/// A group is one object, or the objects of one cycle. Its turn comes when every group that uses it
/// is finished, and it is finished when its own services have ended.
pub(crate) struct StopOrder {
    groups: Vec<Group>,
    group_of: IdMap<usize, usize>,
    /// Groups whose turn has come, and whose services have not been given out.
    due: Vec<usize>,
}

#[derive(Clone, Default)]
struct Group {
    uses: Vec<usize>,
    users_left: usize,
    services: Vec<usize>,
    services_left: usize,
    has_turn: bool,
}

impl StopOrder {
    /// For `services`, which are built singletons or instances of the root `scope`.
    pub(crate) fn new(scope: &Scope, services: &[usize]) -> Self {
        let (uses, vertices) = graph(scope, services);
        let ranks = uses.ranks(&vertices);
        let reached = || ranks.iter().enumerate().filter(|(_, rank)| **rank != usize::MAX);
        let mut groups = vec![Group::default(); reached().map(|(_, rank)| rank + 1).max().unwrap_or(0)];
        for (vertex, &rank) in reached() {
            for used in uses.edges[vertex].iter().map(|&used| ranks[used]).filter(|&used| used != rank) {
                groups[rank].uses.push(used);
                groups[used].users_left += 1;
            }
        }
        let mut group_of = IdMap::default();
        for (&service, vertex) in services.iter().zip(vertices) {
            let group = &mut groups[ranks[vertex]];
            group.services.push(service);
            group.services_left += 1;
            group_of.insert(service, ranks[vertex]);
        }
        let due = (0..groups.len()).filter(|&group| groups[group].users_left == 0).collect();
        Self { groups, group_of, due }
    }

    /// The services whose turn has come since the last call.
    pub(crate) fn take_due(&mut self) -> Vec<usize> {
        let mut services = Vec::new();
        while let Some(group) = self.due.pop() {
            self.groups[group].has_turn = true;
            services.append(&mut self.groups[group].services);
            self.finish_if_empty(group);
        }
        services
    }

    /// Notes that `service` has ended, which may be before its turn.
    pub(crate) fn note_ended(&mut self, service: usize) {
        if let Some(group) = self.group_of.remove(&service) {
            self.groups[group].services_left -= 1;
            self.finish_if_empty(group);
        }
    }

    pub(crate) fn is_done(&self) -> bool {
        self.group_of.is_empty()
    }

    fn finish_if_empty(&mut self, group: usize) {
        if self.groups[group].has_turn && self.groups[group].services_left == 0 {
            for used in std::mem::take(&mut self.groups[group].uses) {
                self.groups[used].users_left -= 1;
                self.due.extend((self.groups[used].users_left == 0).then_some(used));
            }
        }
    }
}

/// What uses what, and the vertex of each service.
fn graph(scope: &Scope, services: &[usize]) -> (Uses, Vec<usize>) {
    let mut uses = Uses::of(scope, true);
    let anything = uses.anything;
    let positions: IdMap<Key, usize> = {
        let state = scope.cache.lock();
        state.slots.iter().take(anything).enumerate().map(|(position, slot)| (slot.key, position)).collect()
    };
    let mut instances = IdMap::default();
    let vertex_of = |&recipe: &usize| {
        positions.get(&Key { recipe, wraps: 0 }).copied().unwrap_or_else(|| {
            instances.insert(recipe, uses.edges.len());
            uses.edges.push(Vec::new());
            uses.edges.len() - 1
        })
    };
    let vertices: Vec<usize> = services.iter().map(vertex_of).collect();
    if !instances.is_empty() {
        add_uses_of_instances(scope, &mut uses, &instances, anything);
    }
    uses.define_anything(&vertices);
    (uses, vertices)
}

/// An instance has no slot, so its users are found from what each singleton looked up. A singleton
/// that can look things up later counts as using every instance.
fn add_uses_of_instances(scope: &Scope, uses: &mut Uses, instances: &IdMap<usize, usize>, slot_count: usize) {
    let (singletons, later_lookups) = {
        let mut state = scope.cache.lock();
        (state.rare().singleton_traces.clone(), state.rare().later_lookups.clone())
    };
    let every_instance = uses.edges.len();
    uses.edges.push(instances.values().copied().collect());
    let edges = &mut uses.edges[..slot_count];
    for (holder, _) in later_lookups {
        edges.get_mut(holder as usize).into_iter().for_each(|used| used.push(every_instance));
    }
    for singleton in singletons {
        let Some(used) = edges.get_mut(singleton.position as usize) else { continue };
        for read in singleton.reads.iter() {
            match read {
                Read::Lookup { winner: Some(id), .. } | Read::Wraps { base: id, .. } => {
                    used.extend(instances.get(&id.recipe));
                }
                Read::Lookup { query, winner: None } => {
                    let listed = scope.slates_of(query).into_iter().flat_map(|slate| &slate.candidates);
                    used.extend(listed.filter_map(|binding| instances.get(&scope.node(binding).recipe.id)));
                }
                _ => {}
            }
        }
    }
}
