//! The row named in the URL becomes the context.

use std::sync::Arc;

use axum::RequestPartsExt;
use axum::extract::RawPathParams;
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::response::IntoResponse;
use container::axum::Rejection;
use container::{Builder, Container, Context, Error, injectable};
use example_shop_model::{Customer, CustomerType};
use sqlx::SqlitePool;

/// The key of the customer's row.
#[injectable(input)]
pub struct CustomerId(pub String);

/// Prepares the child of each request under `/{tenant}/customers/{customer}`.
pub async fn load(parts: &mut Parts, tenant: &Container, child: Builder) -> Result<Builder, Rejection> {
    let path = parts.extract::<RawPathParams>().await.map_err(IntoResponse::into_response)?;
    let (_, id) = path.iter().find(|(key, _)| *key == "customer").ok_or(StatusCode::NOT_FOUND)?;

    let pool = tenant.get_ref::<SqlitePool>()?;
    let query = sqlx::query_as("SELECT name, type FROM customers WHERE id = ?").bind(id);
    let row: Option<(String, String)> = query.fetch_optional(pool).await.map_err(Error::other)?;
    let (name, type_name) =
        row.ok_or_else(|| (StatusCode::NOT_FOUND, "no such customer\n").into_response())?;

    let customer = tenant.get_named::<dyn CustomerType>(&type_name)?.customer(name);
    Ok(child.instance(CustomerId(id.to_owned())).context(customer))
}

#[derive(Context)]
#[context(is = dyn Customer)]
struct Regular(String);

impl Customer for Regular {
    fn name(&self) -> &str {
        &self.0
    }
}

#[injectable(kind = dyn CustomerType, name = "regular", singleton)]
struct RegularType;

impl CustomerType for RegularType {
    fn customer(&self, name: String) -> Arc<dyn Customer> {
        Arc::new(Regular(name))
    }
}

#[derive(Context)]
#[context(is = dyn Customer)]
pub struct French(String);

impl Customer for French {
    fn name(&self) -> &str {
        &self.0
    }
}

#[injectable(kind = dyn CustomerType, name = "french", singleton)]
struct FrenchType;

impl CustomerType for FrenchType {
    fn customer(&self, name: String) -> Arc<dyn Customer> {
        Arc::new(French(name))
    }
}
