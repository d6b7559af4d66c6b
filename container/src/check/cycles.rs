//! Finds the cycles that exist under some one context. Cycles that cross make one problem.

use std::collections::{HashMap, HashSet, VecDeque};

use smallvec::SmallVec;

use super::contexts;
use super::faults::{Findings, Spot};
use super::wiring::{Edge, Lens, Wiring};
use crate::base::{ContextTypes, Error, ErrorKind};
use crate::messages;
use crate::model::{Shape, Timing, Want};
use crate::plan::Caching;

pub(super) fn check(wiring: &Wiring<'_>, findings: &mut Findings) {
    // A cycle under one context is one under all at once. Usually there is none, and so the
    // contexts need not be gone through.
    let mut suspects = View { wiring, lens: None, through_singletons: true }.knots(&wiring.reached).concat();
    if suspects.is_empty() {
        return;
    }
    suspects.sort_unstable();
    // Beneath a singleton the context is the container's own, so only there can a cycle have one.
    let own = (ContextTypes::of(wiring.scope.context.as_ref()), true);
    let others = contexts::distinct(wiring).into_iter().map(|context| (context, false));
    let mut reported = HashSet::new();
    for (context, through_singletons) in std::iter::once(own).chain(others) {
        let view = View { wiring, lens: Some(context), through_singletons };
        for knot in view.knots(&suspects) {
            let units = || knot.iter().copied().filter(|&vertex| wiring.unit(vertex).is_some());
            if units().any(|unit| reported.contains(&unit)) {
                continue;
            }
            reported.extend(units());
            let edges = view.edges_within(&knot);
            let cycle = wiring.past_groups(shortest_cycle(knot[0], &edges));
            let others =
                knot.iter().flat_map(|vertex| &edges[vertex]).filter(|edge| !wiring.touches_group(edge));
            findings
                .faults
                .extend(cycle.iter().chain(others).map(|&edge| (ErrorKind::Cycle, Spot::Step(edge))));
            findings.refuse(describe(wiring, &cycle, &knot, context), cycle.first().copied().map(Spot::Step));
        }
    }
}

/// The edges that a lookup follows at once, under one context or all.
struct View<'a> {
    wiring: &'a Wiring<'a>,
    lens: Lens<'a>,
    through_singletons: bool,
}

/// Inline, so that the search of a child with few registrations does not allocate.
type Stack<T> = SmallVec<[T; 8]>;

/// A vertex on the path of the depth-first search.
struct Visit {
    vertex: usize,
    /// How many of the pending targets belong to the visits before it.
    before: usize,
    /// The earliest position on the stack of unfinished vertices that it is known to lead to.
    earliest: usize,
    is_on_cycle: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unseen,
    /// At this position on the stack of unfinished vertices.
    Unfinished(u32),
    Finished,
}

impl View<'_> {
    #[inline]
    fn follows(&self, edge: &Edge) -> bool {
        edge.link.is_none_or(|link| self.wiring.links[link].timing() == Timing::Now)
            && (self.through_singletons || !matches!(edge.caching, Caching::Singleton(_)))
    }

    /// The knots that `starts` lead to. A knot is a largest set of vertices that all lead to each
    /// other, in the order in which they were reached.
    ///
    /// This is Tarjan's algorithm. It keeps its own stack, since a chain can be of any length.
    fn knots(&self, starts: &[usize]) -> Vec<Vec<usize>> {
        let mut states = Stack::from_elem(State::Unseen, self.wiring.vertices.len());
        let states = states.as_mut_slice();
        let (mut knots, mut unfinished) = (Vec::new(), Stack::new());
        let (mut path, mut pending): (Stack<Visit>, Stack<usize>) = (Stack::new(), Stack::new());
        for &start in starts {
            let mut next = Some(start).filter(|&start| states[start] == State::Unseen);
            loop {
                if let Some(vertex) = next.take() {
                    let before = pending.len();
                    self.wiring.each_edge(vertex, self.lens, |edge| {
                        if states[edge.to] != State::Finished && self.follows(&edge) {
                            pending.push(edge.to);
                        }
                    });
                    if pending.len() == before {
                        // It leads only to finished vertices, so it is on no cycle.
                        states[vertex] = State::Finished;
                    } else {
                        pending[before..].reverse();
                        states[vertex] = State::Unfinished(unfinished.len() as u32);
                        path.push(Visit { vertex, before, earliest: unfinished.len(), is_on_cycle: false });
                        unfinished.push(vertex);
                    }
                }
                let Some(visit) = path.last_mut() else { break };
                if pending.len() > visit.before
                    && let Some(to) = pending.pop()
                {
                    match states[to] {
                        State::Unseen => next = Some(to),
                        State::Unfinished(position) => visit.leads_to(position as usize),
                        State::Finished => {}
                    }
                    continue;
                }
                let Visit { vertex, earliest, is_on_cycle, .. } = *visit;
                path.pop();
                match path.last_mut() {
                    Some(caller) if unfinished[earliest] != vertex => caller.leads_to(earliest),
                    _ => {
                        unfinished[earliest..].iter().for_each(|&member| states[member] = State::Finished);
                        if is_on_cycle {
                            knots.push(unfinished[earliest..].to_vec());
                        }
                        unfinished.truncate(earliest);
                    }
                }
            }
        }
        knots
    }

    /// For each vertex of `knot`, its edges to others of the knot.
    fn edges_within(&self, knot: &[usize]) -> HashMap<usize, Vec<Edge>> {
        let members: HashSet<_> = knot.iter().collect();
        let edges_of = |&vertex: &usize| {
            let mut edges = Vec::new();
            self.wiring.edges(vertex, self.lens, &mut edges);
            edges.retain(|edge| self.follows(edge) && members.contains(&edge.to));
            (vertex, edges)
        };
        knot.iter().map(edges_of).collect()
    }
}

