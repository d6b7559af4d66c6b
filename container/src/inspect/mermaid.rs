//! Writes a graph as a Mermaid flowchart.

use std::collections::BTreeMap;

use super::graph::{Arrow, Form, GREY, Graph, Node, RED, Stroke};

/// A character that is not seen, and takes no room.
const WORD_JOINER: &str = "#8288;";

const HEADER: &str = "flowchart LR\n";

/// Mermaid's default `maxTextSize` and `maxEdges`, which a chart cannot raise for itself.
const MOST_CHARACTERS: usize = 50_000;
const MOST_ARROWS: usize = 500;

impl Graph {
    /// The picture as a Mermaid flowchart, for a `mermaid` block in Markdown.
    ///
    /// The chart is always whole. If it does not [fit Mermaid's limits](Self::fits_mermaid), its
    /// second line is a comment that says so.
    #[must_use]
    pub fn to_mermaid(&self) -> String {
        let statements = self.mermaid_statements();
        let notice = match self.is_within_limits(&statements) {
            true => String::new(),
            false => format!(
                "  %% Too large for Mermaid, which draws up to {MOST_ARROWS} arrows and {MOST_CHARACTERS} \
                 characters. This chart has {} and {}. Narrow the graph with `around`, `around_faults` or \
                 `module_overview`, or use `to_html`.\n",
                self.arrows.len(),
                length(&statements),
            ),
        };
        format!("{HEADER}{notice}{statements}")
    }

    /// Whether Mermaid, with its default limits of 500 arrows and 50,000 characters, will draw
    /// [`to_mermaid`](Self::to_mermaid).
    #[must_use]
    pub fn fits_mermaid(&self) -> bool {
        self.is_within_limits(&self.mermaid_statements())
    }

    fn is_within_limits(&self, statements: &str) -> bool {
        self.arrows.len() <= MOST_ARROWS && length(statements) <= MOST_CHARACTERS
    }

    fn mermaid_statements(&self) -> String {
        let mut chart = String::new();
        for (number, (module, members)) in self.frames().into_iter().enumerate() {
            let nodes: String = members.into_iter().map(|index| node(index, &self.nodes[index])).collect();
            chart += &match escape(module).as_str() {
                "" => nodes,
                label => format!("  subgraph m{number}[\"{label}\"]\n{nodes}  end\n"),
            };
        }
        chart.extend(self.arrows.iter().map(arrow));
        // Nodes that look alike share a class, which keeps the text short.
        let mut classes: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for (index, node) in self.nodes.iter().enumerate() {
            classes.entry(node_style(node)).or_default().push(format!("n{index}"));
        }
        for (number, (style, members)) in classes.into_iter().enumerate() {
            chart += &format!("  classDef c{number} {style}\n  class {} c{number}\n", members.join(","));
        }
        let is_supplier = |arrow: &Arrow| arrow.stroke == Stroke::Supplier && !arrow.is_broken;
        chart.extend(self.arrow_style(is_supplier, &format!("stroke:{GREY},stroke-width:1px")));
        chart.extend(self.arrow_style(|arrow| arrow.is_broken, &format!("stroke:{RED},stroke-width:3px")));
        chart
    }

    fn arrow_style(&self, applies: impl Fn(&Arrow) -> bool, style: &str) -> Option<String> {
        let chosen = self.arrows.iter().enumerate().filter(|(_, arrow)| applies(arrow));
        let numbers: Vec<_> = chosen.map(|(index, _)| index.to_string()).collect();
        (!numbers.is_empty()).then(|| format!("  linkStyle {} {style}\n", numbers.join(",")))
    }
}

fn node(index: usize, node: &Node) -> String {
    let label = node.text().map(|line| escape(&line)).collect::<Vec<_>>().join("<br>");
    let (open, close) = match node.form {
        Form::Transient | Form::Scoped | Form::Lasting | Form::Absent | Form::Module => ("[", "]"),
        Form::Decorator => ("[[", "]]"),
        Form::Kind => ("([", "])"),
        Form::Outside => ("[/", "/]"),
    };
    format!("  n{index}{open}\"{label}\"{close}\n")
}

fn node_style(node: &Node) -> String {
    let (colour, border) = match node.colour() {
        None => ("#000000", "stroke-width:1px"),
        Some(GREY) => (GREY, "stroke-dasharray:4"),
        Some(colour) => (colour, "stroke-width:3px"),
    };
    format!("fill:{},color:{colour},stroke:{colour},{border}", node.form.fill())
}

/// The length of the chart, as JavaScript counts it.
fn length(statements: &str) -> usize {
    HEADER.len() + statements.encode_utf16().count()
}

fn arrow(arrow: &Arrow) -> String {
    let line = if arrow.stroke == Stroke::MayNeed { "-.->" } else { "-->" };
    match escape(&arrow.text()).as_str() {
        "" => format!("  n{} {line} n{}\n", arrow.from, arrow.to),
        label => format!("  n{} {line}|\"{label}\"| n{}\n", arrow.from, arrow.to),
    }
}

/// A label is read as Markdown, HTML, TeX and icon names, so only what is harmless in all of them
/// stays as it is. The rest becomes a character code.
fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for (position, character) in text.char_indices() {
        let (before, after) = (&text[..position], &text[position + character.len_utf8()..]);
        let is_harmless = match character {
            '_' => before.ends_with(char::is_alphanumeric) && after.starts_with(char::is_alphanumeric),
            // Mermaid takes any line with `direction LR` in it for that statement, quoted or not.
            ' ' => !before.ends_with("direction"),
            other => other.is_alphanumeric() || other == ',',
        };
        if is_harmless {
            escaped.push(character);
        } else {
            escaped.push_str(&format!("#{};", u32::from(character)));
        }
        // Mermaid looks for `\n`, `$$` and `fa:fa-` after it has decoded, so those are split up.
        if matches!(character, '\\' | '$') || character == ':' && after.starts_with("fa-") {
            escaped.push_str(WORD_JOINER);
        }
    }
    escaped
}
