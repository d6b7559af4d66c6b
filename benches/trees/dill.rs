use dill::{Catalog as App, Singleton, component, scope};

declare_types! {
    #[component]
    #[scope(Singleton)]
}

fn start() -> App {
    let mut catalog = App::builder();
    catalog.add::<Config>().add::<Node1>();
    macro_rules! add {
        ($Node:ident, $Parent:ident) => {
            catalog.add::<$Node>()
        };
    }
    for_each_node!(add);
    catalog.validate().unwrap();
    catalog.build()
}

fn probe(app: &App) -> (Arc<Last>, Arc<AboveLast>) {
    (app.get_one().unwrap(), app.get_one().unwrap())
}

fn more_cases() -> Vec<Case> {
    vec![child_case(|root| root.builder_chained().build())]
}
