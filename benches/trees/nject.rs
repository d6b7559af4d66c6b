// nject has no singleton scope: the application keeps each object, and lends it to the next.

use nject::{injectable, provider};

struct Config;

struct Node1 {
    config: Arc<Config>,
}

#[provider]
#[provide(Arc<Config>, Arc::clone(self.config))]
#[provide(Lent<P>, Lent(Arc::clone(self.parent)))]
struct Parts<'a, P> {
    config: &'a Arc<Config>,
    parent: &'a Arc<P>,
}

struct Lent<P>(Arc<P>);

macro_rules! injectable_node {
    ($Node:ident, $Parent:ident) => {
        #[injectable]
        struct $Node {
            config: Arc<Config>,
            #[inject(|lent: Lent<$Parent>| lent.0)]
            parent: Arc<$Parent>,
        }
    };
}
for_each_node!(injectable_node);

macro_rules! make_node {
    ($Node:ident, $config:ident, $parent:ident) => {
        Parts::provide(&Parts {
            config: &$config,
            parent: &$parent,
        })
    };
}
