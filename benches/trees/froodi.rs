// froodi-auto collects the constructors. One typed registry of this size does not compile.

use froodi::{Container as App, Inject, InstantiatorResult, registry};
use froodi_auto::{AutoRegistries, injectable};

declare_types!();

#[injectable]
impl Node1 {
    #[provide(Level::Root)]
    fn new(Inject(config): Inject<Config>) -> InstantiatorResult<Self> {
        Ok(Self { config })
    }
}

macro_rules! constructor {
    ($Node:ident, $Parent:ident) => {
        #[injectable]
        impl $Node {
            #[provide(Level::Root)]
            fn new(
                Inject(config): Inject<Config>,
                Inject(parent): Inject<$Parent>,
            ) -> InstantiatorResult<Self> {
                Ok(Self { config, parent })
            }
        }
    };
}
for_each_node!(constructor);

fn start() -> App {
    let by_hand = registry! { provide(Level::Root, || Ok(Config)) };
    App::new(by_hand.into_registry().provide_auto_registries())
}

fn probe(app: &App) -> (Arc<Last>, Arc<AboveLast>) {
    (app.get().unwrap(), app.get().unwrap())
}

fn more_cases() -> Vec<Case> {
    vec![child_case(|root| root.clone().enter_build().unwrap())]
}
