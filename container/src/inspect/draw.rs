//! Makes a graph of the wiring that the check sees.
//!
//! Arrows run from a registration to each kind that it needs, and from a kind to its suppliers
//! and decorators. A type whose only supplier is itself is one node, not two.

use std::any::TypeId;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::entry::Entry;
use super::graph::{Arrow, Form, Graph, Node, Stroke};
use super::info::RegistrationInfo;
use super::marks;
use crate::base::{Name, Site, Subject, TypeKey};
use crate::check::{Vertex, Wiring};
use crate::model::{Lifetime, Need, Query, Recipe, Shape, Timing, Want};
use crate::run::Scope;

pub(super) fn draw(scope: &Arc<Scope>) -> Graph {
    let entries: Vec<_> = Entry::all(scope).collect();
    let is_inherited = |entry: &&Entry<'_>| entry.level < scope.level && !entry.is_replaced();
    let inherited: Vec<_> =
        entries.iter().filter(is_inherited).map(|entry| (entry.recipe, entry.level)).collect();
    let wiring = Wiring::starting_from(scope, &inherited);

    let mut drawing = Drawing::new(scope, &wiring);
    drawing.add_registrations(&entries);
    drawing.add_needs();
    drawing.tell_namesakes_apart();
    marks::mark_faults(&mut drawing);
    drawing.graph
}

/// A kind and a name.
type KindKey = (TypeId, Option<Name>);

/// A graph, and what its parts stand for. The tables are never walked, so their order cannot show.
pub(super) struct Drawing<'a> {
    pub(super) scope: &'a Arc<Scope>,
    pub(super) wiring: &'a Wiring<'a>,
    pub(super) graph: Graph,
    /// For each of the wiring's needs, its owner's node and its arrows.
    pub(super) needs: HashMap<usize, (usize, Range<usize>)>,
    /// The arrow from a kind's node to a supplier's or a decorator's.
    pub(super) supplies: HashMap<(usize, usize), usize>,
    recipes: HashMap<*const Recipe, usize>,
    kinds: HashMap<KindKey, usize>,
    /// The suppliers, decorators and inputs of each kind.
    registered: HashMap<KindKey, Vec<Entry<'a>>>,
    /// The nodes that are neither registrations nor kinds, by their text.
    others: HashMap<Vec<String>, usize>,
    /// The position of each node that is a registration.
    sites: Vec<(usize, Site)>,
}

impl<'a> Drawing<'a> {
    fn new(scope: &'a Arc<Scope>, wiring: &'a Wiring<'a>) -> Self {
        Self {
            scope,
            wiring,
            graph: Graph { nodes: Vec::new(), arrows: Vec::new() },
            needs: HashMap::new(),
            supplies: HashMap::new(),
            recipes: HashMap::new(),
            kinds: HashMap::new(),
            registered: HashMap::new(),
            others: HashMap::new(),
            sites: Vec::new(),
        }
    }

    pub(super) fn node_of_recipe(&self, recipe: &Recipe) -> Option<usize> {
        self.recipes.get(&std::ptr::from_ref(recipe)).copied()
    }

    pub(super) fn node_of_vertex(&self, vertex: usize) -> Option<usize> {
        match &self.wiring.vertices[vertex] {
            Vertex::Unit(unit) => self.node_of_recipe(&unit.recipe),
            Vertex::Lookup { slate, .. } => self.kinds.get(&(slate.kind.id, slate.name.clone())).copied(),
            #[allow(unreachable_patterns)]
            _ => None,
        }
    }

