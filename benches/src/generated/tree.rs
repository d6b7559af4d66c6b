//! The shape of the tree, as macros that the programs in trees/ expand.

/// shaku's compile time and memory grow steeply with the size of a module.
const NODES_PER_MODULE: usize = 20;

/// Nodes count from 1, and the parent of node `n` is node `n / 2`.
pub fn source(nodes: usize) -> String {
    let (last, above) = (nodes, nodes / 2);
    let calls = joined(2..=nodes, |node| format!("$expand!(Node{node}, Node{});", node / 2));
    let edges = joined(2..=nodes, |node| format!("node{node}: Node{node}, node{};", node / 2));
    let first_module = joined(1..NODES_PER_MODULE, |node| format!("Node{node}"));
    let modules = joined(1..=nodes / NODES_PER_MODULE, |number| module(number, nodes));
    let last_module = nodes / NODES_PER_MODULE;
    format!(
        "#![allow(dead_code, unused_macros)]

type Last = Node{last};
type AboveLast = Node{above};

macro_rules! for_each_node {{ ($expand:ident) => {{
{calls}
}} }}

macro_rules! with_all_nodes {{ ($expand:ident) => {{ $expand! {{
node1 node{last} node{above};
{edges}
}} }} }}

macro_rules! with_all_modules {{ ($expand:ident) => {{ $expand! {{
module0: Module0 [{first_module}]; module{last_module} module{};
{modules}
}} }} }}
",
        last_module / 2
    )
}

/// The nodes of module `n` have their parents in module `n / 2`.
fn module(number: usize, nodes: usize) -> String {
    let first = number * NODES_PER_MODULE;
    let last = nodes.min(first + NODES_PER_MODULE - 1);
    let own = joined(first..=last, |node| format!("Node{node}"));
    let imported = joined(first / 2..=last / 2, |node| format!("Node{node}"));
    let above = number / 2;
    format!("module{number}: Module{number} [{own}], module{above}: Module{above} [{imported}];")
}

fn joined(numbers: impl Iterator<Item = usize>, item: impl Fn(usize) -> String) -> String {
    numbers.map(item).collect::<Vec<_>>().join("\n")
}
