//! The web layers, on real servers on loopback.

/// Runs each `async fn(Framework)` as a test on axum, and as one on actix-web.
macro_rules! on_both {
    ($($test:ident),* $(,)?) => {$(
        mod $test {
            use crate::support::Framework;

            #[tokio::test]
            async fn on_axum() {
                super::$test(Framework::Axum).await;
            }

            #[tokio::test]
            async fn on_actix() {
                super::$test(Framework::Actix).await;
            }
        }
    )*};
}

mod advice;
mod checking;
mod children;
mod differential;
mod extracting;
mod grpc;
mod hosted;
mod isolation;
mod outcomes;
mod parents;
mod protocols;
mod reloading;
mod reports;
mod streams;
mod support;
mod tower_services;
