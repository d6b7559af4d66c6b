//! The shop in this process, where a test can swap a service for a fake.

use std::net::SocketAddr;
use std::sync::{Arc, Barrier};

use container::{BoxError, Builder, Live};
use example_shop::{Payments, settings};
use sqlx::SqlitePool;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::oneshot;
use tokio::task::{JoinHandle, JoinSet};

use crate::Client;

struct Shop {
    address: SocketAddr,
    pool: Arc<SqlitePool>,
    stop: oneshot::Sender<()>,
    serving: JoinHandle<Result<(), BoxError>>,
}

impl Shop {
    async fn start(with_fakes: impl FnOnce(Builder) -> Builder) -> (Self, Client) {
        let settings = settings::parse(b"greeting = 'Hello'\ndatabase.url = 'sqlite::memory:'").unwrap();
        let app = with_fakes(example_shop::builder(settings)).strict().build().unwrap();
        let pool = app.get_async().await.unwrap();
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let address = listener.local_addr().unwrap();
        let (stop, stopped) = oneshot::channel();
        let serving =
            tokio::spawn(example_shop::serve(listener, Live::new(app), async { drop(stopped.await) }));
        (Self { address, pool, stop, serving }, Client::connect(address).await)
    }

    async fn stop(self) {
        self.stop.send(()).unwrap();
        self.serving.await.unwrap().unwrap();
    }

    async fn run(&self, sql: &'static str) {
        sqlx::raw_sql(sql).execute(&*self.pool).await.unwrap();
    }

    /// The number of orders, and the units of tea in stock.
    async fn books(&self) -> (i64, i64) {
        let sql = "SELECT (SELECT count(*) FROM orders), units FROM stock WHERE item = 'tea'";
        sqlx::query_as(sql).fetch_one(&*self.pool).await.unwrap()
    }
}

#[tokio::test]
async fn a_fake_stands_in_for_payments() {
    struct DeclineMary;

    impl Payments for DeclineMary {
        fn charge(&self, customer: &str, _item: &str) -> bool {
            customer != "mary"
        }
    }

    let (shop, mut client) =
        Shop::start(|shop| shop.instance_as::<dyn Payments>(Arc::new(DeclineMary))).await;
    assert_eq!(client.order("mary", "tea").await, (402, "payment declined\n".into()));
    assert_eq!(client.order("marie", "tea").await, (201, "order 1\n".into()));
    assert_eq!(shop.books().await, (1, 999));
    shop.stop().await;
}

#[tokio::test]
async fn the_customer_selects_the_greeter_and_the_view() {
    let (shop, mut client) = Shop::start(|shop| shop).await;
    for customer in ["marie", "acme", "acme"] {
        assert_eq!(client.order(customer, "tea").await.0, 201);
    }
    assert_eq!(client.page("mary").await, "<h1>Hello, Mary</h1>\n<ul></ul>\n");
    assert_eq!(client.page("marie").await, "<h1>Bonjour, Marie</h1>\n<ul><li>tea</li></ul>\n");
    assert_eq!(
        client.page("acme").await,
        "<h1>Trade account: Acme &amp; Sons</h1>\n<table><tr><td>tea</td><td>2</td></tr></table>\n"
    );
    shop.stop().await;
}

#[tokio::test]
async fn what_does_not_exist_is_a_404() {
    let (shop, mut client) = Shop::start(|shop| shop).await;
    for customer in ["nobody", "o'brien"] {
        assert_eq!(
            client.call("GET", &format!("/customers/{customer}")).await,
            (404, "no such customer\n".into())
        );
    }
    assert_eq!(client.order("mary", "kettle").await, (404, "no such item\n".into()));
    assert_eq!(client.call("GET", "/customers/%FF").await.0, 400);
    shop.stop().await;
}

