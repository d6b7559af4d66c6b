//! Finds the singletons that reach request state, or something that varies by context.

use std::cell::LazyCell;
use std::collections::VecDeque;

use super::link::Open;
use super::wiring::{Edge, Vertex, Wiring};
use super::{Fault, Findings, Spot, contexts};
use crate::base::{Ancestry, Error, IdMap};
use crate::messages;
use crate::model::{Lifetime, Shape, Want};
use crate::plan::{Binding, Home};

/// A place where a singleton meets something that it should not.
#[derive(Clone, Copy)]
struct Contact {
    vertex: usize,
    link: Option<usize>,
    cause: Cause,
}

#[derive(Clone, Copy, PartialEq)]
enum Cause {
    /// The unit at this vertex is scoped.
    Scoped(usize),
    /// The need is for an input, or for a context or its variants.
    Lacking,
    /// It works, but only ever under the container's own context.
    Varies,
}

impl Contact {
    fn spot(self) -> Option<Spot> {
        match self.cause {
            Cause::Scoped(to) => {
                Some(Spot::Step(Edge { from: self.vertex, to, home: Home::Asked, link: self.link }))
            }
            _ => self.link.map(Spot::Need),
        }
    }
}

pub(super) fn check(wiring: &Wiring<'_>, findings: &mut Findings) {
    let context = Ancestry::of(wiring.scope.context.as_ref());
    let singletons = singletons(wiring);
    // Everything that is built as a part of some singleton.
    let mut is_seen = vec![false; wiring.vertices.len()];
    singletons.iter().for_each(|&vertex| is_seen[vertex] = true);
    let mut queue = VecDeque::from(singletons.clone());
    let (mut contacts, mut edges) = (Vec::new(), Vec::new());
    let mut inward: IdMap<usize, Vec<Edge>> = IdMap::default();
    while let Some(vertex) = queue.pop_front() {
        let links = wiring.unit(vertex).map_or(0..0, |unit| unit.links.clone());
        contacts.extend(links.filter_map(|link| {
            Some(Contact { vertex, link: Some(link), cause: cause_at(wiring, link, context)? })
        }));
        wiring.edges(vertex, Some(context), &mut edges);
        for edge in edges.drain(..) {
            match edge.home {
                Home::Asked => {
                    contacts.push(Contact { vertex, link: edge.link, cause: Cause::Scoped(edge.to) })
                }
                Home::Nowhere => {
                    inward.entry(edge.to).or_default().push(edge);
                    queue.extend((!std::mem::replace(&mut is_seen[edge.to], true)).then_some(edge.to));
                }
                // It is checked in its own right.
                Home::Holder(_) => {}
            }
        }
    }
    if contacts.is_empty() {
        return;
    }
    let mut is_singleton = vec![false; wiring.vertices.len()];
    singletons.iter().for_each(|&vertex| is_singleton[vertex] = true);
    let (warnings, problems): (Vec<_>, Vec<_>) =
        contacts.into_iter().partition(|contact| contact.cause == Cause::Varies);
    findings.problems.extend(report(wiring, &problems, &inward, &is_singleton, &mut findings.faults));
    findings.warnings.extend(report(wiring, &warnings, &inward, &is_singleton, &mut findings.faults));
}

/// The units that this container builds once: its singletons, and the wrappers that last as long.
fn singletons(wiring: &Wiring<'_>) -> Vec<usize> {
    let mut singletons = Vec::new();
    let contexts = LazyCell::new(|| contexts::distinct(wiring));
    let is_long_lived = |edge: &Edge| matches!(edge.home, Home::Holder(_));
    let mut edges = Vec::new();
    for &vertex in &wiring.reached {
        match &wiring.vertices[vertex] {
            Vertex::Unit(unit) => {
                singletons.extend((unit.recipe.lifetime == Lifetime::Singleton).then_some(vertex))
            }
            Vertex::Lookup { slate, .. } if !slate.decorators.is_empty() => {
                wiring.edges(vertex, None, &mut edges);
                let mut members = slate.listed.iter().chain(&slate.decorators);
                // A decorator for one context never wraps what is only for another.
                if edges.iter().any(is_long_lived) && members.any(|binding| binding.has_context) {
                    edges.clear();
                    contexts.iter().for_each(|&context| wiring.edges(vertex, Some(context), &mut edges));
                }
                singletons.extend(edges.drain(..).filter(is_long_lived).map(|edge| edge.to));
            }
            Vertex::Lookup { .. } => {}
        }
    }
    singletons.sort_unstable();
    singletons.dedup();
    singletons
}

