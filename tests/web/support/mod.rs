//! One application, served by either framework.

mod actix_app;
mod axum_app;
mod client;
pub mod handlers;
pub mod log;
pub mod services;
pub mod tenants;

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use container::{Container, Live};

pub use self::client::{Answer, Client};
use self::services::Ledger;

#[derive(Clone, Copy)]
pub enum Framework {
    Axum,
    Actix,
}

/// A running server. It ends with the test's runtime.
pub struct Site {
    pub address: SocketAddr,
    pub ledger: Arc<Ledger>,
    pub live: Live,
    actix: Option<actix_web::dev::ServerHandle>,
}

impl Site {
    pub async fn start(framework: Framework) -> Self {
        let (app, ledger) = application();
        let live = Live::new(app);
        let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        listener.set_nonblocking(true).unwrap();
        let address = listener.local_addr().unwrap();
        let mut actix = None;
        match framework {
            Framework::Axum => axum_app::serve(listener, &live),
            Framework::Actix => actix = Some(actix_app::serve(listener, live.clone())),
        }
        Self { address, ledger, live, actix }
    }

    pub async fn client(&self) -> Client {
        Client::http1(self.address).await
    }

    /// One whole request, on a connection of its own.
    pub async fn get(&self, path: &str) -> Answer {
        self.client().await.get(path).await.unwrap()
    }
}

impl Drop for Site {
    fn drop(&mut self) {
        if let Some(server) = &self.actix {
            drop(server.stop(false));
        }
    }
}

/// It has no spawner, so hooks that outlast a request are the layer's to finish.
pub fn application() -> (Container, Arc<Ledger>) {
    log::capture();
    let ledger = Arc::new(Ledger::new());
    let app = Container::builder().scan("web::support").instance_as(Arc::clone(&ledger));
    (app.instance(services::Generation(0)).build().unwrap(), ledger)
}

/// Waits for something that another task will bring about.
pub async fn eventually(what: &str, holds: impl Fn() -> bool) {
    let waiting = async {
        while !holds() {
            tokio::time::sleep(Duration::from_millis(2)).await;
        }
    };
    assert!(tokio::time::timeout(Duration::from_secs(30), waiting).await.is_ok(), "never happened: {what}");
}
