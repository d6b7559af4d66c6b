//! The outbox, the readiness route and the stop.

use std::io;
use std::sync::{Arc, Barrier};

use example_shop::{Mail, Mailer, MemoryMailer, Payments};
use tokio::net::TcpStream;

use crate::in_process::Shop;
use crate::{Client, eventually};

mockall::mock! {
    Post {}

    impl Mailer for Post {
        fn send(&self, mail: &Mail) -> io::Result<()>;
    }
}

#[tokio::test]
async fn each_order_that_is_kept_is_confirmed_by_its_tenant() {
    let (shop, mut north) = Shop::start(|shop| shop).await;
    let mailer = shop.running.current().get::<MemoryMailer>().unwrap();
    assert_eq!(north.order("mary", "teapot").await.0, 201);
    assert_eq!(north.order("mary", "teapot").await.0, 409);
    assert_eq!(Client::connect(shop.address, "south").await.order("marie", "teapot").await.0, 201);
    eventually("both are sent", async || mailer.sent().len() >= 2).await;
    shop.stop().await;

    let line = |mail: &Mail| format!("{} {} {} {}", mail.id, mail.from, mail.to, mail.text);
    let mut sent: Vec<String> = mailer.sent().iter().map(line).collect();
    sent.sort();
    assert_eq!(
        sent,
        [
            "north-1 shop@example.com mary@example.com Order 1: teapot",
            "south-1 south@example.com marie@example.com Order 1: teapot"
        ]
    );
}

#[tokio::test]
async fn a_mail_that_fails_is_sent_again() {
    let (mut post, mut sequence) = (MockPost::new(), mockall::Sequence::new());
    post.expect_send().once().in_sequence(&mut sequence).returning(|_| Err(io::Error::other("busy")));
    post.expect_send().once().in_sequence(&mut sequence).returning(|_| Ok(()));
    let post = Arc::new(post);

    let (shop, mut client) = Shop::start(|shop| shop.replace::<dyn Mailer>(post.clone())).await;
    assert_eq!(client.order("mary", "tea").await.0, 201);
    let unsent = async || sqlx::query("SELECT * FROM outbox").fetch_all(&shop.north).await.unwrap().len();
    eventually("the outbox is empty", async || unsent().await == 0).await;
    shop.stop().await;
    Arc::into_inner(post).expect("nothing else holds the mock after the stop").checkpoint();
}

#[tokio::test]
async fn readiness_lists_named_and_unnamed_checks() {
    let (shop, mut client) = Shop::start(|shop| shop).await;
    assert_eq!(client.get("/ready").await, (200, "HostCheck: ok\ndatabases: ok\noutbox: ok\n".into()));
    shop.run("DROP TABLE outbox").await;
    assert_eq!(client.get("/ready").await, (503, "HostCheck: ok\ndatabases: ok\noutbox: failed\n".into()));
    shop.stop().await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn stopping_finishes_the_request_under_way_and_then_closes_the_pool() {
    /// Meets the test once on arriving, and again to be let go.
    struct Slow(Arc<Barrier>);

    impl Payments for Slow {
        fn charge(&self, _customer: &str, _item: &str) -> bool {
            tokio::task::block_in_place(|| [self.0.wait(), self.0.wait()]);
            true
        }
    }

    let barrier = Arc::new(Barrier::new(2));
    let slow = Arc::new(Slow(Arc::clone(&barrier)));
    let (shop, mut client) = Shop::start(|shop| shop.replace::<dyn Payments>(slow)).await;
    let order = tokio::spawn(async move { client.order("mary", "tea").await });
    barrier.wait();
    shop.running.handle().request_stop();
    eventually("the port is closed", async || TcpStream::connect(shop.address).await.is_err()).await;
    let closed_early = shop.north.is_closed();
    barrier.wait();

    assert_eq!(order.await.unwrap(), (201, "order 1\n".into()));
    shop.running.wait().await.unwrap();
    assert_eq!((closed_early, shop.north.is_closed()), (false, true));
}
