//! Finds the singletons that reach request state, or something that varies by context.

use std::cell::LazyCell;
use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet, VecDeque};

use super::contexts;
use super::faults::{Findings, Spot};
use super::link::Open;
use super::wiring::{Edge, Vertex, Wiring};
use crate::base::{ContextTypes, Error, ErrorKind, IdMap};
use crate::messages::{self, Route, State};
use crate::model::{Lifetime, Shape, Timing, Want};
use crate::plan::{Binding, Caching};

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
                Some(Spot::Step(Edge { from: self.vertex, to, caching: Caching::Scoped, link: self.link }))
            }
            _ => self.link.map(Spot::Need),
        }
    }
}

pub(super) fn check(wiring: &Wiring<'_>, findings: &mut Findings) {
    let context = ContextTypes::of(wiring.scope.context.as_ref());
    // Everything that is built as a part of some singleton, after the singletons themselves.
    let mut parts = singletons(wiring);
    let singletons = parts.len();
    if singletons == 0 {
        return;
    }
    let mut is_seen = vec![false; wiring.vertices.len()];
    parts.iter().for_each(|&vertex| is_seen[vertex] = true);
    let (mut contacts, mut edges) = (Vec::new(), Vec::new());
    let mut varying = IdMap::default();
    let mut inward: IdMap<usize, Vec<Edge>> = IdMap::default();
    let is_held = |link: usize| !wiring.links[link].timing().allows_request_state();
    let mut next = 0;
    while let Some(&vertex) = parts.get(next) {
        next += 1;
        for link in wiring.unit(vertex).map_or(0..0, |unit| unit.links.clone()) {
            if let Some(open) = wiring.links[link].open().filter(|_| is_held(link))
                && let Some(cause) = cause_at(wiring, open, context, &mut varying)
            {
                contacts.push(Contact { vertex, link: Some(link), cause });
            }
        }
        wiring.each_edge(vertex, Some(context), |edge| {
            // Another singleton is checked in its own right.
            if !matches!(edge.caching, Caching::Singleton(_)) {
                edges.push(edge);
            }
        });
        for edge in edges.drain(..).filter(|edge| edge.link.is_none_or(is_held)) {
            if edge.caching == Caching::Scoped {
                contacts.push(Contact { vertex, link: edge.link, cause: Cause::Scoped(edge.to) });
            } else {
                inward.entry(edge.to).or_default().push(edge);
                parts.extend((!std::mem::replace(&mut is_seen[edge.to], true)).then_some(edge.to));
            }
        }
    }
    if contacts.is_empty() {
        return;
    }
    let mut is_singleton = vec![false; wiring.vertices.len()];
    parts[..singletons].iter().for_each(|&vertex| is_singleton[vertex] = true);
    let (warnings, problems): (Vec<_>, Vec<_>) =
        contacts.into_iter().partition(|contact| contact.cause == Cause::Varies);
    let search = |contacts: &[Contact]| Ways::to(wiring, contacts, &inward, &is_singleton);
    search(&problems).refuse(findings);
    search(&warnings).warn(findings);
}

/// The units that this container builds once: its singletons, and the wrappers that last as long.
fn singletons(wiring: &Wiring<'_>) -> Vec<usize> {
    let mut singletons = Vec::new();
    let contexts = LazyCell::new(|| contexts::distinct(wiring));
    let is_long_lived = |edge: &Edge| matches!(edge.caching, Caching::Singleton(_));
    let mut edges = Vec::new();
    for &vertex in &wiring.reached {
        match &wiring.vertices[vertex] {
            Vertex::Unit(unit) if unit.recipe.lifetime == Lifetime::Singleton => singletons.push(vertex),
            Vertex::Lookup { slate, .. } if !slate.decorators.is_empty() => {
                wiring.edges(vertex, None, &mut edges);
                let mut members = slate.candidates.iter().chain(&slate.decorators);
                // A decorator for one context never wraps what is only for another.
                if edges.iter().any(is_long_lived) && members.any(|binding| binding.has_context) {
                    edges.clear();
                    contexts.iter().for_each(|&context| wiring.edges(vertex, Some(context), &mut edges));
                }
                singletons.extend(edges.drain(..).filter(is_long_lived).map(|edge| edge.to));
            }
            _ => {}
        }
    }
    singletons.sort_unstable();
    singletons.dedup();
    singletons
}

