//! A small shop on axum and SQLite, with two tenants, that runs as a service.

mod checkout;
mod customers;
mod database;
mod mail;
mod outbox;
mod pages;
mod readiness;
mod routes;
mod server;
mod settings;
mod stock;
mod tenants;

use config::Config;
use container::{Builder, Container};
use sqlx::SqlitePool;

pub use checkout::Payments;
pub use database::Databases;
pub use mail::{Mail, Mailer, MemoryMailer};
pub use server::Server;
pub use settings::SettingsFile;

/// The shop with its add-on. The caller picks a profile, and a test adds its fakes.
pub fn builder(settings: Config) -> Builder {
    Container::builder()
        .config(settings)
        .scan(module_path!())
        .setup(example_shop_wholesale::setup)
        // Each tenant's child supplies its own.
        .input::<SqlitePool>()
}
