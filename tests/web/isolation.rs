//! Thousands of requests at once.

use std::sync::Arc;

use container::Outcome;
use tokio::task::JoinSet;

use crate::support::services::Generation;
use crate::support::{Client, Framework, Site, eventually};

/// Orders as `customer`, and gives the row that the server has promised to keep, if any.
async fn order(client: &mut Client, customer: usize) -> Option<String> {
    let status = if customer.is_multiple_of(3) { 409 } else { 201 };
    let answer = client.get(&format!("/customers/c{customer}/order/{status}")).await.unwrap();
    let row = format!("Bonjour c{customer}");
    assert_eq!((answer.status, answer.text), (status, format!("{row}, {row}")));
    (status == 201).then_some(row)
}

async fn assert_rows_are(site: &Site, requests: usize, promised: impl Iterator<Item = String>) {
    assert_eq!(site.ledger.settled().await.len(), requests);
    let mut promised: Vec<_> = promised.flat_map(|row| [row.clone(), row]).collect();
    let mut committed = site.ledger.rows.lock().unwrap().clone();
    promised.sort();
    committed.sort();
    assert_eq!(committed, promised);
}

async fn customers_keep_apart_while_the_container_reloads(framework: Framework) {
    const CONNECTIONS: usize = 100;
    const EACH: usize = 20;
    let site = Arc::new(Site::start(framework).await);
    let mut clients = JoinSet::new();
    for connection in 0..CONNECTIONS {
        let (site, mut client) = (Arc::clone(&site), site.client().await);
        clients.spawn(async move {
            let mut promised = Vec::new();
            for customer in connection * EACH..(connection + 1) * EACH {
                promised.extend(order(&mut client, customer).await);
            }
            site.live.reload(|next| next.instance(Generation(connection))).unwrap();
            promised
        });
    }
    assert_rows_are(&site, CONNECTIONS * EACH, clients.join_all().await.into_iter().flatten()).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 4)]
async fn customers_keep_apart_on_axum() {
    customers_keep_apart_while_the_container_reloads(Framework::Axum).await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn customers_keep_apart_on_actix() {
    customers_keep_apart_while_the_container_reloads(Framework::Actix).await;
}

/// HTTP/2 keeps that many requests in flight without as many sockets.
#[tokio::test(flavor = "multi_thread", worker_threads = 4)]
async fn two_thousand_open_transactions_keep_apart() {
    const CONNECTIONS: usize = 20;
    const EACH: usize = 100;
    let site = Site::start(Framework::Axum).await;
    site.ledger.paused.send_replace(true);
    let (mut connections, mut requests) = (Vec::new(), JoinSet::new());
    for connection in 0..CONNECTIONS {
        let client = Client::http2(site.address).await;
        for customer in connection * EACH..(connection + 1) * EACH {
            let mut client = client.share();
            requests.spawn(async move { order(&mut client, customer).await });
        }
        connections.push(client);
    }
    eventually("all are in their hooks", || site.ledger.events().len() == CONNECTIONS * EACH).await;
    assert_eq!(site.ledger.outcomes(), [] as [Outcome; 0]);
    site.ledger.paused.send_replace(false);
    assert_rows_are(&site, CONNECTIONS * EACH, requests.join_all().await.into_iter().flatten()).await;
}
