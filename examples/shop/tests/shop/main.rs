//! The shop, over HTTP on loopback.

mod in_process;
mod ordering;
mod program;
mod reloading;
mod services;
#[cfg(unix)]
mod signals;
mod wiring;

use std::net::SocketAddr;
use std::time::{Duration, Instant};

use axum::body::Body;
use http_body_util::BodyExt;
use hyper::Request;
use hyper::client::conn::http1;
use hyper_util::rt::TokioIo;
use tokio::net::TcpStream;

const SHIPPED: &str = include_str!("../../settings.toml");

/// Waits, for 30 seconds at most, until `holds` says so.
async fn eventually(what: &str, mut holds: impl AsyncFnMut() -> bool) {
    let deadline = Instant::now() + Duration::from_secs(30);
    while !holds().await {
        assert!(Instant::now() < deadline, "still waiting until {what}");
        tokio::time::sleep(Duration::from_millis(5)).await;
    }
}

/// One connection to one tenant.
struct Client {
    sender: http1::SendRequest<Body>,
    tenant: &'static str,
}

impl Client {
    async fn connect(address: SocketAddr, tenant: &'static str) -> Self {
        let stream = TokioIo::new(TcpStream::connect(address).await.unwrap());
        let (sender, connection) = http1::handshake(stream).await.unwrap();
        tokio::spawn(connection);
        Self { sender, tenant }
    }

    /// An error if the connection ends first.
    async fn try_call(&mut self, method: &str, path: &str) -> hyper::Result<(u16, String)> {
        let request = Request::builder().method(method).uri(path).header("host", "localhost");
        self.sender.ready().await?;
        let response = self.sender.send_request(request.body(Body::empty()).unwrap()).await?;
        let status = response.status().as_u16();
        Ok((status, String::from_utf8(response.collect().await?.to_bytes().into()).unwrap()))
    }

    async fn get(&mut self, path: &str) -> (u16, String) {
        self.try_call("GET", path).await.unwrap()
    }

    async fn page(&mut self, customer: &str) -> String {
        let (status, page) = self.get(&format!("/{}/customers/{customer}", self.tenant)).await;
        assert_eq!(status, 200, "{page}");
        page
    }

    async fn assert_greets(&mut self, greeting: &str) {
        let page = self.page("mary").await;
        assert!(page.starts_with(&format!("<h1>{greeting}, Mary</h1>")), "{page}");
    }

    async fn try_order(&mut self, customer: &str, item: &str) -> hyper::Result<(u16, String)> {
        self.try_call("POST", &format!("/{}/customers/{customer}/orders/{item}", self.tenant)).await
    }

    async fn order(&mut self, customer: &str, item: &str) -> (u16, String) {
        self.try_order(customer, item).await.unwrap()
    }
}

/// The number in the confirmation of an order.
fn order_number(text: &str) -> i64 {
    text.strip_prefix("order ").unwrap().trim().parse().unwrap()
}
