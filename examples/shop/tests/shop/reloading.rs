//! The tenants, as their settings change.

use std::sync::Arc;

use container::host::CancellationToken;
use example_shop::Server;
use tokio::task::JoinSet;

use crate::in_process::Shop;
use crate::{Client, eventually};

#[tokio::test]
async fn tenants_have_their_own_settings_and_follow_a_reload() {
    let (shop, mut north) = Shop::start(|shop| shop).await;
    let mut south = Client::connect(shop.address, "south").await;
    assert_eq!(north.order("mary", "tea").await.0, 201);
    assert_eq!(south.page("mary").await, "<h1>Howdy, Mary</h1>\n<ul></ul>\n");

    shop.reload(&[("SHOP__GREETING", "Hi"), ("SHOP__TENANTS__SOUTH__GREETING", "Hey")]).await.unwrap();
    assert_eq!(north.page("mary").await, "<h1>Hi, Mary</h1>\n<ul><li>tea</li></ul>\n");
    south.assert_greets("Hey").await;
    shop.stop().await;
}

#[tokio::test]
async fn a_reload_adds_a_tenant_and_closes_the_old_pools() {
    let (shop, mut north) = Shop::start(|shop| shop).await;
    north.assert_greets("Hello").await;
    shop.reload(&[("SHOP__DATABASES__EAST", "sqlite::memory:")]).await.unwrap();
    Client::connect(shop.address, "east").await.assert_greets("Hello").await;
    eventually("the old pool is closed", async || shop.north.is_closed()).await;
    shop.stop().await;
}

#[tokio::test]
async fn a_mistake_in_a_tenants_settings_fails_the_reload() {
    let (shop, mut client) = Shop::start(|shop| shop).await;
    for (change, cause) in [
        (("SHOP__TENANTS__NORTH__GREETING__TEXT", "Hi"), "greeting"),
        (("SHOP__TENANTS__WEST__GREETING", "Hi"), "no entry in `databases`"),
        (("SHOP__OUTBOX__POLL_MS", "0"), "outbox.poll_ms"),
    ] {
        let message = shop.reload(&[change]).await.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
        client.assert_greets("Hello").await;
    }
    shop.stop().await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn reloads_under_load_fail_no_request_and_keep_the_server() {
    let (shop, mut client) = Shop::start(|shop| shop).await;
    let server = shop.running.current().get::<Server>().unwrap();
    let (done, mut clients) = (CancellationToken::new(), JoinSet::new());
    for tenant in ["north", "south"] {
        let (mut client, done) = (Client::connect(shop.address, tenant).await, done.clone());
        clients.spawn(async move {
            let mut pages = 0;
            while !done.is_cancelled() && pages < 100_000 {
                client.page("mary").await;
                pages += 1;
            }
            pages
        });
    }
    for round in 0..100 {
        let greeting = format!("Hello {round}");
        shop.reload(&[("SHOP__TENANTS__NORTH__GREETING", &greeting)]).await.unwrap();
        client.assert_greets(&greeting).await;
    }
    done.cancel();
    assert!(clients.join_all().await.iter().all(|&pages| pages > 0));
    assert!(Arc::ptr_eq(&server, &shop.running.current().get::<Server>().unwrap()));
    assert!(!shop.north.is_closed());
    shop.stop().await;
}
