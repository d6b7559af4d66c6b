//! Proof that each contender does the same work. A check gets the results of two runs.

pub mod fields;
pub mod services;
pub mod widgets;

use std::collections::HashSet;
use std::ops::Deref;
use std::ptr;

pub type Address = *const ();

pub fn address<T: ?Sized>(object: &T) -> Address {
    ptr::from_ref(object).cast()
}

pub fn same_object<P: Deref>(first: &P, second: &P) {
    same_address(&address(&**first), &address(&**second));
}

pub fn same_address(first: &Address, second: &Address) {
    assert_eq!(first, second, "a singleton is built once");
}

pub fn new_object<P: Deref>(first: &P, second: &P) {
    let (first, second) = (address(&**first), address(&**second));
    assert_ne!(first, second, "a transient is built each time");
}

/// One of the ten objects in a chain.
pub trait Link: Send + Sync {
    fn next_link(&self) -> Option<&dyn Link>;
}

/// Declares the first nine links with `$declare!(This, Next)`, and joins them to a `Link10`.
macro_rules! chain_of {
    ($declare:ident) => {
        $crate::checks::chain_of!($declare: Link1 Link2, Link2 Link3, Link3 Link4, Link4 Link5,
            Link5 Link6, Link6 Link7, Link7 Link8, Link8 Link9, Link9 Link10);

        impl $crate::checks::Link for Link10 {
            fn next_link(&self) -> Option<&dyn $crate::checks::Link> {
                None
            }
        }
    };
    ($declare:ident: $($this:ident $next:ident),*) => {$(
        $declare!($this, $next);

        impl $crate::checks::Link for $this {
            fn next_link(&self) -> Option<&dyn $crate::checks::Link> {
                Some(&*self.next)
            }
        }
    )*};
}
pub(crate) use chain_of;

pub fn new_chain<P: Deref<Target: Link + Sized>>(first: &P, second: &P) {
    let heads: [&dyn Link; 2] = [&**first, &**second];
    let links = heads.into_iter().flat_map(|head| std::iter::successors(Some(head), |link| link.next_link()));
    let objects: HashSet<Address> = links.map(address).collect();
    assert_eq!(objects.len(), 20, "each chain is ten new objects");
}

/// What a handler reaches. The pairs are by way of the repository, then of the audit.
pub struct Reached {
    pub id: u64,
    pub pool: Address,
    pub sessions: [Address; 2],
    pub configs: [Address; 2],
}

pub trait Handles {
    fn reached(&self) -> Reached;
}

/// Implements [`Handles`] for a handler whose parts have the usual field names.
macro_rules! handles {
    ($handler:ty) => {
        impl $crate::checks::Handles for $handler {
            fn reached(&self) -> $crate::checks::Reached {
                use $crate::checks::address;
                let Self { repo, audit } = self;
                $crate::checks::Reached {
                    id: repo.session.id.number(),
                    pool: address(&*repo.session.pool),
                    sessions: [address(&*repo.session), address(&*audit.session)],
                    configs: [address(&*repo.config), address(&*audit.config)],
                }
            }
        }
    };
}
pub(crate) use handles;

impl<H: Handles> Handles for std::sync::Arc<H> {
    fn reached(&self) -> Reached {
        H::reached(self)
    }
}

pub fn own_request<H: Handles>(first: &H, second: &H) {
    let (first, second) = (first.reached(), second.reached());
    assert_eq!((first.id, second.id), (1, 2), "each request has its id");
    assert_ne!(first.sessions, second.sessions, "and its own session");
    for Reached { sessions, configs, .. } in [&first, &second] {
        assert_eq!(sessions[0], sessions[1], "one session serves the request");
        assert_eq!(*configs, [first.configs[0]; 2], "there is one config");
    }
    assert_eq!(first.pool, second.pool, "there is one pool");
}
