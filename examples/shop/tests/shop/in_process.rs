//! The shop in this process, where a test can swap a service for a fake.

use std::net::SocketAddr;

use config::Config;
use container::host::{Host, Running};
use container::settings::Sources;
use container::{Builder, Lint};
use example_shop::{Databases, Server};
use sqlx::SqlitePool;

use crate::Client;

/// The shipped settings, with databases in memory, any free port, and then `changes`.
pub fn settings(changes: &[(&'static str, &str)]) -> Config {
    let for_tests = [
        ("SHOP__ADDRESS", "127.0.0.1:0"),
        ("SHOP__DATABASES__NORTH", "sqlite::memory:"),
        ("SHOP__DATABASES__SOUTH", "sqlite::memory:"),
        ("SHOP__OUTBOX__POLL_MS", "20"),
    ];
    let file = concat!(env!("CARGO_MANIFEST_DIR"), "/settings.toml");
    Sources::new().file(file).env("SHOP").variables(for_tests.iter().chain(changes).copied()).load().unwrap()
}

pub struct Shop {
    pub running: Running,
    pub address: SocketAddr,
    pub north: SqlitePool,
}

impl Shop {
    /// With a client of the tenant `north`.
    pub async fn start(with_fakes: impl FnOnce(Builder) -> Builder) -> (Self, Client) {
        let builder = example_shop::builder(settings(&[])).profile("test").deny(Lint::All);
        let running = Host::new(with_fakes(builder).build().unwrap()).start().await.unwrap();
        let address = running.current().get::<Server>().unwrap().address;
        let north = running.current().get::<Databases>().unwrap().0["north"].clone();
        (Self { running, address, north }, Client::connect(address, "north").await)
    }

    pub async fn reload(&self, changes: &[(&'static str, &str)]) -> container::Result<()> {
        let settings = settings(changes);
        self.running.reload(|next| next.config(settings)).await
    }

    pub async fn stop(self) {
        self.running.stop().await.unwrap();
    }

    pub async fn run(&self, sql: &'static str) {
        sqlx::raw_sql(sql).execute(&self.north).await.unwrap();
    }

    /// The number of orders, and the units of tea in stock.
    pub async fn books(&self) -> (i64, i64) {
        let sql = "SELECT (SELECT count(*) FROM orders), units FROM stock WHERE item = 'tea'";
        sqlx::query_as(sql).fetch_one(&self.north).await.unwrap()
    }
}
