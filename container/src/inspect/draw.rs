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
use super::modules::{module_of_recipe, module_of_type};
use super::prospects::Prospects;
use crate::base::{Name, Subject, TypeKey};
use crate::check::{Vertex, Wiring};
use crate::model::{Lifetime, Need, Recipe, Shape, Timing, Want};
use crate::plan::{Absence, Parent, Place};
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
    /// The nodes of each kind's inactive and replaced registrations.
    absent: HashMap<KindKey, Vec<(usize, &'static str)>>,
    /// What a group of each kind points at.
    groups: HashMap<TypeId, Vec<usize>>,
}

impl<'a> Drawing<'a> {
    fn new(scope: &'a Arc<Scope>, wiring: &'a Wiring<'a>) -> Self {
        Self {
            scope,
            wiring,
            graph: Graph::empty(),
            needs: HashMap::new(),
            supplies: HashMap::new(),
            recipes: HashMap::new(),
            kinds: HashMap::new(),
            registered: HashMap::new(),
            others: HashMap::new(),
            absent: HashMap::new(),
            groups: HashMap::new(),
        }
    }

    pub(super) fn node_of_recipe(&self, recipe: &Recipe) -> Option<usize> {
        self.recipes.get(&std::ptr::from_ref(recipe)).copied()
    }

    pub(super) fn node_of_vertex(&self, vertex: usize) -> Option<usize> {
        match &self.wiring.vertices[vertex] {
            Vertex::Unit(unit) => self.node_of_recipe(&unit.recipe),
            Vertex::Lookup { slate, .. } => self.kinds.get(&(slate.kind.id, slate.name.clone())).copied(),
            Vertex::Group { .. } => None,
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
            self.add_registration(recipe, &info, entry.place());
            for &kind in info.kind_keys() {
                self.registered.entry((kind.id, recipe.terms().name.clone())).or_default().push(*entry);
                // Beside a declared kind, a registration's own type is drawn only if it is needed.
                if recipe.supplies.len() == 1 || recipe.supplies[0].kind != kind {
                    offered.push((kind, recipe.terms().name.clone()));
                }
            }
        }
        for (recipe, level, place, why) in absent_registrations(self.scope) {
            offered.extend(self.add_absent(recipe, level, place, &why));
        }
        for (kind, name) in offered {
            self.kind(kind, name);
        }
    }

    /// Adds an inactive or replaced registration, and gives the kinds that it would have offered.
    fn add_absent(
        &mut self,
        recipe: &Recipe,
        level: u32,
        place: Option<&Place>,
        why: &Absence,
    ) -> Vec<(TypeKey, Option<Name>)> {
        let index = self.add_registration(recipe, &RegistrationInfo::new(recipe, level, Vec::new()), place);
        let word = if matches!(why, Absence::Inactive(_)) { "inactive" } else { "replaced" };
        let node = &mut self.graph.nodes[index];
        (node.form, node.standing) = (Form::Absent, why.to_string());
        node.lines.push(word.to_owned());
        let name = &recipe.terms().name;
        for supply in recipe.supplies.iter().skip(recipe.decorates.into()) {
            self.absent.entry((supply.kind.id, name.clone())).or_default().push((index, word));
        }
        recipe.supplies.iter().skip(1).map(|supply| (supply.kind, name.clone())).collect()
    }

