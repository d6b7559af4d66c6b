//! A request with 25 scoped objects: 24 widgets, and the account that they share.

use std::sync::Arc;

use container::{Container, Injectable};

use super::request::RequestId;

/// Calls `$expand!` with the field name and the type name of every widget.
macro_rules! with_widgets {
    ($expand:ident) => {
        $expand! {
            a WidgetA, b WidgetB, c WidgetC, d WidgetD, e WidgetE, f WidgetF, g WidgetG, h WidgetH,
            i WidgetI, j WidgetJ, k WidgetK, l WidgetL, m WidgetM, n WidgetN, o WidgetO, p WidgetP,
            q WidgetQ, r WidgetR, s WidgetS, t WidgetT, u WidgetU, v WidgetV, w WidgetW, x WidgetX
        }
    };
}
#[cfg(feature = "peers")]
pub(crate) use with_widgets;

#[derive(Injectable)]
#[injectable(scoped)]
pub struct Account {
    pub id: Arc<RequestId>,
}

macro_rules! declare {
    ($($field:ident $widget:ident),*) => {
        $(
            #[derive(Injectable)]
            #[injectable(scoped)]
            pub struct $widget {
                pub account: Arc<Account>,
            }
        )*

        #[derive(Injectable)]
        pub struct Dashboard {
            $(pub $field: Arc<$widget>),*
        }
        crate::checks::widgets::shows_widgets!($($field)*);

        #[inline]
        pub fn by_hand(id: u64) -> Arc<Dashboard> {
            let account = Arc::new(Account { id: Arc::new(RequestId(id)) });
            Arc::new(Dashboard { $($field: Arc::new($widget { account: account.clone() })),* })
        }
    };
}
with_widgets!(declare);

pub fn root() -> Container {
    Container::builder().input::<RequestId>().scan(module_path!()).build().unwrap()
}
