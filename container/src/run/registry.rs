//! Lets messages read a container's registrations without knowing of containers.

use std::sync::Arc;

use super::scope::Scope;
use crate::base::TypeKey;
use crate::plan::{Layer, Registry};

impl Registry for Arc<Scope> {
    fn instance_kinds(&self) -> impl Iterator<Item = TypeKey> {
        self.ancestry().flat_map(|scope| &scope.instances).map(|instance| instance.supply.kind)
    }

    fn layer_at(&self, level: u32) -> &Layer {
        self.at(level).layer()
    }
}