    fn add_registration(&mut self, recipe: &Recipe, info: &RegistrationInfo, place: Option<&Place>) -> usize {
        let form = match info.lifetime() {
            _ if info.is_decorator() => Form::Decorator,
            _ if info.is_input() => Form::Outside,
            Some(Lifetime::Transient) => Form::Transient,
            Some(Lifetime::Scoped) => Form::Scoped,
            Some(Lifetime::Singleton) | None => Form::Lasting,
        };
        let traits =
            if recipe.supplies.is_empty() { "only checked".into() } else { info.traits().join(", ") };
        let by_hand = if recipe.looks_up_by_hand { "looks things up by hand" } else { "" };
        let own_types = recipe.item().into_iter().chain(recipe.supplies.first().map(|product| product.kind));
        let node = self.add_node(Node {
            types: own_types.map(|key| key.id).collect(),
            module: module_of_recipe(recipe, place),
            site: Some(recipe.label().site),
            ..Node::new(form, &[info.implementation(), &traits, by_hand])
        });
        self.recipes.insert(std::ptr::from_ref(recipe), node);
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
            [only] if stands_for(only.recipe, kind) && !self.absent.contains_key(&key) => {
                self.node_of_recipe(only.recipe)
            }
            _ => None,
        };
        if let Some(node) = itself {
            let is_input = registered[0].recipe.is_input();
            let standing =
                if is_input { "is supplied by a child" } else { "is the only supplier of its type" };
            self.graph.nodes[node].standing = standing.to_owned();
        }
        let node = itself.unwrap_or_else(|| self.add_kind(kind, key.1.as_deref(), &registered));
        for (to, word) in self.absent.remove(&key).unwrap_or_default() {
            let reason = self.graph.nodes[to].standing.clone();
            self.graph
                .arrows
                .push(Arrow { reason, ..Arrow::new(node, to, Stroke::Supplier, word.to_owned()) });
        }
        self.kinds.insert(key, node);
        node
    }

    fn add_kind(&mut self, kind: TypeKey, name: Option<&str>, registered: &[Entry<'_>]) -> usize {
        let named = name.map(|name| format!("name {name:?}")).unwrap_or_default();
        let supply = if registered.iter().all(|entry| entry.recipe.decorates) { "no supplier" } else { "" };
        let from = self.add_node(typed(kind, Form::Kind, &[&named, supply]));
        let Some(slate) = self.scope.slate(&kind, name) else { return from };
        let prospects = Prospects::new(self.scope, slate);
        for entry in registered {
            let Some(to) = self.node_of_recipe(entry.recipe) else { continue };
            let (label, reason) = prospects.of(entry.binding(&kind));
            self.add_supply(Arrow { reason, ..Arrow::new(from, to, Stroke::Supplier, label) });
        }
        from
    }

    fn add_supply(&mut self, arrow: Arrow) {
        self.supplies.insert((arrow.from, arrow.to), self.graph.arrows.len());
        self.graph.arrows.push(arrow);
    }

    fn add_needs(&mut self) {
        let wiring = self.wiring;
        // The wiring has a unit for each type that is built without being registered.
        for (_, unit) in wiring.units() {
            if self.node_of_recipe(&unit.recipe).is_none() {
                let info = RegistrationInfo::new(&unit.recipe, 0, Vec::new());
                let node = self.add_registration(&unit.recipe, &info, None);
                self.graph.nodes[node].standing =
                    "is built from its annotation, as nothing is registered".into();
                self.graph.nodes[node].lines.push("not registered".to_owned());
            }
        }
        let mut group_fields: HashMap<TypeId, usize> = HashMap::new();
        for link in &wiring.links {
            if let Want::Kind(query) = &link.need().want
                && query.shape == Shape::Group
            {
                *group_fields.entry(query.kind.id).or_default() += 1;
            }
        }
        for (_, unit) in wiring.units() {
            let Some(from) = self.node_of_recipe(&unit.recipe) else { continue };
            for link in unit.links.clone() {
                let need = &wiring.links[link].need();
                let targets = self.targets(link, &group_fields);
                let arrow = |to| Arrow::new(from, to, stroke(need), label(need));
                let start = self.graph.arrows.len();
                self.graph.arrows.extend(targets.into_iter().map(arrow));
                self.needs.insert(link, (from, start..self.graph.arrows.len()));
            }
        }
    }

    /// The nodes that a need points at. `group_fields` counts the fields that ask for each group.
    fn targets(&mut self, link: usize, group_fields: &HashMap<TypeId, usize>) -> Vec<usize> {
        match &self.wiring.links[link].need().want {
            Want::Kind(query) if query.shape == Shape::Group => {
                self.group(*query.kind, group_fields[&query.kind.id] > 1)
            }
            Want::Kind(query) => {
                let (kind, name) = (*query.kind, query.name().map(Name::from));
                let is_unregistered =
                    self.scope.slate(&kind, query.name()).is_none_or(|slate| slate.candidates.is_empty());
                let implicit = self.wiring.links[link].target().filter(|_| is_unregistered);
                let implicit = implicit.and_then(|vertex| self.node_of_vertex(vertex));
                vec![implicit.unwrap_or_else(|| self.kind(kind, name))]
            }
            Want::Inner(_) => Vec::new(),
            Want::Context(wanted) => vec![self.other(typed(**wanted, Form::Outside, &["the context"]))],
            #[cfg(feature = "config")]
            Want::Setting(key, _) => {
                vec![self.other(Node::new(Form::Outside, &[&format!("{key:?}"), "a setting"]))]
            }
        }
    }

    /// What a field that asks for the group of `kind` points at. A group that `is_shared` by several
    /// fields gets a node, so that the arrows do not grow with the fields times the members.
    fn group(&mut self, kind: TypeKey, is_shared: bool) -> Vec<usize> {
        if let Some(targets) = self.groups.get(&kind.id) {
            return targets.clone();
        }
        let mut slates = self.scope.named_slates(&kind);
        slates.retain(|slate| !slate.candidates.is_empty() || slate.input);
        let mut targets: Vec<_> =
            slates.iter().map(|slate| self.kind(slate.kind, slate.name.clone())).collect();
        if targets.is_empty() || is_shared && targets.len() > 1 {
            let detail = if targets.is_empty() { "no named supplier" } else { "every name" };
            let group = self.add_node(typed(kind, Form::Kind, &[detail]));
            for member in std::mem::replace(&mut targets, vec![group]) {
                self.add_supply(Arrow::new(group, member, Stroke::Supplier, String::new()));
            }
        }
        self.groups.insert(kind.id, targets.clone());
        targets
    }

    fn other(&mut self, node: Node) -> usize {
        let next = self.graph.nodes.len();
        let index = *self.others.entry(node.lines.clone()).or_insert(next);
        if index == next { self.add_node(node) } else { index }
    }

    fn add_node(&mut self, node: Node) -> usize {
        self.graph.nodes.push(node);
        self.graph.nodes.len() - 1
    }

    /// Adds the position to registrations that would otherwise read the same.
    fn tell_namesakes_apart(&mut self) {
        let mut counts: HashMap<Vec<String>, usize> = HashMap::new();
        for node in self.graph.nodes.iter().filter(|node| node.site.is_some()) {
            *counts.entry(node.lines.clone()).or_default() += 1;
        }
        for node in &mut self.graph.nodes {
            let site = node.site.filter(|_| counts.get(&node.lines).is_some_and(|&count| count > 1));
            node.lines.extend(site.map(|site| site.to_string()));
        }
    }
}

/// A node that stands for a type, and not for a registration.
fn typed(key: TypeKey, form: Form, details: &[&str]) -> Node {
    let name = key.to_string();
    let node = Node::new(form, &[&[name.as_str()], details].concat());
    Node { types: vec![key.id], module: module_of_type(key), ..node }
}

/// The inactive and replaced registrations that `scope` sees, the root's first, each with its level.
fn absent_registrations(scope: &Arc<Scope>) -> Vec<(&Recipe, u32, Option<&Place>, Absence)> {
    let mut found = Vec::new();
    for (level, layer) in scope.layers().collect::<Vec<_>>().into_iter().rev() {
        let own = layer.absent.iter().map(|absent| (&absent.node, level, absent.why.clone()));
        let above = layer.replaced_above.iter().map(|(&(level, node), by)| {
            (&scope.at(level).layer().nodes[node as usize], level, Absence::Replaced(*by))
        });
        let all = own.chain(above);
        found.extend(
            all.map(|(node, level, why)| (&node.recipe, level, node.placement.place.as_deref(), why)),
        );
    }
    found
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
