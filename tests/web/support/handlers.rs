//! Handlers that either framework can mount, since the extractors are the same types.

use std::io;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use axum::body::Bytes;
use container::axum::{Inject, InjectAll, RequestContainer};
use container::{Builder, Container, Error, Outcome, Result, injectable, props};
use futures_util::{Stream, StreamExt, stream};

use super::services::{
    Absent, Edition, Event, French, Generation, Greeter, Ledger, Path, Signup, Transaction,
};
use super::tenants::Tenant;

/// The length of what `cursor` yields.
pub const CURSOR_LENGTH: u64 = 3;

/// What the inner layers do with the `customer` in the URL. `None` for an unknown one.
pub async fn load_customer(name: &str, parent: &Container, child: Builder) -> Result<Option<Builder>> {
    parent.get_async::<Ledger>().await?;
    tokio::task::yield_now().await;
    match name {
        "nobody" => Ok(None),
        _ if name.starts_with("secret") => Err(Error::other(name.to_owned())),
        _ => Ok(Some(child.context(French(name.to_owned())))),
    }
}

#[injectable(handler)]
pub async fn greet(Inject(greeter): Inject<dyn Greeter>) -> String {
    greeter.greet()
}

pub async fn path(path: Inject<Path>) -> String {
    path.0.0.clone()
}

#[injectable(handler)]
pub async fn optional(there: Option<Inject<dyn Greeter>>, absent: Option<Inject<dyn Absent>>) -> String {
    format!("{} {}", there.is_some(), absent.is_some())
}

#[injectable(handler)]
pub async fn all(greeters: InjectAll<dyn Greeter>, absent: InjectAll<dyn Absent>) -> String {
    format!("{:?} {}", greeters.iter().map(|greeter| greeter.greet()).collect::<Vec<_>>(), absent.len())
}

pub async fn absent(_: Inject<dyn Absent>) -> &'static str {
    "ran"
}

pub async fn failing(transaction: Inject<Transaction>, _: Inject<Signup>) -> &'static str {
    transaction.write("row").await;
    "ran"
}

pub async fn failing_optional(transaction: Inject<Transaction>, _: Option<Inject<Signup>>) -> &'static str {
    transaction.write("row").await;
    "ran"
}

pub async fn failing_by_hand(container: RequestContainer) -> Result<&'static str> {
    container.get_async::<Transaction>().await?.write("row").await;
    container.get::<Signup>().map(|_| "ran")
}

#[injectable(handler)]
pub async fn by_hand(container: RequestContainer) -> Result<String> {
    let loud = container.get_with::<dyn Greeter>(props! { punctuation: "!!!" })?;
    let french = container.with_context(French("Jean".into())).get::<dyn Greeter>()?;
    Ok(format!("{} {}", loud.greet(), french.greet()))
}

#[injectable(handler)]
pub async fn echo(greeter: Inject<dyn Greeter>, _: InjectAll<dyn Greeter>, body: String) -> String {
    format!("{} {body}", greeter.greet())
}

pub async fn panic(transaction: Inject<Transaction>) -> &'static str {
    transaction.write("row").await;
    panic!("the handler panics");
}

pub async fn hang(transaction: Inject<Transaction>) -> &'static str {
    let mut rows = transaction.rows.lock().await;
    rows.push("row".into());
    transaction.ledger.note(Event::Waiting);
    std::future::pending().await
}

pub async fn keep(ledger: Inject<Ledger>, container: RequestContainer) -> &'static str {
    *ledger.kept.lock().unwrap() = Some(Container::clone(&container));
    "kept"
}

pub async fn keep_and_hang(ledger: Inject<Ledger>, container: RequestContainer) -> Result<&'static str> {
    let transaction = container.get_async().await?;
    keep(ledger, container).await;
    Ok(hang(Inject(transaction)).await)
}

/// Says what it sees of its tenant, its generation, and what the outermost layer added.
pub async fn tenant(container: RequestContainer) -> Result<String> {
    container.get_async::<Transaction>().await?.write("row").await;
    let tenant = container.get_optional::<Tenant>()?;
    let (name, serial) = tenant.as_ref().map_or(("none", 0), |tenant| (&tenant.name, tenant.serial));
    let (generation, path) = (container.get::<Generation>()?, container.get::<Path>()?);
    Ok(format!("{name} #{serial}, {}, {}, {}", generation.0, path.0, container.get::<dyn Greeter>()?.greet()))
}

/// Closes its own child as the path says, overlooks any error, and reports success.
pub async fn close_own(path: Inject<Path>, container: RequestContainer) -> Result<&'static str> {
    let transaction = container.get_async::<Transaction>().await?;
    transaction.write("row").await;
    let how = path.0.0.rsplit('/').next().unwrap();
    let outcome = if how == "failure" { Outcome::Failure } else { Outcome::Success };
    let closing = async move { drop(container.close_async(outcome).await) };
    if how == "in-a-task" {
        tokio::spawn(closing);
        transaction.ledger.sees(Event::HookBegan(outcome)).await;
    } else {
        closing.await;
    }
    Ok("done")
}

/// Reads the generation before and after a pause.
pub async fn wait(before: Inject<Generation>, container: RequestContainer) -> Result<String> {
    let ledger = container.get::<Ledger>()?;
    ledger.note(Event::Waiting);
    ledger.unpaused().await;
    Ok(format!("{} {}", before.0.0, container.get::<Generation>()?.0))
}

/// Says how its singleton and its generation stand after other tasks have had their turns.
pub async fn edition(edition: Inject<Edition>, container: RequestContainer) -> Result<String> {
    for _ in 0..4 {
        tokio::task::yield_now().await;
    }
    let state = if edition.is_closed.load(Ordering::SeqCst) { "closed" } else { "open" };
    Ok(format!("{} {} {state}", edition.generation, container.get::<Generation>()?.0))
}

/// Writes the greeting twice, with other requests running in between, and returns what it sees.
pub async fn order(container: &Container) -> Result<String> {
    let mut seen = String::new();
    for _ in 0..2 {
        let transaction = container.get_async::<Transaction>().await?;
        transaction.write(&container.get::<dyn Greeter>()?.greet()).await;
        tokio::task::yield_now().await;
        seen = transaction.rows.lock().await.join(", ");
    }
    Ok(seen)
}

/// Writes a row and streams `123`, with the transaction locked and a lookup for each chunk.
///
/// `end` is `whole`, `short` for a chunk less, `error`, `panic` or `never`.
pub async fn cursor(container: RequestContainer, end: &str) -> impl Stream<Item = io::Result<Bytes>> + use<> {
    let transaction = container.get_async::<Transaction>().await.unwrap();
    let mut locked = Arc::clone(&transaction.rows).lock_owned().await;
    locked.push("row".into());
    let chunks = stream::iter(1..=if end == "short" { 2 } else { 3 }).then(move |number| {
        let (container, _still_locked) = (container.clone(), &locked);
        async move {
            tokio::task::yield_now().await;
            container.get::<Ledger>().map_err(io::Error::other)?.note(Event::Chunk(number));
            Ok(Bytes::from(number.to_string()))
        }
    });
    chunks.chain(match end {
        "error" => stream::iter([Err(io::Error::other("the cursor fails"))]).boxed(),
        "panic" => stream::poll_fn(|_| panic!("the cursor panics")).boxed(),
        "never" => stream::pending().boxed(),
        _ => stream::empty().boxed(),
    })
}
