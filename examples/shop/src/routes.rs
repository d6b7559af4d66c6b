//! The handlers. `build` checks their `Inject` parameters.

use axum::Router;
use axum::extract::Path;
use axum::http::StatusCode;
use axum::response::Html;
use axum::routing::{get, post};
use container::axum::{ContainerLayer, Inject};
use container::host::Handle;
use container::{Error, Result, injectable};
use example_shop_model::View;

use crate::checkout::{Checkout, Sale};
use crate::customers;
use crate::readiness::Readiness;
use crate::tenants::OpenTenants;

const INDEX: &str = "\
GET  /north/customers/mary                a regular customer
GET  /north/customers/marie               a French one
GET  /north/customers/acme                a wholesaler, from the add-on
POST /north/customers/mary/orders/tea     an order
POST /north/customers/mary/orders/teapot  there is only one
GET  /south/customers/mary                another tenant, with its own settings and database
GET  /ready                               the readiness checks
";

/// Each request gets the generation that is current under `host` when it arrives.
pub fn router(host: &Handle) -> Router {
    let tenants = OpenTenants::default();
    let for_customers = ContainerLayer::new(host.clone())
        .with_parent(move |parts, shop| tenants.pick(parts, shop))
        .with_child_async(customers::load);
    Router::new()
        .route("/{tenant}/customers/{customer}", get(page))
        .route("/{tenant}/customers/{customer}/orders/{item}", post(order))
        .route_layer(for_customers)
        .route("/ready", get(ready).route_layer(ContainerLayer::new(host.clone())))
        .route("/", get(INDEX))
}

#[injectable(handler)]
async fn ready(Inject(readiness): Inject<Readiness>) -> (StatusCode, String) {
    match readiness.report().await {
        Ok(report) => (StatusCode::OK, report),
        Err(report) => (StatusCode::SERVICE_UNAVAILABLE, report),
    }
}

#[injectable(handler)]
async fn page(Inject(view): Inject<dyn View>, Inject(checkout): Inject<Checkout>) -> Result<Html<String>> {
    Ok(Html(view.render(&checkout.orders().await.map_err(Error::other)?)))
}

#[injectable(handler)]
async fn order(
    Path((_tenant, _customer, item)): Path<(String, String, String)>,
    Inject(checkout): Inject<Checkout>,
) -> Result<(StatusCode, String)> {
    Ok(match checkout.order(&item).await.map_err(Error::other)? {
        Sale::Made { number } => (StatusCode::CREATED, format!("order {number}\n")),
        Sale::NoSuchItem => (StatusCode::NOT_FOUND, "no such item\n".into()),
        Sale::SoldOut => (StatusCode::CONFLICT, "sold out\n".into()),
        Sale::Declined => (StatusCode::PAYMENT_REQUIRED, "payment declined\n".into()),
    })
}
