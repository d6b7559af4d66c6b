//! Requests, and what becomes of their transactions.

use std::sync::Arc;

use example_shop::Payments;
use mockall::predicate::eq;
use tokio::task::JoinSet;

use crate::in_process::Shop;
use crate::{Client, order_number};

mockall::mock! {
    Gateway {}

    impl Payments for Gateway {
        fn charge(&self, customer: &str, item: &str) -> bool;
    }
}

#[tokio::test]
async fn a_mock_stands_in_for_payments() {
    let mut gateway = MockGateway::new();
    gateway.expect_charge().with(eq("mary"), eq("tea")).once().return_const(false);
    gateway.expect_charge().with(eq("marie"), eq("tea")).once().return_const(true);

    let (shop, mut client) = Shop::start(|shop| shop.replace::<dyn Payments>(Arc::new(gateway))).await;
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
            client.get(&format!("/north/customers/{customer}")).await,
            (404, "no such customer\n".into())
        );
    }
    assert_eq!(client.get("/east/customers/mary").await.0, 404);
    assert_eq!(client.order("mary", "kettle").await, (404, "no such item\n".into()));
    assert_eq!(client.get("/north/customers/%FF").await.0, 400);
    shop.stop().await;
}

#[tokio::test]
async fn text_from_the_database_stays_text() {
    let (shop, mut client) = Shop::start(|shop| shop).await;
    shop.run("INSERT INTO customers VALUES ('b', '<b>', 'regular', 'a@example.com'); INSERT INTO stock VALUES ('<i>', 2)")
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
    shop.run("INSERT INTO customers VALUES ('zed', 'Zed', 'royal', 'a@example.com')").await;
    assert_eq!(client.get("/north/customers/zed").await, (500, String::new()));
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
        let insert =
            sqlx::query("INSERT INTO customers VALUES (?1, ?1, 'regular', 'a@example.com')").bind(&customer);
        insert.execute(&shop.north).await.unwrap();
        let mut client = Client::connect(shop.address, "north").await;
        customers.spawn(async move {
            let mut confirmed = Vec::new();
            // Twice as many orders as there is tea.
            for _ in 0..20 {
                match client.order(&customer, "tea").await {
                    (201, text) => confirmed.push((order_number(&text), customer.clone())),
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
    let kept = sqlx::query_as("SELECT number, customer FROM orders ORDER BY number").fetch_all(&shop.north);
    assert_eq!(confirmed, kept.await.unwrap());
    assert_eq!(shop.books().await, (1000, 0));
    shop.stop().await;
}
