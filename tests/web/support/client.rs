//! hyper's client, on one connection.

use std::net::SocketAddr;

use axum::body::Body;
use http_body_util::BodyExt;
use hyper::body::Incoming;
use hyper::client::conn::{http1, http2};
use hyper::{HeaderMap, Request, Response};
use hyper_util::rt::{TokioExecutor, TokioIo};
use tokio::net::TcpStream;
use tokio::task::JoinHandle;

/// Dropping it cuts the connection.
pub struct Client {
    sender: Sender,
    connection: Option<JoinHandle<hyper::Result<()>>>,
}

enum Sender {
    Http1(http1::SendRequest<Body>),
    Http2(http2::SendRequest<Body>),
}

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    pub headers: HeaderMap,
    pub text: String,
}

impl Answer {
    /// Checks that the client learns that the server failed, and nothing else.
    #[track_caller]
    pub fn assert_bare_500(&self) {
        assert_eq!((self.status, self.text.as_str()), (500, ""));
        let is_plain = |name| matches!(name, "date" | "content-length" | "content-type");
        assert!(self.headers.keys().all(|name| is_plain(name.as_str())), "{:?}", self.headers);
    }
}

async fn connect(address: SocketAddr) -> TokioIo<TcpStream> {
    let stream = TcpStream::connect(address).await.unwrap();
    stream.set_nodelay(true).unwrap();
    TokioIo::new(stream)
}

impl Client {
    pub async fn http1(address: SocketAddr) -> Self {
        let (sender, connection) = http1::handshake(connect(address).await).await.unwrap();
        Self { sender: Sender::Http1(sender), connection: Some(tokio::spawn(connection)) }
    }

    pub async fn http2(address: SocketAddr) -> Self {
        let (sender, connection) =
            http2::handshake(TokioExecutor::new(), connect(address).await).await.unwrap();
        Self { sender: Sender::Http2(sender), connection: Some(tokio::spawn(connection)) }
    }

    /// Another client on this HTTP/2 connection.
    pub fn share(&self) -> Self {
        let Sender::Http2(sender) = &self.sender else { panic!("HTTP/1 has one request at a time") };
        Self { sender: Sender::Http2(sender.clone()), connection: None }
    }

    /// Sends a request, and waits only for the head of the response.
    pub async fn send(&mut self, mut request: Request<Body>) -> hyper::Result<Response<Incoming>> {
        match &mut self.sender {
            Sender::Http1(sender) => {
                request.headers_mut().insert("host", "localhost".parse().unwrap());
                sender.ready().await?;
                sender.send_request(request).await
            }
            Sender::Http2(sender) => {
                *request.uri_mut() = format!("http://localhost{}", request.uri()).parse().unwrap();
                sender.send_request(request).await
            }
        }
    }

    pub async fn begin(&mut self, path: &str) -> hyper::Result<Response<Incoming>> {
        self.send(Request::get(path).body(Body::empty()).unwrap()).await
    }

    pub async fn call(&mut self, method: &str, path: &str, text: &'static str) -> hyper::Result<Answer> {
        let request = Request::builder().method(method).uri(path).body(Body::from(text)).unwrap();
        let (head, body) = self.send(request).await?.into_parts();
        let text = String::from_utf8(body.collect().await?.to_bytes().into()).unwrap();
        Ok(Answer { status: head.status.as_u16(), headers: head.headers, text })
    }

    pub async fn get(&mut self, path: &str) -> hyper::Result<Answer> {
        self.call("GET", path, "").await
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.connection.iter().for_each(JoinHandle::abort);
    }
}
