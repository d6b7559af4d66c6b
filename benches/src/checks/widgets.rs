//! The check of the request with 25 scoped objects.

use std::collections::HashSet;
use std::ops::Deref;

use super::Address;

pub trait ShowsWidgets {
    /// For each widget: its address, its account's address, and the request id in that account.
    fn widgets(&self) -> [(Address, Address, u64); 24];
}

/// Implements [`ShowsWidgets`] for the `Dashboard` that has these fields.
macro_rules! shows_widgets {
    ($($field:ident)*) => {
        impl $crate::checks::widgets::ShowsWidgets for Dashboard {
            fn widgets(&self) -> [($crate::checks::Address, $crate::checks::Address, u64); 24] {
                use $crate::checks::address;
                [$((address(&*self.$field), address(&*self.$field.account), self.$field.account.id.number())),*]
            }
        }
    };
}
pub(crate) use shows_widgets;

pub fn own_widgets<P: Deref<Target: ShowsWidgets>>(first: &P, second: &P) {
    let mut objects = HashSet::new();
    for (dashboard, request) in [(first, 1), (second, 2)] {
        for (widget, account, id) in dashboard.widgets() {
            assert_eq!(id, request, "each request has its id");
            objects.extend([widget, account]);
        }
    }
    assert_eq!(objects.len(), 50, "each request has 24 widgets and one account");
}