impl Visit {
    fn leads_to(&mut self, position: usize) {
        self.earliest = self.earliest.min(position);
        self.is_on_cycle = true;
    }
}

/// The fewest of a knot's `edges` that lead from `start` back to it.
fn shortest_cycle(start: usize, edges: &HashMap<usize, Vec<Edge>>) -> Vec<Edge> {
    let mut reached_by: HashMap<usize, Edge> = HashMap::new();
    let mut queue = VecDeque::from([start]);
    while let Some(vertex) = queue.pop_front().filter(|_| !reached_by.contains_key(&start)) {
        for edge in &edges[&vertex] {
            reached_by.entry(edge.to).or_insert_with(|| {
                queue.push_back(edge.to);
                *edge
            });
        }
    }
    let earlier = |edge: &Edge| reached_by.get(&edge.from).copied().filter(|_| edge.from != start);
    let mut cycle: Vec<_> = std::iter::successors(reached_by.get(&start).copied(), earlier).collect();
    cycle.reverse();
    // Starting at a unit keeps the two edges of a group together.
    let first_unit = cycle.iter().position(|edge| edge.link.is_some()).unwrap_or(0);
    cycle.rotate_left(first_unit);
    cycle
}

fn describe(wiring: &Wiring<'_>, cycle: &[Edge], knot: &[usize], context: ContextTypes<'_>) -> Error {
    let units: Vec<_> =
        cycle.iter().filter_map(|edge| Some((&wiring.unit(edge.from)?.recipe, edge.link?))).collect();
    let labels: Vec<_> = units.iter().map(|(recipe, _)| *recipe.label()).collect();
    let on_cycle: HashSet<_> = cycle.iter().map(|edge| edge.from).collect();
    let entangled = knot.iter().filter(|vertex| !on_cycle.contains(vertex));
    let entangled: Vec<_> =
        entangled.filter_map(|&vertex| Some(*wiring.unit(vertex)?.recipe.label())).collect();
    let is_conditional = units.iter().any(|(recipe, _)| recipe.terms().context.is_some());
    let error = messages::cycle(&labels, context.exact().filter(|_| is_conditional), &entangled);

    let asked = |link: usize| match &wiring.links[link].need().want {
        Want::Kind(query) => Some((query.kind, query.shape)),
        _ => None,
    };
    let mut queries = units.iter().filter_map(|&(_, link)| asked(link));
    let single = queries.clone().find(|&(_, shape)| shape == Shape::One);
    let error = match (single, queries.next(), &units[..]) {
        (None, Some((kind, _)), _) => error.help(messages::defer_a_list(kind)),
        (Some((kind, _)), _, [(recipe, _)]) => {
            error.help(messages::DEFER_A_FIELD).help(messages::wrap_instead(kind, recipe.decorates))
        }
        _ => error.help(messages::DEFER_A_FIELD),
    };
    cycle.iter().rev().fold(error, |error, edge| wiring.through(error, edge.from, edge.link))
}
