//! The shop, over HTTP on loopback.

mod ordering;
mod program;
mod settings_file;

use std::net::SocketAddr;

use axum::body::Body;
use http_body_util::BodyExt;
use hyper::Request;
use hyper::client::conn::http1;
use hyper_util::rt::TokioIo;
use tokio::net::TcpStream;

struct Client(http1::SendRequest<Body>);

impl Client {
    async fn connect(address: SocketAddr) -> Self {
        let stream = TokioIo::new(TcpStream::connect(address).await.unwrap());
        let (sender, connection) = http1::handshake(stream).await.unwrap();
        tokio::spawn(connection);
        Self(sender)
    }

    async fn call(&mut self, method: &str, path: &str) -> (u16, String) {
        let request = Request::builder().method(method).uri(path).header("host", "localhost");
        self.0.ready().await.unwrap();
        let response = self.0.send_request(request.body(Body::empty()).unwrap()).await.unwrap();
        let status = response.status().as_u16();
        (status, String::from_utf8(response.collect().await.unwrap().to_bytes().into()).unwrap())
    }

    async fn page(&mut self, customer: &str) -> String {
        let (status, page) = self.call("GET", &format!("/customers/{customer}")).await;
        assert_eq!(status, 200, "{page}");
        page
    }

    async fn order(&mut self, customer: &str, item: &str) -> (u16, String) {
        self.call("POST", &format!("/customers/{customer}/orders/{item}")).await
    }
}
