//! The services of the application, which write down what happens to them.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::{fmt, io};

use container::{Container, Context, Injectable, Outcome, injectable};
use tokio::sync::watch;

use super::eventually;
use super::tenants::Tenants;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event {
    Waiting,
    Chunk(u8),
    HookBegan(Outcome),
    HookEnded(Outcome),
    /// The `Edition` of this generation has been closed.
    Retired(usize),
}

/// The database, and the test's view of the server.
pub struct Ledger {
    events: Mutex<Vec<Event>>,
    pub rows: Mutex<Vec<String>>,
    /// The transactions and editions that have not been freed.
    pub open: AtomicUsize,
    /// While it is set, hooks fail with this text.
    pub hook_error: Mutex<Option<String>>,
    /// While it is set, hooks and the `wait` route wait.
    pub paused: watch::Sender<bool>,
    pub kept: Mutex<Option<Container>>,
    pub tenants: Tenants,
}

impl Ledger {
    pub fn new() -> Self {
        Self {
            events: Mutex::default(),
            rows: Mutex::default(),
            open: AtomicUsize::new(0),
            hook_error: Mutex::default(),
            paused: watch::Sender::new(false),
            kept: Mutex::default(),
            tenants: Tenants::default(),
        }
    }

    pub fn note(&self, event: Event) {
        self.events.lock().unwrap().push(event);
    }

    pub fn events(&self) -> Vec<Event> {
        self.events.lock().unwrap().clone()
    }

    pub fn row_count(&self) -> usize {
        self.rows.lock().unwrap().len()
    }

    /// The outcome of each hook that has run to its end.
    pub fn outcomes(&self) -> Vec<Outcome> {
        let ended = |event| if let Event::HookEnded(outcome) = event { Some(outcome) } else { None };
        self.events().into_iter().filter_map(ended).collect()
    }

    /// Makes hooks fail. The log will have the text that it returns, which no other test uses.
    pub fn break_hooks(&self) -> String {
        let text = secret();
        *self.hook_error.lock().unwrap() = Some(text.clone());
        text
    }

    pub async fn unpaused(&self) {
        self.paused.subscribe().wait_for(|paused| !paused).await.unwrap();
    }

    pub async fn sees(&self, event: Event) {
        eventually(&format!("{event:?}"), || self.events().contains(&event)).await;
    }

    /// Waits until every transaction and edition has been freed, and gives the transactions' outcomes.
    pub async fn settled(&self) -> Vec<Outcome> {
        eventually("every child is freed", || self.open.load(Ordering::SeqCst) == 0).await;
        self.outcomes()
    }
}

pub fn secret() -> String {
    static NEXT: AtomicUsize = AtomicUsize::new(0);
    format!("secret-{}-x", NEXT.fetch_add(1, Ordering::Relaxed))
}

pub struct Transaction {
    pub ledger: Arc<Ledger>,
    /// Handlers and streams keep it locked, as they would a connection.
    pub rows: Arc<tokio::sync::Mutex<Vec<String>>>,
}

#[injectable(scoped, close_async = Transaction::end)]
impl Transaction {
    async fn new(ledger: Arc<Ledger>) -> Self {
        tokio::task::yield_now().await;
        ledger.open.fetch_add(1, Ordering::SeqCst);
        Self { ledger, rows: Arc::default() }
    }

    pub async fn write(&self, row: &str) {
        self.rows.lock().await.push(row.to_owned());
    }

    async fn end(&self, outcome: Outcome) -> Result<(), String> {
        self.ledger.note(Event::HookBegan(outcome));
        let rows = std::mem::take(&mut *self.rows.lock().await);
        tokio::task::yield_now().await;
        self.ledger.unpaused().await;
        self.ledger.note(Event::HookEnded(outcome));
        if let Some(error) = self.ledger.hook_error.lock().unwrap().clone() {
            return Err(error);
        }
        if outcome == Outcome::Success {
            self.ledger.rows.lock().unwrap().extend(rows);
        }
        Ok(())
    }
}

impl Drop for Transaction {
    fn drop(&mut self) {
        self.ledger.open.fetch_sub(1, Ordering::SeqCst);
    }
}

/// The request's path, which the outer layer supplies.
#[injectable(input)]
pub struct Path(pub String);

/// Changes with each reload.
pub struct Generation(pub usize);

/// A singleton that each generation builds anew.
pub struct Edition {
    pub generation: usize,
    pub is_closed: AtomicBool,
    ledger: Arc<Ledger>,
}

#[injectable(singleton, close_async = Edition::retire)]
impl Edition {
    async fn new(generation: Arc<Generation>, ledger: Arc<Ledger>) -> Self {
        tokio::task::yield_now().await;
        ledger.open.fetch_add(1, Ordering::SeqCst);
        Self { generation: generation.0, is_closed: false.into(), ledger }
    }

    async fn retire(&self, _: Outcome) -> container::Result<()> {
        self.is_closed.store(true, Ordering::SeqCst);
        tokio::task::yield_now().await;
        self.ledger.note(Event::Retired(self.generation));
        Ok(())
    }
}

impl Drop for Edition {
    fn drop(&mut self) {
        self.ledger.open.fetch_sub(1, Ordering::SeqCst);
    }
}

#[derive(Context)]
pub struct French(pub String);

pub trait Greeter: Send + Sync {
    fn greet(&self) -> String;
}

#[injectable(kind = dyn Greeter)]
struct PlainGreeter {
    #[inject(default = "!")]
    punctuation: String,
}

impl Greeter for PlainGreeter {
    fn greet(&self) -> String {
        format!("Hello{}", self.punctuation)
    }
}

#[injectable(kind = dyn Greeter, context = French, scoped)]
struct FrenchGreeter {
    #[inject(context)]
    customer: Arc<French>,
}

impl Greeter for FrenchGreeter {
    fn greet(&self) -> String {
        format!("Bonjour {}", self.customer.0)
    }
}

/// Nothing supplies it.
pub trait Absent: Send + Sync {}

/// Its constructor fails, with the request's path two causes deep.
pub struct Mailer;

#[derive(Debug)]
struct Unreachable(io::Error);

impl fmt::Display for Unreachable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the relay is unreachable")
    }
}

impl std::error::Error for Unreachable {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&self.0)
    }
}

#[injectable]
fn mailer(path: Arc<Path>) -> Result<Mailer, Unreachable> {
    Err(Unreachable(io::Error::other(path.0.clone())))
}

/// It fails with the transaction begun, even where extractors run side by side, as in actix-web.
#[derive(Injectable)]
pub struct Signup {
    _transaction: Arc<Transaction>,
    _mailer: Arc<Mailer>,
}
