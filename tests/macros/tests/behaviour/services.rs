//! What `run`, `meta`, `allow`, `profile` and `active` leave in an item.

use std::sync::Arc;
use std::sync::atomic::{AtomicU8, Ordering};

use container::{Annotated, Injectable, Lint, Startup, injectable};
use futures_executor::block_on;
use tokio_util::sync::CancellationToken;

/// Calls the `run` function of `T` as a host does, with a token that is already cancelled.
fn run<T: Annotated>(object: Arc<dyn std::any::Any + Send + Sync>) -> Result<(), String> {
    let stop = CancellationToken::new();
    stop.cancel();
    block_on(T::__ITEM.options.run.unwrap()(object, stop)).map_err(|error| error.to_string())
}

#[test]
fn a_run_method_gets_its_object_and_the_token() {
    #[derive(Default, Injectable)]
    #[injectable(singleton, manual, run = Self::serve)]
    struct Consumer<T: Send + Sync + 'static>(#[inject(skip)] AtomicU8, #[inject(skip)] Option<T>);

    impl<T: Send + Sync + 'static> Consumer<T> {
        async fn serve(&self, stop: CancellationToken) {
            stop.cancelled().await;
            self.0.fetch_add(1, Ordering::Relaxed);
        }
    }

    let consumer = Arc::new(Consumer::<u8>::default());
    assert_eq!(run::<Consumer<u8>>(consumer.clone()), Ok(()));
    assert_eq!(consumer.0.load(Ordering::Relaxed), 1);
}

#[test]
fn a_run_function_of_a_trait_object_can_fail() {
    trait Job: Send + Sync {
        fn name(&self) -> &str;
    }
    impl Job for () {
        fn name(&self) -> &str {
            "sweep"
        }
    }

    async fn work(job: &dyn Job, stop: CancellationToken) -> Result<(), String> {
        stop.cancelled().await;
        Err(format!("{} failed", job.name()))
    }

    #[injectable(singleton, manual, id = Sweep, run = work)]
    fn sweep() -> Arc<dyn Job> {
        Arc::new(())
    }

    assert_eq!(run::<Sweep>(Arc::new(sweep())), Err("sweep failed".to_owned()));
}

#[test]
fn a_run_closure_needs_no_types() {
    #[injectable(singleton, manual, run = async |it, stop| { stop.cancelled().await; it.0.parse::<u8>().map(drop) })]
    struct Parser(#[inject(skip)] String);

    assert_eq!(run::<Parser>(Arc::new(Parser("7".into()))), Ok(()));
    assert!(run::<Parser>(Arc::new(Parser("x".into()))).is_err());
}

#[test]
fn repeated_options_keep_their_order() {
    struct Schedule {
        minutes: u8,
    }
    struct Topic(&'static str);
    const STAGING: &str = "staging";

    fn in_use(_: &Startup) -> container::Result<bool> {
        Ok(true)
    }

    #[derive(Injectable)]
    #[injectable(manual, profile = "!test", profile = STAGING, active = in_use)]
    #[injectable(meta = Schedule { minutes: 5 }, meta = Topic("orders"), meta = 7, meta = "text".to_owned())]
    #[injectable(allow = Lint::TestItem, allow = Lint::UnfilledProp)]
    struct Job;

    let options = Job::__ITEM.options;
    assert_eq!(options.profiles, ["!test", "staging"]);
    assert_eq!(options.allow, [Lint::TestItem, Lint::UnfilledProp]);
    assert!(options.active.is_some());
    let values: Vec<_> = options.meta.iter().map(|make| make().1).collect();
    assert_eq!(values[0].downcast_ref::<Schedule>().unwrap().minutes, 5);
    assert_eq!(values[1].downcast_ref::<Topic>().unwrap().0, "orders");
    assert_eq!(values[2].downcast_ref(), Some(&7));
    assert_eq!(values[3].downcast_ref::<String>().unwrap(), "text");
}

#[test]
fn each_field_knows_its_position() {
    #[injectable(manual, id = Sum)]
    fn sum(#[inject(prop)] a: u8, _: &container::Resolver, #[inject(prop)] b: u8) -> u8 {
        a + b
    }

    let fields: Vec<_> = Sum::__ITEM.fields.iter().map(|field| (field.name, field.index)).collect();
    assert_eq!(fields, [("a", 0), ("b", 1)]);
}

#[test]
fn a_run_function_may_take_the_object_as_its_kind_and_return_a_boxed_future() {
    #[async_trait::async_trait]
    trait Job: Send + Sync {
        async fn work(&self, stop: CancellationToken) -> Result<(), &'static str>;
    }

    async fn supervise(job: &dyn Job, stop: CancellationToken) -> Result<(), String> {
        job.work(stop).await.map_err(str::to_uppercase)
    }

    #[injectable(kind = dyn Job, singleton, manual, run = Self::work)]
    struct Sweep;

    #[injectable(kind = dyn Job, singleton, manual, id = Supervised, run = supervise)]
    fn supervised() -> Sweep {
        Sweep
    }

    #[async_trait::async_trait]
    impl Job for Sweep {
        async fn work(&self, _: CancellationToken) -> Result<(), &'static str> {
            Err("full")
        }
    }

    assert_eq!(run::<Sweep>(Arc::new(Sweep)), Err("full".to_owned()));
    assert_eq!(run::<Supervised>(Arc::new(Sweep)), Err("FULL".to_owned()));
}

#[test]
fn an_entry_names_the_package_that_was_being_compiled() {
    let own = container::__private::CONTAINER_DI_0_1_ENTRIES.iter().find(|it| it.module == module_path!());
    assert_eq!(own.unwrap().package, [Some(env!("CARGO_PKG_NAME")), Some(env!("CARGO_PKG_VERSION"))]);
}
