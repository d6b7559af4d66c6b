//! Sorts a graph's nodes by the module that they belong to.

use std::collections::BTreeMap;

use super::graph::{Arrow, Form, Graph, Node, Stroke, counted};
use crate::base::{Subject, TypeKey};
use crate::model::Recipe;
use crate::plan::Place;

impl Graph {
    /// The same graph, drawn with a frame around the nodes of each module.
    pub fn grouped_by_module(&self) -> Graph {
        Graph { is_grouped: true, ..self.clone() }
    }

    /// An overview with one node for each module. An arrow counts the needs, or the suppliers, that
    /// lead from one module into another. A module has the faults and warnings of its nodes.
    pub fn module_overview(&self) -> Graph {
        let mut overview = Graph { notes: self.notes.clone(), ..Graph::empty() };
        let mut module_of = vec![0; self.nodes.len()];
        for (module, members) in self.nodes_by_module() {
            members.iter().for_each(|&member| module_of[member] = overview.nodes.len());
            overview.nodes.push(summary(module, members.iter().map(|&member| &self.nodes[member])));
        }
        let mut bundles: BTreeMap<(usize, usize, Stroke), (usize, bool)> = BTreeMap::new();
        for arrow in self.arrows.iter().filter(|arrow| module_of[arrow.from] != module_of[arrow.to]) {
            let stroke = if arrow.stroke == Stroke::Supplier { Stroke::Supplier } else { Stroke::Needs };
            let (count, is_broken) =
                bundles.entry((module_of[arrow.from], module_of[arrow.to], stroke)).or_default();
            (*count, *is_broken) = (*count + 1, *is_broken || arrow.is_broken);
        }
        overview.arrows.extend(bundles.into_iter().map(|((from, to, stroke), (count, is_broken))| {
            let label = counted(count, if stroke == Stroke::Supplier { "supplier" } else { "need" });
            Arrow { is_broken, ..Arrow::new(from, to, stroke, label) }
        }));
        overview
    }

    /// The nodes inside each frame, by its title. Those under the empty title have no frame.
    pub(super) fn frames(&self) -> BTreeMap<&'static str, Vec<usize>> {
        if self.is_grouped { self.nodes_by_module() } else { [("", (0..self.nodes.len()).collect())].into() }
    }

    fn nodes_by_module(&self) -> BTreeMap<&'static str, Vec<usize>> {
        let mut modules: BTreeMap<_, Vec<_>> = BTreeMap::new();
        self.nodes
            .iter()
            .enumerate()
            .for_each(|(index, node)| modules.entry(node.module).or_default().push(index));
        modules
    }
}

fn summary<'a>(module: &'static str, members: impl Iterator<Item = &'a Node> + Clone) -> Node {
    let registrations =
        counted(members.clone().filter(|member| member.site.is_some()).count(), "registration");
    let title = if module.is_empty() { "(no module)" } else { module };
    let mut node = Node { module, ..Node::new(Form::Module, &[title, &registrations]) };
    for member in members {
        member.faults.iter().for_each(|fault| node.add_fault(fault));
        node.notes.extend_from_slice(&member.notes);
        node.types.extend_from_slice(&member.types);
    }
    node
}

/// The module that declares a type, or nothing for one of the standard library's.
pub(super) fn module_of_type(key: TypeKey) -> &'static str {
    let name = key.full_name().trim_start_matches('&').trim_start_matches("dyn ");
    let path = name.split(['<', ' ', '(', '[']).next().unwrap_or_default();
    let module = path.rsplit_once("::").map_or("", |(module, _)| module);
    if matches!(module.split("::").next(), Some("std" | "core" | "alloc")) { "" } else { module }
}

/// The module of an annotated item, or else of the type that the registration makes.
pub(super) fn module_of_recipe(recipe: &Recipe, place: Option<&Place>) -> &'static str {
    let scanned = place.map(|place| place.module);
    let declared = match recipe.label().subject {
        Subject::Type(key) | Subject::Closure(key) | Subject::Instance(key) => Some(key),
        Subject::Function(_) if scanned.is_some() => None,
        Subject::Function(_) => recipe.item(),
    };
    declared.map(module_of_type).filter(|module| !module.is_empty()).or(scanned).unwrap_or_default()
}
