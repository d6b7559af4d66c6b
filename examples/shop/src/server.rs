//! The HTTP server, as a service.

use std::net::SocketAddr;

use container::host::{CancellationToken, Handle};
use container::{BoxError, injectable};
use tokio::net::TcpListener;
use tokio::sync::Mutex;

use crate::routes;

/// It reads only its address, so it serves on through a reload of anything else. It holds a
/// `Handle`, so it is the first to stop, and the requests under way still have all that they need.
pub struct Server {
    /// With the port that the system has picked, if the setting leaves that open.
    pub address: SocketAddr,
    listener: Mutex<Option<TcpListener>>,
    host: Handle,
}

#[injectable(singleton, run = Self::serve)]
impl Server {
    /// Binds here, so that a port which is in use fails the start or the reload.
    async fn new(#[inject(param = "address")] address: String, host: Handle) -> Result<Self, BoxError> {
        let listener = TcpListener::bind(address).await;
        let listener = listener.map_err(|error| format!("cannot listen on `address`: {error}"))?;
        Ok(Self { address: listener.local_addr()?, listener: Mutex::new(Some(listener)), host })
    }

    async fn serve(&self, stop: CancellationToken) -> Result<(), BoxError> {
        let listener = self.listener.lock().await.take().ok_or("the server has run before")?;
        eprintln!("listening on http://{}", self.address);
        let stopped = async move {
            stop.cancelled().await;
            eprintln!("finishing the requests under way");
        };
        Ok(axum::serve(listener, routes::router(&self.host)).with_graceful_shutdown(stopped).await?)
    }
}
