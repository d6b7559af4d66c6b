//! A small shop on axum and SQLite.

mod checkout;
mod customers;
mod database;
mod pages;
mod reload;
mod routes;
pub mod settings;

use config::Config;
use container::{BoxError, Builder, Container, Live};
use tokio::net::TcpListener;

pub use checkout::Payments;
pub use reload::SettingsWatcher;

/// The shop with its add-on. A test adds its fakes before it builds.
pub fn builder(settings: Config) -> Builder {
    Container::builder()
        .config(settings)
        .scan(module_path!())
        .setup(example_shop_wholesale::setup)
        // Closes the pool of a retired generation, after the last request that uses it.
        .spawner(|hooks| drop(tokio::spawn(hooks)))
}

/// Serves until `stop` is ready, lets the requests under way finish, then closes the container.
pub async fn serve(
    listener: TcpListener,
    shop: Live,
    stop: impl Future<Output = ()> + Send + 'static,
) -> Result<(), BoxError> {
    axum::serve(listener, routes::router(shop.clone())).with_graceful_shutdown(stop).await?;
    Ok(shop.current().close_async(container::Outcome::Success).await?)
}