/// `varying` remembers, for each lookup or group, whether it has variants by context.
fn cause_at(
    wiring: &Wiring<'_>,
    &Open { ref need, slate, target }: &Open<'_>,
    context: ContextTypes<'_>,
    varying: &mut IdMap<usize, bool>,
) -> Option<Cause> {
    let query = match &need.want {
        Want::Context(wanted) if context.admits(Some(wanted)) => return None,
        Want::Context(_) => return Some(if need.optional { Cause::Varies } else { Cause::Lacking }),
        Want::Kind(query) => query,
        Want::Inner(_) => return None,
        #[cfg(feature = "config")]
        Want::Setting(..) => return None,
    };
    if let Some(slate) = slate {
        if slate.fixed_winner.is_some() && query.shape == Shape::One {
            return None;
        }
        if !slate.has_match_for(context) && (slate.input || !need.optional && !slate.candidates.is_empty()) {
            return Some(Cause::Lacking);
        }
    }
    let target = target.filter(|&target| wiring.unit(target).is_none())?;
    varying.entry(target).or_insert_with(|| has_variants(wiring, target)).then_some(Cause::Varies)
}

fn has_variants(wiring: &Wiring<'_>, vertex: usize) -> bool {
    match &wiring.vertices[vertex] {
        Vertex::Lookup { slate, is_list } => {
            let any_context = |bindings: &[Binding]| bindings.iter().any(|binding| binding.has_context);
            (*is_list || slate.has_variants) && any_context(&slate.candidates)
                || any_context(&slate.decorators)
        }
        Vertex::Group { members } => members.iter().any(|&member| has_variants(wiring, member)),
        Vertex::Unit(_) => false,
    }
}

/// A contact, and the next edge towards it if there is one.
type Way = (Contact, Option<Edge>);

/// The vertex at which `way` starts, and the need by which it leaves that.
fn start_of((contact, edge): Way) -> (usize, Option<usize>) {
    edge.map_or((contact.vertex, contact.link), |edge| (edge.from, edge.link))
}

/// The shortest ways from singletons to some contacts.
struct Ways<'a> {
    wiring: &'a Wiring<'a>,
    /// One for each field of a singleton that leads to a contact, in the order of the fields.
    from_singletons: Vec<Way>,
    /// For each vertex that leads to a contact.
    onward: IdMap<usize, Way>,
}

impl<'a> Ways<'a> {
    fn to(
        wiring: &'a Wiring<'a>,
        contacts: &[Contact],
        inward: &IdMap<usize, Vec<Edge>>,
        is_singleton: &[bool],
    ) -> Self {
        let (mut from_singletons, mut onward) = (Vec::new(), IdMap::default());
        let mut queue: VecDeque<Way> = contacts.iter().map(|&contact| (contact, None)).collect();
        while let Some(way) = queue.pop_front() {
            let (vertex, _) = start_of(way);
            from_singletons.extend(is_singleton[vertex].then_some(way));
            if let Entry::Vacant(unseen) = onward.entry(vertex) {
                unseen.insert(way);
                queue.extend(inward.get(&vertex).into_iter().flatten().map(|&edge| (way.0, Some(edge))));
            }
        }
        from_singletons.sort_by_key(|&way| start_of(way));
        from_singletons.dedup_by_key(|&mut way| start_of(way));
        Self { wiring, from_singletons, onward }
    }

