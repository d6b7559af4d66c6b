// A generated program is the shape of the tree (src/generated/tree.rs), this file, and one
// contender's file, which supplies the types and `start`, `probe` and `more_cases`.

use std::sync::Arc;

use harness::Case;

fn main() -> std::process::ExitCode {
    let mut cases = vec![
        Case::first_call("cold-start", "", start, check),
        Case::without_drop("start", "", || (), |(), _| start(), |app, _| check(app)),
    ];
    cases.extend(more_cases());
    harness::serve(cases)
}

/// The last node holds the application's one config, and the one instance of its parent.
fn check(app: &App) {
    let (last, above) = probe(app);
    assert!(Arc::ptr_eq(&last, &probe(app).0));
    assert!(Arc::ptr_eq(&last.parent, &above));
    assert!(Arc::ptr_eq(&last.config, &above.parent.config));
}

fn child_case(open: impl Fn(&App) -> App + 'static) -> Case {
    let share_the_root = |first: &App, second: &App| {
        assert!(Arc::ptr_eq(&probe(first).0, &probe(second).0));
    };
    Case::new(
        "tree-child",
        "",
        start,
        move |root, _| open(root),
        share_the_root,
    )
}

/// Declares the config and every node, all with the same attributes.
macro_rules! declare_types {
    ($(#[$attribute:meta])*) => {
        $(#[$attribute])*
        struct Config;

        $(#[$attribute])*
        struct Node1 {
            config: Arc<Config>,
        }

        macro_rules! declare_node {
            ($Node:ident, $Parent:ident) => {
                $(#[$attribute])*
                struct $Node {
                    config: Arc<Config>,
                    parent: Arc<$Parent>,
                }
            };
        }
        for_each_node!(declare_node);
    };
}
