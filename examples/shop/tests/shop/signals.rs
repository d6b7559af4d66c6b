//! The shop as a program that is stopped or killed while it takes orders.

use std::collections::BTreeSet;
use std::net::SocketAddr;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{Connection, SqliteConnection};
use tokio::io::AsyncWriteExt;
use tokio::net::TcpStream;
use tokio::process::Command;
use tokio::task::JoinSet;

use crate::program::{Program, installation};
use crate::{Client, eventually, order_number};

const CLIENTS: usize = 8;
/// Together, fewer than there is tea.
const MOST_ORDERS_EACH: usize = 120;
const ORDERS_BEFORE_THE_SIGNAL: usize = 60;

/// Orders, each as its tenant and number, such as `north-7`.
type Orders = BTreeSet<String>;

/// Clients that order until their connections end.
struct Load(JoinSet<Orders>);

impl Load {
    /// Returns once the shop is busy.
    async fn start(address: SocketAddr) -> Self {
        let (total, mut clients) = (Arc::new(AtomicUsize::new(0)), JoinSet::new());
        for tenant in ["north", "south"].into_iter().cycle().take(CLIENTS) {
            let (mut client, total) = (Client::connect(address, tenant).await, Arc::clone(&total));
            clients.spawn(async move {
                let mut acknowledged = Orders::new();
                for _ in 0..MOST_ORDERS_EACH {
                    let Ok((status, text)) = client.try_order("mary", "tea").await else { break };
                    // After a second signal, the container closes under the requests.
                    if status >= 500 {
                        acknowledged.insert(format!("refused with {status}"));
                        break;
                    }
                    assert!(acknowledged.insert(format!("{tenant}-{}", order_number(&text))));
                    total.fetch_add(1, Ordering::Relaxed);
                }
                acknowledged
            });
        }
        eventually("the shop is busy", async || total.load(Ordering::Relaxed) >= ORDERS_BEFORE_THE_SIGNAL)
            .await;
        Self(clients)
    }

    async fn acknowledged(self) -> Orders {
        let orders: Orders = self.0.join_all().await.into_iter().flatten().collect();
        assert!(orders.len() < CLIENTS * MOST_ORDERS_EACH, "the load was over before the signal");
        orders
    }
}

async fn signal(program: &Program, name: &str) {
    let kill = format!("kill -{name} {}", program.process.id().unwrap());
    assert!(Command::new("sh").args(["-c", &kill]).status().await.unwrap().success());
}

async fn open(directory: &Path, tenant: &str) -> SqliteConnection {
    let file = directory.join(format!("{tenant}.db"));
    let options = SqliteConnectOptions::new().filename(file).create_if_missing(true);
    SqliteConnection::connect_with(&options).await.unwrap()
}

/// Keeps the shop from writing to the tenant's database, until the result is closed.
async fn lock(directory: &Path, tenant: &str) -> SqliteConnection {
    let mut connection = open(directory, tenant).await;
    sqlx::raw_sql("PRAGMA journal_mode = WAL; BEGIN IMMEDIATE").execute(&mut connection).await.unwrap();
    connection
}

/// The orders whose numbers `query` gives in either database.
async fn select(directory: &Path, query: &'static str) -> Orders {
    let mut orders = Orders::new();
    for tenant in ["north", "south"] {
        let mut connection = open(directory, tenant).await;
        let numbers: Vec<i64> = sqlx::query_scalar(query).fetch_all(&mut connection).await.unwrap();
        orders.extend(numbers.iter().map(|number| format!("{tenant}-{number}")));
        connection.close().await.unwrap();
    }
    orders
}

async fn kept(directory: &Path) -> Orders {
    let unbalanced =
        "SELECT units FROM stock WHERE item = 'tea' AND units + (SELECT count(*) FROM orders) != 1000";
    assert_eq!(select(directory, unbalanced).await, Orders::new(), "half of an order was kept");
    select(directory, "SELECT number FROM orders").await
}

