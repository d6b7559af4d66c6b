//! Writes a graph for Graphviz.

use super::graph::{Arrow, Form, GREY, Graph, Node, RED, Stroke};

const HEADER: &str = "digraph container {
  rankdir=LR
  node [fontname=Helvetica, fontsize=11, style=filled]
  edge [fontname=Helvetica, fontsize=10]
";

impl Graph {
    /// The picture in Graphviz's DOT language. Render it with `dot -Tsvg`.
    #[must_use]
    pub fn to_dot(&self) -> String {
        let nodes = self.nodes.iter().enumerate().map(|(index, each)| node(index, each));
        let statements: String = nodes.chain(self.arrows.iter().map(arrow)).collect();
        format!("{HEADER}{statements}}}\n")
    }
}

fn node(index: usize, node: &Node) -> String {
    let label = node.text().map(|line| escape(&line)).collect::<Vec<_>>().join("\\n");
    let shape = match node.form {
        Form::Transient | Form::Scoped | Form::Lasting => "shape=box",
        Form::Decorator => "shape=box, peripheries=2",
        Form::Kind => "shape=box, style=\"rounded,filled\"",
        Form::Outside => "shape=note",
    };
    let (fill, mark) = (node.form.fill(), mark(!node.faults.is_empty()));
    format!("  n{index} [label=\"{label}\", {shape}, fillcolor=\"{fill}\"{mark}]\n")
}

fn arrow(arrow: &Arrow) -> String {
    let stroke = match arrow.stroke {
        Stroke::Needs => String::new(),
        Stroke::MayNeed => ", style=dashed".to_owned(),
        Stroke::Supplier if arrow.is_broken => ", arrowhead=empty".to_owned(),
        Stroke::Supplier => format!(", arrowhead=empty, color=\"{GREY}\""),
    };
    let (label, mark) = (escape(&arrow.text()), mark(arrow.is_broken));
    format!("  n{} -> n{} [label=\"{label}\"{stroke}{mark}]\n", arrow.from, arrow.to)
}

fn mark(is_broken: bool) -> String {
    if is_broken { format!(", color=\"{RED}\", fontcolor=\"{RED}\", penwidth=2") } else { String::new() }
}

/// Graphviz reads backslash codes and HTML entities even in a quoted label.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
