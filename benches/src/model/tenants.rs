//! The request, with an audit that has one variant for each of ten types of context.

use std::sync::Arc;

use container::{Container, Context, Injectable};

use super::request::{self, Config, Repo, Session};
use crate::checks::{self, Handles, Reached, address};

pub trait Tenant: Context {
    /// How hand-wired code selects the variant.
    fn audit(&self, session: Arc<Session>, config: Arc<Config>) -> Arc<dyn TenantAudit>;
}

pub trait TenantAudit: Send + Sync {
    fn variant(&self) -> usize;
    fn parts(&self) -> (&Session, &Config);
}

macro_rules! variants {
    ($($number:literal $tenant:ident $audit:ident),*) => {
        /// Makes a context of each type.
        pub const NEW_TENANT: [fn() -> Arc<dyn Tenant>; 10] =
            [$(|| Arc::new($tenant { _payload: 0 })),*];

        $(
            #[derive(Context)]
            #[context(is = dyn Tenant)]
            struct $tenant {
                _payload: u64,
            }

            impl Tenant for $tenant {
                fn audit(
                    &self,
                    session: Arc<Session>,
                    config: Arc<Config>,
                ) -> Arc<dyn TenantAudit> {
                    Arc::new($audit { session, config })
                }
            }

            #[derive(Injectable)]
            #[injectable(scoped, kind = dyn TenantAudit, context = $tenant)]
            struct $audit {
                session: Arc<Session>,
                config: Arc<Config>,
            }

            impl TenantAudit for $audit {
                fn variant(&self) -> usize {
                    $number
                }

                fn parts(&self) -> (&Session, &Config) {
                    (&self.session, &self.config)
                }
            }
        )*
    };
}
variants!(
    0 Tenant0 Audit0, 1 Tenant1 Audit1, 2 Tenant2 Audit2, 3 Tenant3 Audit3, 4 Tenant4 Audit4,
    5 Tenant5 Audit5, 6 Tenant6 Audit6, 7 Tenant7 Audit7, 8 Tenant8 Audit8, 9 Tenant9 Audit9
);

#[derive(Injectable)]
pub struct TenantHandler {
    pub repo: Arc<Repo>,
    pub audit: Arc<dyn TenantAudit>,
}

impl Handles for TenantHandler {
    fn reached(&self) -> Reached {
        let (session, config) = self.audit.parts();
        Reached {
            id: session.id.number(),
            pool: address(&*session.pool),
            sessions: [address(&*self.repo.session), address(session)],
            configs: [address(&*self.repo.config), address(config)],
        }
    }
}

/// Requests go through the ten types in turn.
#[inline]
pub fn turn(id: u64) -> usize {
    id as usize % NEW_TENANT.len()
}

pub fn one_of_each() -> [Arc<dyn Tenant>; 10] {
    NEW_TENANT.map(|new| new())
}

pub fn own_variant(first: &TenantHandler, second: &TenantHandler) {
    checks::own_request(first, second);
    assert_eq!((first.audit.variant(), second.audit.variant()), (1, 2));
}

pub fn root() -> Container {
    request::wiring().scan(module_path!()).build().unwrap()
}