fn cause_at(wiring: &Wiring<'_>, link: usize, context: Ancestry<'_>) -> Option<Cause> {
    let link = &wiring.links[link];
    let &Open { ref need, slate, .. } = link.open()?;
    let query = match &need.want {
        Want::Context(wanted) if context.admits(Some(wanted)) => return None,
        Want::Context(_) => return Some(if need.optional { Cause::Varies } else { Cause::Lacking }),
        Want::Kind(query) => query,
        Want::Inner(_) => return None,
        #[cfg(feature = "config")]
        Want::Setting(..) => return None,
    };
    if let Some(slate) = slate {
        if slate.sole.is_some() && query.shape == Shape::One {
            return None;
        }
        if !slate.has_match_for(context) && (slate.input || !need.optional && !slate.listed.is_empty()) {
            return Some(Cause::Lacking);
        }
    }
    let has_context = |binding: &Binding| binding.has_context;
    let varies = |(target, _): (usize, Home)| match wiring.vertices[target] {
        Vertex::Lookup { slate, is_list } => {
            (is_list || slate.varies) && slate.listed.iter().any(has_context)
                || slate.decorators.iter().any(has_context)
        }
        Vertex::Unit(_) => false,
    };
    link.targets().any(varies).then_some(Cause::Varies)
}

/// One error for each field of a singleton that leads to one of `contacts`, by the shortest way.
fn report(
    wiring: &Wiring<'_>,
    contacts: &[Contact],
    inward: &IdMap<usize, Vec<Edge>>,
    is_singleton: &[bool],
    faults: &mut Vec<Fault>,
) -> Vec<Error> {
    // For each vertex that leads to a contact, the contact and the next edge towards it.
    let mut onward: IdMap<usize, (Contact, Option<Edge>)> = IdMap::default();
    let mut queue: VecDeque<(Contact, Option<Edge>)> =
        contacts.iter().map(|&contact| (contact, None)).collect();
    let mut errors: Vec<((usize, Option<usize>), Error)> = Vec::new();
    while let Some((contact, edge)) = queue.pop_front() {
        let (vertex, link) = edge.map_or((contact.vertex, contact.link), |edge| (edge.from, edge.link));
        if is_singleton[vertex] {
            let path: Vec<Edge> = std::iter::successors(edge, |edge| onward.get(&edge.to)?.1).collect();
            let error = wiring.through(headline(wiring, contact, vertex), contact.vertex, contact.link);
            let spots = path.iter().map(|&edge| Spot::Step(edge)).chain(contact.spot());
            faults.extend(spots.map(|spot| (error.kind(), spot)));
            errors.push((
                (vertex, link),
                path.iter().rev().fold(error, |error, edge| wiring.through(error, edge.from, edge.link)),
            ));
        }
        if let std::collections::hash_map::Entry::Vacant(unseen) = onward.entry(vertex) {
            unseen.insert((contact, edge));
            queue.extend(inward.get(&vertex).into_iter().flatten().map(|&edge| (contact, Some(edge))));
        }
    }
    errors.sort_by_key(|(field, _)| *field);
    errors.dedup_by_key(|(field, _)| *field);
    errors.into_iter().map(|(_, error)| error).collect()
}

fn headline(wiring: &Wiring<'_>, contact: Contact, singleton: usize) -> Error {
    let owner = wiring.unit(singleton).map(|unit| &*unit.recipe);
    let link = contact.link.and_then(|link| wiring.links[link].open()).map(|open| (&open.need.want, open));
    let state = match (contact.cause, link) {
        (Cause::Scoped(vertex), _) => {
            wiring.unit(vertex).map(|unit| messages::State::Scoped(unit.recipe.label()))
        }
        (_, Some((Want::Context(wanted), _))) => Some(messages::State::Context(wanted)),
        (Cause::Lacking, Some((Want::Kind(query), link))) if link.slate.is_some_and(|slate| slate.input) => {
            Some(messages::State::Input(query))
        }
        (_, Some((Want::Kind(query), _))) => Some(messages::State::Variants(query)),
        _ => None,
    };
    if contact.cause == Cause::Varies {
        messages::singleton_varies(owner, state)
    } else {
        messages::captive(owner, state)
    }
}