    fn add_registrations(&mut self, entries: &[Entry<'a>]) {
        let mut offered = Vec::new();
        for entry in entries {
            let (info, recipe) = (entry.describe(), entry.recipe);
            // A handler or a `require` supplies nothing, but has needs.
            if info.kind_keys().is_empty() && !recipe.supplies.is_empty() {
                continue;
            }
            self.add_registration(recipe, &info);
            for &kind in info.kind_keys() {
                self.registered.entry((kind.id, recipe.terms().name.clone())).or_default().push(*entry);
                // Beside a declared kind, a registration's own type is drawn only if it is needed.
                if recipe.supplies.len() == 1 || recipe.supplies[0].kind != kind {
                    offered.push((kind, recipe.terms().name.clone()));
                }
            }
        }
        for (kind, name) in offered {
            self.kind(kind, name);
        }
    }

    fn add_registration(&mut self, recipe: &Recipe, info: &RegistrationInfo) -> usize {
        let form = match info.lifetime() {
            _ if info.is_decorator() => Form::Decorator,
            _ if info.is_input() => Form::Outside,
            Some(Lifetime::Transient) => Form::Transient,
            Some(Lifetime::Scoped) => Form::Scoped,
            Some(Lifetime::Singleton) | None => Form::Lasting,
        };
        let traits =
            if recipe.supplies.is_empty() { "only checked".into() } else { info.traits().join(", ") };
        let by_hand = if recipe.opaque { "looks things up by hand" } else { "" };
        let node = self.add_node(form, [info.implementation(), &traits, by_hand]);
        self.recipes.insert(std::ptr::from_ref(recipe), node);
        self.sites.push((node, recipe.label().site));
        node
    }

    /// The node of a kind. A new one comes with the arrows to its suppliers and decorators.
    fn kind(&mut self, kind: TypeKey, name: Option<Name>) -> usize {
        let key = (kind.id, name);
        if let Some(&node) = self.kinds.get(&key) {
            return node;
        }
        let registered = self.registered.remove(&key).unwrap_or_default();
        let itself = match registered.as_slice() {
            [only] if stands_for(only.recipe, kind) => self.node_of_recipe(only.recipe),
            _ => None,
        };
        let node = itself.unwrap_or_else(|| self.add_kind(kind, key.1.as_deref(), &registered));
        self.kinds.insert(key, node);
        node
    }

    fn add_kind(&mut self, kind: TypeKey, name: Option<&str>, registered: &[Entry<'_>]) -> usize {
        let named = name.map(|name| format!("name {name:?}")).unwrap_or_default();
        let supply = if registered.iter().all(|entry| entry.recipe.decorates) { "no supplier" } else { "" };
        let from = self.add_node(Form::Kind, [&kind.to_string(), &named, supply]);
        let Some(slate) = self.scope.slate(&kind, name) else { return from };
        let contenders = slate.contenders_in_any_context();
        for entry in registered {
            let Some(to) = self.node_of_recipe(entry.recipe) else { continue };
            let label = match entry.binding(&kind) {
                None => String::new(),
                Some(binding) => match slate.decorators.iter().position(|other| other.is(binding)) {
                    Some(position) => format!("wrapper {}", position + 1),
                    None if contenders.iter().any(|contender| contender.is(binding)) => String::new(),
                    None => "in lists only".to_owned(),
                },
            };
            self.supplies.insert((from, to), self.graph.arrows.len());
            self.graph.arrows.push(Arrow { from, to, label, stroke: Stroke::Supplier, is_broken: false });
        }
        from
    }

    fn add_needs(&mut self) {
        let wiring = self.wiring;
        // The wiring has a unit for each type that is built without being registered.
        for (_, unit) in wiring.units() {
            if self.node_of_recipe(&unit.recipe).is_none() {
                let node =
                    self.add_registration(&unit.recipe, &RegistrationInfo::new(&unit.recipe, 0, vec![]));
                self.graph.nodes[node].lines.push("not registered".to_owned());
            }
        }
        for (_, unit) in wiring.units() {
            let Some(from) = self.node_of_recipe(&unit.recipe) else { continue };
            for link in unit.links.clone() {
                let need = &wiring.links[link].need();
                let targets = self.targets(link);
                let arrow =
                    |to| Arrow { from, to, label: label(need), stroke: stroke(need), is_broken: false };
                let start = self.graph.arrows.len();
                self.graph.arrows.extend(targets.into_iter().map(arrow));
                self.needs.insert(link, (from, start..self.graph.arrows.len()));
            }
        }
    }

    /// The nodes that a need points at.
    fn targets(&mut self, link: usize) -> Vec<usize> {
        match &self.wiring.links[link].need().want {
            Want::Kind(query) if query.shape == Shape::Group => self.members(query),
            Want::Kind(query) => {
                let (kind, name) = (*query.kind, query.name().map(Name::from));
                let is_unregistered =
                    self.scope.slate(&kind, query.name()).is_none_or(|slate| slate.listed.is_empty());
                let implicit = self.wiring.links[link].targets().next().filter(|_| is_unregistered);
                let implicit = implicit.and_then(|(vertex, _)| self.node_of_vertex(vertex));
                vec![implicit.unwrap_or_else(|| self.kind(kind, name))]
            }
            Want::Inner(_) => Vec::new(),
            Want::Context(wanted) => vec![self.other(Form::Outside, [&wanted.to_string(), "the context"])],
            #[cfg(feature = "config")]
            Want::Setting(key, _) => vec![self.other(Form::Outside, [&format!("{key:?}"), "a setting"])],
        }
    }

    fn members(&mut self, group: &Query<'_>) -> Vec<usize> {
        let mut slates = self.scope.named_slates(group.kind);
        slates.retain(|slate| !slate.listed.is_empty() || slate.input);
        if slates.is_empty() {
            return vec![self.other(Form::Kind, [&group.kind.to_string(), "no named supplier"])];
        }
        slates.into_iter().map(|slate| self.kind(slate.kind, slate.name.clone())).collect()
    }

    fn other(&mut self, form: Form, lines: [&str; 2]) -> usize {
        let next = self.graph.nodes.len();
        let node = *self.others.entry(lines.map(String::from).into()).or_insert(next);
        if node == next { self.add_node(form, lines) } else { node }
    }

    fn add_node<const LINES: usize>(&mut self, form: Form, lines: [&str; LINES]) -> usize {
        let lines = lines.into_iter().filter(|line| !line.is_empty()).map(String::from).collect();
        self.graph.nodes.push(Node { form, lines, faults: Vec::new() });
        self.graph.nodes.len() - 1
    }

    /// Adds the position to registrations that would otherwise read the same.
    fn tell_namesakes_apart(&mut self) {
        let mut counts: HashMap<Vec<String>, usize> = HashMap::new();
        for &(node, _) in &self.sites {
            *counts.entry(self.graph.nodes[node].lines.clone()).or_default() += 1;
        }
        for &(node, site) in &self.sites {
            let lines = &mut self.graph.nodes[node].lines;
            if counts.get(lines).is_some_and(|&count| count > 1) {
                lines.push(site.to_string());
            }
        }
    }
}

/// Whether the registration's name says that it supplies `kind`.
fn stands_for(recipe: &Recipe, kind: TypeKey) -> bool {
    match recipe.label().subject {
        Subject::Type(own) | Subject::Closure(own) | Subject::Instance(own) => {
            own == kind && !recipe.decorates
        }
        Subject::Function(_) => false,
    }
}

/// The field's name, and how it asks unless that is for one object, now.
fn label(need: &Need) -> String {
    let shape = match &need.want {
        Want::Kind(query) if query.shape == Shape::All => "list",
        Want::Kind(query) if query.shape == Shape::Group => "group",
        _ if need.optional => "optional",
        _ => "",
    };
    let timing = match need.timing {
        Timing::Now => "",
        Timing::Later => "lazy",
        Timing::LaterWithProps => "provider",
        Timing::InChild => "per child",
        Timing::Supplier => "supplier",
    };
    // A closure's parameter is called `(parameter 1)`.
    let words = [need.field.name.trim_matches(['(', ')']), shape, timing];
    words.into_iter().filter(|word| !word.is_empty()).collect::<Vec<_>>().join(", ")
}

fn stroke(need: &Need) -> Stroke {
    // A list or a group may be empty, but each member that it has must be built.
    let is_many = matches!(&need.want, Want::Kind(query) if query.shape != Shape::One);
    if need.timing != Timing::Now || need.optional && !is_many { Stroke::MayNeed } else { Stroke::Needs }
}
