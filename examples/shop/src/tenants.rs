//! A tenant is a child of the shop, with its own settings and its own database.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, PoisonError};

use axum::http::StatusCode;
use axum::http::request::Parts;
use config::{Config, Value};
use container::axum::Rejection;
use container::{BoxError, Builder, Container, Result, WeakContainer, injectable};
use sqlx::SqlitePool;

use crate::database::Databases;

#[injectable(input)]
pub struct TenantName(pub String);

pub struct Tenant {
    pub name: String,
    settings: Config,
    pool: SqlitePool,
}

impl Tenant {
    /// Makes `child` this tenant's.
    pub fn describe(&self, child: Builder) -> Builder {
        child
            .config(self.settings.clone())
            .instance(self.pool.clone())
            .instance(TenantName(self.name.clone()))
    }
}

pub struct Tenants(pub Vec<Tenant>);

#[injectable(singleton)]
fn read_tenants(
    databases: Arc<Databases>,
    #[inject(param = "tenants", default)] mut tables: BTreeMap<String, BTreeMap<String, Value>>,
) -> Result<Tenants, BoxError> {
    let mut tenants = Vec::new();
    for (name, pool) in &databases.0 {
        // The name goes into URLs, file names and headers.
        if name.is_empty() || !name.chars().all(|it| it.is_ascii_alphanumeric() || it == '-') {
            return Err(format!("the tenant {name:?} needs a name of letters, digits and dashes").into());
        }
        let mut settings = Config::builder();
        for (key, value) in tables.remove(name).unwrap_or_default() {
            settings = settings.set_override(key, value)?;
        }
        tenants.push(Tenant { name: name.clone(), settings: settings.build()?, pool: pool.clone() });
    }
    match tables.keys().next() {
        Some(name) => Err(format!("the tenant {name:?} has settings, but no entry in `databases`").into()),
        None => Ok(Tenants(tenants)),
    }
}

struct TenantsAreValid;

/// Opens each tenant once, so that a mistake in its settings fails the start or the reload.
#[injectable(singleton)]
fn check_tenants(shop: WeakContainer, tenants: Arc<Tenants>) -> Result<TenantsAreValid> {
    for tenant in &tenants.0 {
        tenant.describe(shop.upgrade()?.child()).build()?;
    }
    Ok(TenantsAreValid)
}

/// The tenants' containers. The router keeps this, since it outlives reloads.
#[derive(Default)]
pub struct OpenTenants(Mutex<HashMap<String, Container>>);

impl OpenTenants {
    /// The container of the tenant that the URL starts with.
    pub fn pick(&self, parts: &Parts, shop: &Container) -> Result<Container, Rejection> {
        let name = parts.uri.path().split('/').nth(1).unwrap_or_default();
        let mut open = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(tenant) = open.get(name).filter(|tenant| tenant.is_child_of(shop)) {
            return Ok(tenant.clone());
        }
        // Children of a retired generation would keep it from closing.
        open.retain(|_, tenant| tenant.is_child_of(shop));
        let tenant = shop.get_ref::<Tenants>()?.0.iter().find(|tenant| tenant.name == name);
        let tenant = tenant.ok_or(StatusCode::NOT_FOUND)?.describe(shop.child()).build()?;
        open.insert(name.to_owned(), tenant.clone());
        Ok(tenant)
    }
}