#[tokio::test]
async fn text_from_the_database_stays_text() {
    let (shop, mut client) = Shop::start(|shop| shop).await;
    shop.run("INSERT INTO customers VALUES ('b', '<b>', 'regular'); INSERT INTO stock VALUES ('<i>', 2)")
        .await;
    for customer in ["b", "acme"] {
        assert_eq!(client.order(customer, "%3Ci%3E").await.0, 201);
    }
    assert_eq!(client.page("b").await, "<h1>Hello, &lt;b&gt;</h1>\n<ul><li>&lt;i&gt;</li></ul>\n");
    assert!(client.page("acme").await.contains("<td>&lt;i&gt;</td>"));
    shop.stop().await;
}

#[tokio::test]
async fn a_customer_type_with_no_add_on_is_a_bare_500() {
    let (shop, mut client) = Shop::start(|shop| shop).await;
    shop.run("INSERT INTO customers VALUES ('zed', 'Zed', 'royal')").await;
    assert_eq!(client.call("GET", "/customers/zed").await, (500, String::new()));
    shop.stop().await;
}

#[tokio::test]
async fn a_commit_that_sqlite_refuses_is_a_bare_500() {
    let (shop, mut client) = Shop::start(|shop| shop).await;
    // A deferred key is checked only by the commit.
    shop.run(
        "CREATE TABLE audit (customer REFERENCES customers DEFERRABLE INITIALLY DEFERRED);
         CREATE TRIGGER spoil AFTER INSERT ON orders WHEN new.customer = 'mary'
         BEGIN INSERT INTO audit VALUES ('nobody'); END",
    )
    .await;
    assert_eq!(client.order("mary", "tea").await, (500, String::new()));
    assert_eq!(client.order("marie", "tea").await.0, 201);
    assert_eq!(shop.books().await, (1, 999));
    shop.stop().await;
}

#[tokio::test(flavor = "multi_thread")]
async fn the_orders_kept_are_exactly_those_confirmed() {
    const CUSTOMERS: usize = 100;
    let (shop, _) = Shop::start(|shop| shop).await;
    let mut customers = JoinSet::new();
    for customer in (0..CUSTOMERS).map(|number| format!("c{number}")) {
        let insert = sqlx::query("INSERT INTO customers VALUES (?1, ?1, 'regular')").bind(&customer);
        insert.execute(&*shop.pool).await.unwrap();
        let mut client = Client::connect(shop.address).await;
        customers.spawn(async move {
            let mut confirmed = Vec::new();
            // Twice as many orders as there is tea.
            for _ in 0..20 {
                match client.order(&customer, "tea").await {
                    (201, text) => {
                        confirmed.push((text[6..].trim().parse::<i64>().unwrap(), customer.clone()))
                    }
                    refused => assert_eq!(refused, (409, "sold out\n".into())),
                }
            }
            let items = "<li>tea</li>".repeat(confirmed.len());
            assert_eq!(
                client.page(&customer).await,
                format!("<h1>Hello, {customer}</h1>\n<ul>{items}</ul>\n")
            );
            confirmed
        });
    }
    let mut confirmed = customers.join_all().await.concat();
    confirmed.sort();
    let kept = sqlx::query_as("SELECT number, customer FROM orders ORDER BY number").fetch_all(&*shop.pool);
    assert_eq!(confirmed, kept.await.unwrap());
    assert_eq!(shop.books().await, (1000, 0));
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
    let (shop, mut client) = Shop::start(|shop| shop.instance_as::<dyn Payments>(slow)).await;
    let order = tokio::spawn(async move { client.order("mary", "tea").await });
    barrier.wait();
    shop.stop.send(()).unwrap();
    while TcpStream::connect(shop.address).await.is_ok() {
        tokio::time::sleep(std::time::Duration::from_millis(5)).await;
    }
    let closed_early = shop.pool.is_closed();
    barrier.wait();

    assert_eq!(order.await.unwrap(), (201, "order 1\n".into()));
    shop.serving.await.unwrap().unwrap();
    assert_eq!((closed_early, shop.pool.is_closed()), (false, true));
}