async fn unsent(directory: &Path) -> Orders {
    select(directory, "SELECT number FROM outbox").await
}

fn mailed(directory: &Path) -> Orders {
    let files = directory.join("mail").read_dir().unwrap().map(|file| file.unwrap().file_name());
    files.filter_map(|name| Some(name.to_str()?.strip_suffix(".eml")?.to_owned())).collect()
}

/// After an abrupt end, each client may have had one order kept that it never heard of.
async fn assert_none_is_lost(directory: &Path, mut acknowledged: Orders) {
    acknowledged.retain(|order| !order.starts_with("refused"));
    let kept = kept(directory).await;
    assert!(acknowledged.is_subset(&kept), "lost: {:?}", &acknowledged - &kept);
    assert!((&kept - &acknowledged).len() <= CLIENTS);
}

#[tokio::test]
async fn a_signal_under_load_keeps_exactly_the_orders_that_were_acknowledged() {
    for name in ["TERM", "INT"] {
        let installation = installation();
        let directory = installation.path();
        let (mut program, address) = Program::start(directory, "prod").await;
        let load = Load::start(address).await;
        eventually("mail is going out", async || !mailed(directory).is_empty()).await;
        signal(&program, name).await;
        assert_eq!(program.exit_code().await, Some(0), "{:#?}", program.log);

        let kept = kept(directory).await;
        assert_eq!(load.acknowledged().await, kept);
        // No delivery was cut off between sending its mail and its commit.
        assert_eq!(mailed(directory), &kept - &unsent(directory).await);
        assert_eq!(program.log.last().unwrap(), "south: database closed");
    }
}

#[tokio::test]
async fn a_second_signal_ends_the_wait_and_names_what_was_stuck() {
    let installation = installation();
    let directory = installation.path();
    let (mut program, address) = Program::start(directory, "prod").await;
    // A request whose head never ends holds the server up.
    let mut stuck = TcpStream::connect(address).await.unwrap();
    stuck.write_all(b"GET / HTTP/1.1\r\n").await.unwrap();
    let load = Load::start(address).await;
    signal(&program, "TERM").await;
    program.logs("finishing the requests under way").await;
    signal(&program, "TERM").await;

    assert_eq!(program.exit_code().await, Some(1), "{:#?}", program.log);
    let names_the_server = |line: &String| line.contains("`Server`") && line.contains("a second signal");
    assert!(program.log.iter().any(names_the_server), "{:#?}", program.log);
    assert_none_is_lost(directory, load.acknowledged().await).await;
}

#[tokio::test]
async fn a_signal_during_the_start_ends_it_cleanly() {
    let installation = installation();
    let directory = installation.path();
    let south = lock(directory, "south").await;
    let mut program = Program::spawn(directory, "prod");
    program.logs("north: database connected").await;
    signal(&program, "TERM").await;
    assert_eq!(program.exit_code().await, Some(0), "{:#?}", program.log);
    assert!(program.log.last().unwrap().contains("while it was building `Databases`"), "{:#?}", program.log);
    assert_eq!(program.count("listening on"), 0);

    south.close().await.unwrap();
    let (_program, address) = Program::start(directory, "prod").await;
    assert_eq!(Client::connect(address, "south").await.order("mary", "tea").await, (201, "order 1\n".into()));
}

#[tokio::test]
async fn after_a_kill_a_restart_has_every_acknowledged_order_and_sends_the_rest_of_the_mail() {
    let installation = installation();
    let directory = installation.path();
    let (mut program, address) = Program::start(directory, "prod").await;
    let load = Load::start(address).await;
    program.process.kill().await.unwrap();
    let acknowledged = load.acknowledged().await;

    let (mut program, _) = Program::start(directory, "prod").await;
    eventually("the outboxes are empty", async || unsent(directory).await.is_empty()).await;
    signal(&program, "TERM").await;
    assert_eq!(program.exit_code().await, Some(0), "{:#?}", program.log);
    assert_none_is_lost(directory, acknowledged).await;
    assert_eq!(mailed(directory), kept(directory).await);
}
