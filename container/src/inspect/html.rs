//! Writes a graph as one web page. The page's script builds what is on screen from the graph as JSON.

use std::fmt::Write;

use super::graph::{Arrow, Graph, Node, Note, Stroke};

const BODY: &str = include_str!("page/body.html");
const STYLE: &str = include_str!("page/style.css");
const SCRIPT: &str = include_str!("page/script.js");

/// The policy keeps the page from loading anything.
const HEAD: &str = r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Wiring</title>
"#;

impl Graph {
    /// The picture as one self-contained web page, which uses no network.
    ///
    /// On it a reader searches for a type, and follows what it needs and what needs it. The page gives
    /// each registration's lifetime and position, why it wins or loses, and the text of each warning
    /// and problem.
    ///
    /// ```no_run
    /// # let builder = container::Container::builder();
    /// let graph = match builder.build() {
    ///     Ok(app) => Some(app.graph()),
    ///     Err(error) => error.graph().cloned(),
    /// };
    /// if let Some(graph) = graph {
    ///     std::fs::write("wiring.html", graph.to_html())?;
    /// }
    /// # Ok::<(), std::io::Error>(())
    /// ```
    #[must_use]
    pub fn to_html(&self) -> String {
        let data = object(&[
            ("nodes", list(self.nodes.iter().map(node))),
            ("arrows", list(self.arrows.iter().map(arrow))),
            ("notes", list(self.notes.iter().map(note))),
            ("isGrouped", self.is_grouped.to_string()),
        ]);
        format!(
            "{HEAD}<style>\n{STYLE}</style>\n{BODY}\
             <script id=\"graph\" type=\"application/json\">{data}</script>\n<script>\n{SCRIPT}</script>\n</html>\n"
        )
    }
}

fn node(node: &Node) -> String {
    let site = node.site.map(|site| site.to_string()).unwrap_or_default();
    // A namesake's lines end with its position, which the page shows anyway.
    let lines = node.lines.iter().filter(|line| **line != site);
    object(&[
        ("form", text(node.form.name())),
        ("lines", list(lines.map(|line| text(line)))),
        ("module", text(node.module)),
        ("site", text(&site)),
        ("standing", text(&node.standing)),
        ("faults", list(node.faults.iter().map(|fault| text(fault)))),
        ("notes", list(node.notes.iter().map(note))),
        ("cutArrows", node.cut_arrows.to_string()),
    ])
}

fn arrow(arrow: &Arrow) -> String {
    let stroke = match arrow.stroke {
        Stroke::Needs => "needs",
        Stroke::MayNeed => "may-need",
        Stroke::Supplier => "supplier",
    };
    object(&[
        ("from", arrow.from.to_string()),
        ("to", arrow.to.to_string()),
        ("stroke", text(stroke)),
        ("label", text(&arrow.label)),
        ("reason", text(&arrow.reason)),
        ("isBroken", arrow.is_broken.to_string()),
    ])
}

fn note(note: &Note) -> String {
    let lint = note.lint.map(|lint| format!("{lint:?}")).unwrap_or_default();
    object(&[("text", text(&note.text)), ("lint", text(&lint)), ("failsBuild", note.fails_build.to_string())])
}

/// Leaves out the fields that are empty or false. The script fills them in.
fn object(fields: &[(&str, String)]) -> String {
    let given = fields.iter().filter(|(_, value)| !matches!(value.as_str(), "\"\"" | "[]" | "false"));
    format!("{{{}}}", given.map(|(name, value)| format!("\"{name}\":{value}")).collect::<Vec<_>>().join(","))
}

fn list(items: impl Iterator<Item = String>) -> String {
    format!("[{}]", items.collect::<Vec<_>>().join(",\n"))
}

/// A JSON string that cannot end the `script` element around it.
fn text(plain: &str) -> String {
    let mut quoted = String::from('"');
    for character in plain.chars() {
        if character.is_control() || matches!(character, '"' | '\\' | '<') {
            // Writing to a `String` cannot fail.
            let _ = write!(quoted, "\\u{:04x}", u32::from(character));
        } else {
            quoted.push(character);
        }
    }
    quoted + "\""
}
