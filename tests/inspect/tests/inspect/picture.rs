//! Reads a graph back from its DOT, so that tests speak of labels and not of numbers.

use container::Graph;

pub struct Picture {
    /// The lines of each, joined by ` / `.
    pub nodes: Vec<String>,
    /// As `From -label-> To`, with `~` for a dashed line and a leading `!` for a marked one.
    pub arrows: Vec<String>,
}

impl Picture {
    pub fn of(graph: &Graph) -> Self {
        let (mut nodes, mut arrows) = (Vec::<Vec<String>>::new(), Vec::new());
        for statement in graph.to_dot().lines() {
            let Some((subject, rest)) = statement.split_once(" [label=\"") else { continue };
            let (lines, attributes) = label(rest);
            let title = |id: &str| nodes[id.trim()[1..].parse::<usize>().unwrap()][0].clone();
            match subject.split_once("->") {
                None => nodes.push(lines),
                Some((from, to)) => {
                    let mark = if attributes.contains("penwidth") { "!" } else { "" };
                    let line = if attributes.contains("dashed") { '~' } else { '-' };
                    arrows.push(format!("{mark}{} {line}{}{line}> {}", title(from), lines[0], title(to)));
                }
            }
        }
        Self { nodes: nodes.iter().map(|lines| lines.join(" / ")).collect(), arrows }
    }

    /// The marked nodes as `Name: fault`, then the marked arrows.
    pub fn marks(&self) -> Vec<String> {
        let nodes = self.nodes.iter().filter_map(|node| {
            Some(format!("{}: {}", node.split(" / ").next()?, node.split_once("error: ")?.1))
        });
        nodes
            .chain(self.arrows.iter().filter_map(|arrow| arrow.strip_prefix('!').map(String::from)))
            .collect()
    }
}

/// The lines of the quoted label that `text` starts inside, and what follows it.
fn label(text: &str) -> (Vec<String>, &str) {
    let (mut plain, mut characters) = (String::new(), text.chars());
    loop {
        match characters.next().expect("the label does not end on its line") {
            '"' => break,
            '\\' => plain.push(match characters.next().unwrap() {
                'n' => '\n',
                literal @ ('"' | '\\') => literal,
                code => panic!("Graphviz would interpret \\{code}"),
            }),
            '&' => {
                assert_eq!(characters.by_ref().take(4).collect::<String>(), "amp;");
                plain.push('&');
            }
            other => plain.push(other),
        }
    }
    (plain.split('\n').map(String::from).collect(), characters.as_str())
}
