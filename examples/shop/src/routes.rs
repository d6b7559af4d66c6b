//! The handlers. `build` checks their `Inject` parameters.

use axum::Router;
use axum::extract::Path;
use axum::http::StatusCode;
use axum::response::Html;
use axum::routing::{get, post};
use container::axum::{ContainerLayer, Inject};
use container::{Error, Live, Result, injectable};
use example_shop_model::View;

use crate::checkout::{Checkout, Sale};
use crate::customers;

const INDEX: &str = "\
GET  /customers/mary                a regular customer
GET  /customers/marie               a French one
GET  /customers/acme                a wholesaler, from the add-on
POST /customers/mary/orders/tea     an order
POST /customers/mary/orders/teapot  there is only one
";

pub fn router(shop: Live) -> Router {
    Router::new()
        .route("/customers/{customer}", get(page))
        .route("/customers/{customer}/orders/{item}", post(order))
        .route_layer(ContainerLayer::new(shop).with_child_async(customers::load))
        .route("/", get(INDEX))
}

#[injectable(handler)]
async fn page(Inject(view): Inject<dyn View>, Inject(checkout): Inject<Checkout>) -> Result<Html<String>> {
    Ok(Html(view.render(&checkout.orders().await.map_err(Error::other)?)))
}

#[injectable(handler)]
async fn order(
    Path((_customer, item)): Path<(String, String)>,
    Inject(checkout): Inject<Checkout>,
) -> Result<(StatusCode, String)> {
    Ok(match checkout.order(&item).await.map_err(Error::other)? {
        Sale::Made { number } => (StatusCode::CREATED, format!("order {number}\n")),
        Sale::NoSuchItem => (StatusCode::NOT_FOUND, "no such item\n".into()),
        Sale::SoldOut => (StatusCode::CONFLICT, "sold out\n".into()),
        Sale::Declined => (StatusCode::PAYMENT_REQUIRED, "payment declined\n".into()),
    })
}
