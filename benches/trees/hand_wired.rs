// With nothing to register or check, starting is making every object.

declare_types!();

macro_rules! make_node {
    ($Node:ident, $config:ident, $parent:ident) => {
        $Node {
            config: $config.clone(),
            parent: $parent.clone(),
        }
    };
}
