// An application that keeps each object in a field. The contender supplies `make_node!`.

macro_rules! app {
    ($first:ident $last:ident $above:ident; $($node:ident: $Node:ident, $parent:ident;)*) => {
        struct App {
            $first: Arc<Node1>,
            $($node: Arc<$Node>,)*
        }

        fn start() -> App {
            let config = Arc::new(Config);
            let $first = Arc::new(Node1 { config: config.clone() });
            $(let $node: Arc<$Node> = Arc::new(make_node!($Node, config, $parent));)*
            App { $first, $($node),* }
        }

        fn probe(app: &App) -> (Arc<Last>, Arc<AboveLast>) {
            (app.$last.clone(), app.$above.clone())
        }
    };
}
with_all_nodes!(app);

fn more_cases() -> Vec<Case> {
    Vec::new()
}
