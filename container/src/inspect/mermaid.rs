//! Writes a graph as a Mermaid flowchart.

use super::graph::{Arrow, Form, GREY, Graph, Node, RED, Stroke};

/// A character that is not seen, and takes no room.
const WORD_JOINER: &str = "#8288;";

impl Graph {
    /// The picture as a Mermaid flowchart, for a `mermaid` block in Markdown.
    #[must_use]
    pub fn to_mermaid(&self) -> String {
        let mut chart = String::from("flowchart LR\n");
        chart.extend(self.nodes.iter().enumerate().map(|(index, each)| node(index, each)));
        chart.extend(self.arrows.iter().map(arrow));
        chart.extend(self.nodes.iter().enumerate().map(|(index, each)| node_style(index, each)));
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
        Form::Transient | Form::Scoped | Form::Lasting => ("[", "]"),
        Form::Decorator => ("[[", "]]"),
        Form::Kind => ("([", "])"),
        Form::Outside => ("[/", "/]"),
    };
    format!("  n{index}{open}\"{label}\"{close}\n")
}

fn node_style(index: usize, node: &Node) -> String {
    let (colour, width) = if node.faults.is_empty() { ("#000000", 1) } else { (RED, 3) };
    format!(
        "  style n{index} fill:{},color:{colour},stroke:{colour},stroke-width:{width}px\n",
        node.form.fill()
    )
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
