//! The order in which a container's objects close.
//!
//! An object is finished after its dependencies, so newest first is the right order to close in,
//! until an object holds a handle. A `Lazy` can lead to something newer than its holder.

use std::collections::BinaryHeap;

use super::uses::Uses;
use crate::run::scope::Scope;

/// For the position of each pending hook, a rank. The highest closes first, and is always that of the
/// newest object that no open one uses. The objects of a cycle have one rank.
pub(super) fn closing_ranks(scope: &Scope) -> Vec<usize> {
    let oldest_first: Vec<usize> =
        scope.cache.lock().pending_hooks.iter().map(|pending_hook| pending_hook.position as usize).collect();
    let mut uses = Uses::of(scope, false);
    uses.define_anything(&oldest_first);
    let group_of = ranks(&uses.edges, &oldest_first);
    if oldest_first.is_sorted_by_key(|&position| group_of[position]) {
        return group_of;
    }
    let mut groups = Groups::new(&uses.edges, &group_of);
    let count = groups.len();
    // A group with no hook counts as the newest, so that it holds nothing up.
    let mut births = vec![usize::MAX; count];
    oldest_first.iter().enumerate().for_each(|(birth, &position)| births[group_of[position]] = birth);
    let mut due: BinaryHeap<_> = groups.unused().map(|group| (births[group], group)).collect();
    let mut ranks = vec![0; count];
    for rank in (0..count).rev() {
        let Some((_, group)) = due.pop() else { break };
        ranks[group] = rank;
        groups.finish(group, |unused| due.push((births[unused], unused)));
    }
    group_of.iter().map(|&group| ranks.get(group).copied().unwrap_or(0)).collect()
}

/// A graph of uses that has no cycle. A group is one vertex, or the vertices of one cycle.
pub(super) struct Groups {
    uses: Vec<Vec<usize>>,
    users_left: Vec<usize>,
}

impl Groups {
    /// `group_of` comes from `ranks`.
    pub(super) fn new(edges: &[Vec<usize>], group_of: &[usize]) -> Self {
        let reached = || group_of.iter().enumerate().filter(|(_, group)| **group != usize::MAX);
        let count = reached().map(|(_, group)| group + 1).max().unwrap_or(0);
        let (mut uses, mut users_left) = (vec![Vec::new(); count], vec![0; count]);
        for (vertex, &group) in reached() {
            for used in edges[vertex].iter().map(|&used| group_of[used]).filter(|&used| used != group) {
                uses[group].push(used);
                users_left[used] += 1;
            }
        }
        Self { uses, users_left }
    }

    pub(super) fn len(&self) -> usize {
        self.uses.len()
    }

    pub(super) fn unused(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&group| self.users_left[group] == 0)
    }

    /// Ends the uses of `group`, and calls `on_unused` for each group that has now lost its last user.
    pub(super) fn finish(&mut self, group: usize, mut on_unused: impl FnMut(usize)) {
        for used in std::mem::take(&mut self.uses[group]) {
            self.users_left[used] -= 1;
            if self.users_left[used] == 0 {
                on_unused(used);
            }
        }
    }
}

/// For each vertex that `starts` lead to, the rank of its cycle, or of itself if it is in none.
/// Any other vertex has `usize::MAX`.
/// Where uses leave the order open, it follows `starts`.
///
/// This is Tarjan's algorithm for strongly connected components, with a stack of its own.
pub(super) fn ranks(edges: &[Vec<usize>], starts: &[usize]) -> Vec<usize> {
    const NONE: usize = usize::MAX;
    let count = edges.len();
    let (mut ranks, mut discovered, mut lowest) = (vec![NONE; count], vec![NONE; count], vec![NONE; count]);
    let (mut unranked, mut path, mut clock) = (Vec::new(), Vec::new(), 0);
    for &start in starts {
        path.extend((discovered[start] == NONE).then_some((start, 0)));
        while let Some((vertex, next)) = path.pop() {
            if next == 0 {
                (discovered[vertex], lowest[vertex], clock) = (clock, clock, clock + 1);
                unranked.push(vertex);
            } else if let used = edges[vertex][next - 1]
                && ranks[used] == NONE
            {
                lowest[vertex] = lowest[vertex].min(lowest[used]);
            }
            if let Some(&used) = edges[vertex].get(next) {
                path.push((vertex, next + 1));
                path.extend((discovered[used] == NONE).then_some((used, 0)));
            } else if lowest[vertex] == discovered[vertex] {
                while let Some(member) = unranked.pop_if(|member| discovered[*member] >= discovered[vertex]) {
                    ranks[member] = clock;
                }
                clock += 1;
            }
        }
    }
    ranks
}
