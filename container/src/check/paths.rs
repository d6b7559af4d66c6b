//! Gives a problem the path from its cause back to something that nothing else needs.

use std::collections::HashSet;

use super::wiring::{Edge, Wiring};
use crate::base::Error;

/// A path can be as long as the graph, so later problems name only the field that fails.
const MOST_PATHS: usize = 50;

pub(super) struct Paths<'a> {
    wiring: &'a Wiring<'a>,
    /// For each vertex, the first edge that leads to it. Empty until the first path.
    dependents: Vec<Option<Edge>>,
    count: usize,
}

impl<'a> Paths<'a> {
    pub(super) fn new(wiring: &'a Wiring<'a>) -> Self {
        Self { wiring, dependents: Vec::new(), count: 0 }
    }

    /// Adds a path that starts at `link`, which is a need of the unit `vertex`.
    pub(super) fn add_to(&mut self, error: Error, vertex: usize, link: usize) -> Error {
        let wiring = self.wiring;
        let mut error = wiring.through(error, vertex, Some(link));
        self.count += 1;
        if self.count > MOST_PATHS {
            return error;
        }
        if self.dependents.is_empty() {
            let mut edges = Vec::new();
            wiring.reached.iter().for_each(|&from| wiring.edges(from, None, &mut edges));
            self.dependents = vec![None; wiring.vertices.len()];
            edges.into_iter().rev().for_each(|edge| self.dependents[edge.to] = Some(edge));
        }
        let (mut seen, mut last) = (HashSet::from([vertex]), vertex);
        while let Some(edge) = self.dependents[last]
            && seen.len() < wiring.scope.max_depth
            && seen.insert(edge.from)
        {
            error = wiring.through(error, edge.from, edge.link);
            last = edge.from;
        }
        error
    }
}