    /// One problem for each piece of request state, with the singletons that need it.
    fn refuse(&self, findings: &mut Findings) {
        self.mark(ErrorKind::Captive, findings);
        let mut problems: HashMap<_, usize> = HashMap::new();
        for &way in &self.from_singletons {
            let ((singleton, Some(link)), Some(state)) = (start_of(way), self.state(way.0)) else { continue };
            let cause = match (way.0.cause, state) {
                (Cause::Scoped(vertex), _) => (Some(vertex), None, None),
                (_, State::Input(query) | State::Variants(query)) => {
                    (None, Some(query.kind.id), query.name())
                }
                (_, State::Context(wanted)) => (None, Some(wanted.id), None),
                _ => (None, None, None),
            };
            if let Some(&problem) = problems.get(&cause) {
                self.wiring.also_through(&mut findings.problems[problem].error, singleton, link);
                continue;
            }
            let need = self.wiring.links[link].need();
            let kind = match &need.want {
                Want::Kind(query) if query.shape == Shape::One => Some(query.kind),
                _ => None,
            };
            let route = Route { field: need.field, kind, is_handle: need.timing != Timing::Now };
            let owner = self.wiring.unit(singleton).map(|unit| &*unit.recipe);
            let error = self.with_path(messages::captive_through(owner, Some(state), Some(route)), way);
            problems.insert(cause, findings.refuse(error, Some(Spot::Need(link))));
        }
    }

    /// One warning for each field, since each singleton can allow its own.
    fn warn(&self, findings: &mut Findings) {
        self.mark(ErrorKind::Warning, findings);
        for &way in &self.from_singletons {
            let (singleton, link) = start_of(way);
            let Some(unit) = self.wiring.unit(singleton) else { continue };
            let warning = self.with_path(messages::singleton_varies(&unit.recipe, self.state(way.0)), way);
            findings.warn(warning, link.map(Spot::Need), &[&unit.recipe]);
        }
    }

    fn path(&self, (_, first): Way) -> impl Iterator<Item = Edge> {
        std::iter::successors(first, |edge| self.onward.get(&edge.to)?.1)
    }

    fn with_path(&self, error: Error, way: Way) -> Error {
        let error = self.wiring.through(error, way.0.vertex, way.0.link);
        let path: Vec<_> = self.path(way).collect();
        path.iter().rev().fold(error, |error, edge| self.wiring.through(error, edge.from, edge.link))
    }

    fn mark(&self, kind: ErrorKind, findings: &mut Findings) {
        // Ways join, and what they share is marked once. An edge to a member belongs to its field's.
        let mut marked = HashSet::new();
        for &way in &self.from_singletons {
            let is_new = |edge: &Edge| {
                marked.insert((edge.from, edge.link))
                    || matches!(self.wiring.vertices[edge.from], Vertex::Group { .. })
            };
            let path = self.wiring.past_groups(self.path(way).take_while(is_new).collect());
            let spots = path.into_iter().map(Spot::Step).chain(way.0.spot());
            findings.faults.extend(spots.map(|spot| (kind, spot)));
        }
    }

    fn state(&self, contact: Contact) -> Option<State<'a>> {
        let wiring = self.wiring;
        if let Cause::Scoped(vertex) = contact.cause {
            let recipe = &*wiring.unit(vertex)?.recipe;
            let is_for_hook = recipe.decorates && recipe.has_hooks() && recipe.lifetime != Lifetime::Scoped;
            return Some(if is_for_hook {
                State::HookedWrapper(recipe.label())
            } else {
                State::Scoped(recipe.label())
            });
        }
        let open = wiring.links[contact.link?].open()?;
        match &open.need.want {
            Want::Context(wanted) => Some(State::Context(wanted)),
            Want::Kind(query)
                if contact.cause == Cause::Lacking && open.slate.is_some_and(|slate| slate.input) =>
            {
                Some(State::Input(query))
            }
            Want::Kind(query) => Some(State::Variants(query)),
            _ => None,
        }
    }
}
