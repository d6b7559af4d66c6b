// shaku is checked by the compiler, and makes every object as it starts. The tree is split into
// small modules, because one large module exhausts the compiler's memory.

use shaku::{Component, HasComponent, Module, ModuleBuildContext, module};

declare_types!();

// The derive binds trait objects only. This is the same impl for a plain struct.
macro_rules! component {
    ($name:ident $(, $field:ident: $part:ident)*) => {
        impl<M: Module $(+ HasComponent<$part>)*> Component<M> for $name {
            type Interface = Self;
            type Parameters = ();

            fn build(_context: &mut ModuleBuildContext<M>, (): ()) -> Box<Self> {
                Box::new(Self { $($field: M::build_component(_context)),* })
            }
        }
    };
}
component!(Config);
component!(Node1, config: Config);

macro_rules! node_component {
    ($Node:ident, $Parent:ident) => {
        component!($Node, config: Config, parent: $Parent);
    };
}
for_each_node!(node_component);

macro_rules! modules {
    ($first:ident: $First:ident [$($Top:ident)*]; $last:ident $above:ident;
     $($name:ident: $Name:ident [$($Own:ident)*],
       $parent:ident: $Parent:ident [$($Imported:ident)*];)*) => {
        module! { $First { components = [Config, $($Top),*], providers = [] } }
        $(module! {
            $Name {
                components = [$($Own),*],
                providers = [],
                use $Parent { components = [Config, $($Imported),*], providers = [] }
            }
        })*

        struct App {
            $first: Arc<$First>,
            $($name: Arc<$Name>,)*
        }

        fn start() -> App {
            let $first = Arc::new($First::builder().build());
            $(let $name = Arc::new($Name::builder($parent.clone()).build());)*
            App { $first, $($name),* }
        }

        fn probe(app: &App) -> (Arc<Last>, Arc<AboveLast>) {
            (app.$last.resolve(), app.$above.resolve())
        }
    };
}
with_all_modules!(modules);

fn more_cases() -> Vec<Case> {
    Vec::new()
}
