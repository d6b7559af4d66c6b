//! The order in which services stop: each after those that use it, directly or through other objects.

use super::order::{Groups, ranks};
use super::uses::Uses;
use crate::base::IdMap;
use crate::run::cache::{Key, Read};
use crate::run::scope::Scope;

/// Tells which services may be cancelled, as others end. A service is known by its recipe's id.
///
/// A group is one object, or the objects of one cycle. Its turn comes when every group that uses it
/// is finished, and it is finished when its own services have ended.
pub(crate) struct StopOrder {
    groups: Groups,
    services: Vec<Services>,
    group_of: IdMap<usize, usize>,
    /// Groups whose turn has come, and whose services have not been given out.
    due: Vec<usize>,
}

/// The services of one group.
#[derive(Clone, Default)]
struct Services {
    not_given_out: Vec<usize>,
    running: usize,
    has_turn: bool,
}

impl StopOrder {
    /// For `services`, which are built singletons or instances of the root `scope`.
    pub(crate) fn new(scope: &Scope, services: &[usize]) -> Self {
        let (uses, vertices) = graph(scope, services);
        let ranks = ranks(&uses.edges, &vertices);
        let groups = Groups::new(&uses.edges, &ranks);
        let (mut by_group, mut group_of) = (vec![Services::default(); groups.len()], IdMap::default());
        for (&service, group) in services.iter().zip(vertices.into_iter().map(|vertex| ranks[vertex])) {
            by_group[group].not_given_out.push(service);
            by_group[group].running += 1;
            group_of.insert(service, group);
        }
        Self { due: groups.unused().collect(), groups, services: by_group, group_of }
    }

    /// The services whose turn has come since the last call.
    pub(crate) fn take_due(&mut self) -> Vec<usize> {
        let mut services = Vec::new();
        while let Some(group) = self.due.pop() {
            self.services[group].has_turn = true;
            services.append(&mut self.services[group].not_given_out);
            self.finish_if_empty(group);
        }
        services
    }

    /// Notes that `service` has ended, which may be before its turn.
    pub(crate) fn note_ended(&mut self, service: usize) {
        if let Some(group) = self.group_of.remove(&service) {
            self.services[group].running -= 1;
            self.finish_if_empty(group);
        }
    }

    pub(crate) fn is_done(&self) -> bool {
        self.group_of.is_empty()
    }

    fn finish_if_empty(&mut self, group: usize) {
        if self.services[group].has_turn && self.services[group].running == 0 {
            self.groups.finish(group, |unused| self.due.push(unused));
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
