use di::{Injectable, ServiceCollection, ServiceProvider as App, injectable};

declare_types!(#[injectable]);

fn start() -> App {
    let mut services = ServiceCollection::new();
    services.add(Config::singleton()).add(Node1::singleton());
    macro_rules! register {
        ($Node:ident, $Parent:ident) => {
            services.add($Node::singleton())
        };
    }
    for_each_node!(register);
    services.build_provider().unwrap()
}

fn probe(app: &App) -> (Arc<Last>, Arc<AboveLast>) {
    (app.get_required(), app.get_required())
}

fn more_cases() -> Vec<Case> {
    vec![child_case(App::create_scope)]
}
