//! What the routes have in common.

use std::convert::Infallible;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;

use axum::extract::FromRequestParts;
use axum::http::HeaderMap;
use axum::http::request::Parts;
use container::{Context, injectable};

/// The state of the routes that are wired by hand.
pub struct Services {
    pub greeter: Arc<dyn Greeter>,
    pub commits: Arc<Commits>,
}

/// Counts the commits, so that a route that skips its work is caught.
pub struct Commits(pub AtomicU64);

pub trait Greeter: Send + Sync {
    fn greet(&self, name: &str) -> String;
}

#[injectable(kind = dyn Greeter, singleton)]
pub struct PlainGreeter;

impl Greeter for PlainGreeter {
    fn greet(&self, name: &str) -> String {
        format!("Hello, {name}")
    }
}

#[derive(Context)]
pub struct Customer(pub String);

impl Customer {
    pub fn of(headers: &HeaderMap) -> Self {
        Self(headers.get("customer").and_then(|name| name.to_str().ok()).unwrap_or_default().to_owned())
    }
}

impl<S: Sync> FromRequestParts<S> for Customer {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, Infallible> {
        Ok(Self::of(&parts.headers))
    }
}
