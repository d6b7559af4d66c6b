//! The description of a supplier.

use super::entry::Entry;
use super::info::RegistrationInfo;
use crate::inject::Supplier;

impl<K: ?Sized> Supplier<K> {
    /// What can be said of its registration: the implementation, lifetime, priority and position.
    pub fn info(&self) -> RegistrationInfo {
        match self.origin.upgrade() {
            Ok(scope) => Entry::of(&scope, &self.binding).describe(),
            Err(_gone) => {
                let kinds = self.recipe.supplies.iter().map(|supply| supply.kind).collect();
                RegistrationInfo::new(&self.recipe, self.binding.level, kinds)
            }
        }
    }
}
