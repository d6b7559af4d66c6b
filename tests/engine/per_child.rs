//! A child for one piece of work.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

use container::{
    BoxError, Builder, Container, Context, ErrorKind, Injectable, Lint, Live, PerChild, Registration, Result,
};

use crate::support::*;

trait Job: Send + Sync {
    fn label(&self) -> String;
}

struct Message(&'static str);
struct Greeting(&'static str);

#[derive(Injectable)]
#[injectable(kind = dyn Job, scoped)]
struct Greet(
    Arc<Greeting>,
    Option<Arc<Message>>,
    #[expect(dead_code, reason = "it is only closed")] Arc<Part<0>>,
);

impl Job for Greet {
    fn label(&self) -> String {
        format!("{} {}", self.0.0, self.1.as_ref().map_or("nobody", |message| message.0))
    }
}

#[derive(Injectable)]
#[injectable(singleton)]
struct Worker(PerChild<dyn Job>);

fn wiring(transaction: Registration<Part<0>>) -> Builder {
    let builder = Container::builder().deny(Lint::All).input::<Message>().instance(Greeting("Hello"));
    builder.add(transaction.scoped()).register::<Greet>().register::<Worker>()
}

fn label(job: Arc<dyn Job>) -> Result<String> {
    Ok(job.label())
}

#[test]
fn each_call_has_its_own_child_which_closes_with_the_outcome() {
    let log = Log::default();
    let app = wiring(part().close(log.hook("transaction"))).build().unwrap();
    let jobs = &app.get::<Worker>().unwrap().0;
    assert_eq!(jobs.run(label).unwrap(), "Hello nobody");
    assert_eq!(jobs.with(|child| child.instance(Message("Ann"))).run(label).unwrap(), "Hello Ann");
    assert_eq!(jobs.run(|_| Err::<(), BoxError>("refused".into())).unwrap_err().to_string(), "refused");
    assert!(
        catch_unwind(AssertUnwindSafe(|| jobs.run(|_| -> Result<()> { resume_unwind(Box::new(())) })))
            .is_err()
    );
    assert_eq!(
        log.take(),
        ["transaction Success", "transaction Success", "transaction Failure", "transaction Dropped"]
    );
}

#[test]
fn a_failed_hook_fails_good_work_and_never_hides_the_works_own_error() {
    let app = wiring(part().close(|_, _| Err("disk full"))).build().unwrap();
    let jobs = &app.get::<Worker>().unwrap().0;
    assert_mentions(&error_of(jobs.run(label)), &["disk full"]);
    let reports = reports_of(|| {
        assert_eq!(jobs.run(|_| Err::<(), BoxError>("refused".into())).unwrap_err().to_string(), "refused")
    });
    assert_mentions(&reports.concat(), &["disk full"]);
}

#[test]
fn cancelled_work_closes_with_dropped_though_a_handle_to_the_child_is_kept() {
    let (log, mut kept) = (Log::default(), None);
    let app = wiring(part().close(log.hook("transaction"))).build().unwrap();
    drop(Task::stalled(app.child().run_async(async |child| {
        kept = Some(child.clone());
        child.get::<Part<0>>()?;
        std::future::pending::<Result<()>>().await
    })));
    assert_eq!(log.take(), ["transaction Dropped"]);
    assert_eq!(error_of(kept.unwrap().get::<Part<0>>()).kind(), ErrorKind::Closed);
}

#[tokio::test]
async fn both_async_forms_run_in_a_spawned_task() {
    let log = Log::default();
    let app = wiring(log.closed_after(
        &Gate::opened(),
        "transaction",
        Registration::from_fn_async(async || Arc::new(Part)),
    ))
    .build()
    .unwrap();
    let spawned = tokio::spawn(async move {
        let worker = app.get::<Worker>()?;
        let plain = worker.0.run_async(|job| async move { label(job) }).await?;
        let with = worker
            .0
            .with(|child| child.instance(Message("Ann")))
            .run_async(|job| async move { label(job) })
            .await?;
        let built = app
            .child()
            .instance(Message("Bo"))
            .run_async(async |child| label(child.get_async().await?))
            .await?;
        Result::<_>::Ok([plain, with, built])
    });
    assert_eq!(spawned.await.unwrap().unwrap(), ["Hello nobody", "Hello Ann", "Hello Bo"]);
    assert_eq!(log.take(), ["transaction Success"; 3]);
}

#[test]
fn build_checks_the_kind_as_a_child_would_see_it() {
    assert_eq!(error_of(Container::builder().register::<Worker>().build()).kind(), ErrorKind::NotFound);
    assert_eq!(error_of(wiring(part()).remove::<Greeting>().build()).kind(), ErrorKind::NotFound);
}

#[test]
fn a_holder_is_shared_by_a_reload_and_follows_it_only_when_it_is_swapped_in() {
    let live = Live::new(wiring(part()).build().unwrap());
    let worker = live.current().get::<Worker>().unwrap();
    let next = live.current().rebuild().instance(Greeting("Bonjour")).build().unwrap();
    assert!(Arc::ptr_eq(&worker, &next.get().unwrap()));
    assert_eq!(worker.0.run(label).unwrap(), "Hello nobody");
    live.replace(next);
    assert_eq!(worker.0.run(label).unwrap(), "Bonjour nobody");
    live.reload(|next| next.instance(Greeting("Hej"))).unwrap();
    assert_eq!(worker.0.run(label).unwrap(), "Hej nobody");
    drop(live);
    assert_eq!(error_of(worker.0.run(label)).kind(), ErrorKind::Closed);
}

#[test]
fn the_child_has_the_holders_context_and_the_fields_name() {
    #[derive(Context)]
    struct Island;
    #[derive(Injectable)]
    #[injectable(manual)]
    struct Shipping(#[inject(name = "price")] PerChild<u8>);
    let price = |price: u8| Registration::instance(Arc::new(price)).name("price");
    let app = Container::builder().add(price(5)).add(price(20).context::<Island>()).build().unwrap();
    let quote =
        |app: &Container| app.inject::<Shipping>().unwrap().0.run(|price| Result::<_>::Ok(*price)).unwrap();
    assert_eq!([quote(&app), quote(&app.with_context(Island))], [5, 20]);
}

#[tokio::test]
async fn sync_work_with_an_async_hook_is_an_error_and_closes_with_failure() {
    let log = Log::default();
    let app = wiring(log.closed_after(&Gate::opened(), "transaction", part()));
    let app = app.spawner(|hooks| drop(tokio::spawn(hooks))).build().unwrap();
    let result = app.child().run(|child| child.get::<Part<0>>());
    assert_eq!(error_of(result).kind(), ErrorKind::NeedsAsync);
    app.close_async(container::Outcome::Success).await.unwrap();
    assert_eq!(log.take(), ["transaction Failure"]);
}
