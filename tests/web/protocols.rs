//! WebSocket upgrades and HTTP/2.

use container::Outcome::{Dropped, Failure, Success};
use futures_util::StreamExt;
use tokio::net::TcpStream;
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::Error;

use crate::support::services::Event;
use crate::support::{Client, Framework, Site};

on_both! {
    an_upgrade_closes_the_child_and_keeps_what_was_extracted,
    a_failed_commit_refuses_the_upgrade,
}

async fn upgrade(site: &Site) -> Result<WebSocketStream<TcpStream>, Error> {
    let stream = TcpStream::connect(site.address).await.unwrap();
    Ok(tokio_tungstenite::client_async("ws://localhost/socket", stream).await?.0)
}

async fn an_upgrade_closes_the_child_and_keeps_what_was_extracted(framework: Framework) {
    let site = Site::start(framework).await;
    let mut socket = upgrade(&site).await.unwrap();
    assert_eq!(site.ledger.outcomes(), [Success]);
    assert_eq!(socket.next().await.unwrap().unwrap().to_text().unwrap(), "Hello! Err(Closed)");
}

async fn a_failed_commit_refuses_the_upgrade(framework: Framework) {
    let site = Site::start(framework).await;
    site.ledger.break_hooks();
    assert!(matches!(upgrade(&site).await, Err(Error::Http(response)) if response.status() == 500));
}

#[tokio::test]
async fn http2_bodies_end_as_they_do_in_http1() {
    let site = Site::start(Framework::Axum).await;
    let mut client = Client::http2(site.address).await;
    assert_eq!(client.get("/write/200").await.unwrap().text, "written");
    assert_eq!(client.get("/stream/whole").await.unwrap().text, "123");
    assert_eq!(client.get("/sized/whole").await.unwrap().text, "123");
    assert_eq!(client.call("HEAD", "/stream/never", "").await.unwrap().status, 200);
    assert!(client.get("/stream/error").await.is_err());
    assert!(client.get("/sized/error").await.is_err());
    assert_eq!(site.ledger.outcomes(), [Success, Success, Success, Success, Failure, Failure]);

    site.ledger.break_hooks();
    client.get("/write/200").await.unwrap().assert_bare_500();
    assert!(client.get("/stream/whole").await.is_err());
    assert!(client.get("/sized/whole").await.is_err());
}

#[tokio::test]
async fn a_reset_http2_stream_rolls_back_while_its_connection_lives() {
    let site = Site::start(Framework::Axum).await;
    let mut client = Client::http2(site.address).await;
    tokio::select! {
        answer = client.get("/hang") => panic!("answered: {answer:?}"),
        () = site.ledger.sees(Event::Waiting) => {}
    }
    assert_eq!(site.ledger.settled().await, [Dropped]);
    assert_eq!(client.get("/greet").await.unwrap().text, "Hello!");
}
