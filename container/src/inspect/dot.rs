//! Writes a graph for Graphviz.

use super::graph::{Arrow, Form, GREY, Graph, Node, RED, Stroke};

const HEADER: &str = "digraph container {
  rankdir=LR
  node [fontname=Helvetica, fontsize=11, style=filled]
  edge [fontname=Helvetica, fontsize=10]
";

const FRAME: &str = "fontname=Helvetica; labeljust=l; style=rounded; color=gray";

impl Graph {
    /// The picture in Graphviz's DOT language. Render it with `dot -Tsvg`.
    #[must_use]
    pub fn to_dot(&self) -> String {
        let mut statements = String::new();
        for (number, (module, members)) in self.frames().into_iter().enumerate() {
            let nodes: String = members.into_iter().map(|index| node(index, &self.nodes[index])).collect();
            statements += &match escape(module).as_str() {
                "" => nodes,
                label => {
                    format!("  subgraph cluster_{number} {{\n  label=\"{label}\"; {FRAME}\n{nodes}  }}\n")
                }
            };
        }
        statements.extend(self.arrows.iter().map(arrow));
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
        Form::Absent => "shape=box, style=\"dashed,filled\"",
        Form::Module => "shape=tab",
    };
    let (fill, mark) = (node.form.fill(), mark(node.colour()));
    format!("  n{index} [label=\"{label}\", {shape}, fillcolor=\"{fill}\"{mark}]\n")
}

fn arrow(arrow: &Arrow) -> String {
    let stroke = match arrow.stroke {
        Stroke::Needs => String::new(),
        Stroke::MayNeed => ", style=dashed".to_owned(),
        Stroke::Supplier if arrow.is_broken => ", arrowhead=empty".to_owned(),
        Stroke::Supplier => format!(", arrowhead=empty, color=\"{GREY}\""),
    };
    let (label, mark) = (escape(&arrow.text()), mark(arrow.is_broken.then_some(RED)));
    format!("  n{} -> n{} [label=\"{label}\"{stroke}{mark}]\n", arrow.from, arrow.to)
}

fn mark(colour: Option<&str>) -> String {
    let Some(colour) = colour else { return String::new() };
    let width = if colour == GREY { "" } else { ", penwidth=2" };
    format!(", color=\"{colour}\", fontcolor=\"{colour}\"{width}")
}

/// Graphviz reads backslash codes and HTML entities even in a quoted label.
fn escape(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
