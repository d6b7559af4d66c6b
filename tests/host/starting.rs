//! What a host builds and runs, and what ends its run.

use std::sync::Arc;

use container::host::{CancellationToken, Handle, Host, State};
use container::{BoxError, Container, ErrorKind, Inner, Registration, injectable};

use crate::support::{Log, Part, assert_problems, fail, settle, start};

#[injectable(singleton, run = Self::work)]
struct Job {
    log: Arc<Log>,
    host: Handle,
}

impl Job {
    async fn work(&self, _: CancellationToken) {
        self.log.push(format!("{:?}", self.host.state()));
    }
}

#[tokio::test(start_paused = true)]
async fn a_handle_that_was_built_before_the_host_follows_its_states() {
    let log = Log::default();
    let app = Container::builder().instance(log.clone()).register::<Job>().build().unwrap();
    let handle = app.get::<Job>().unwrap().host.clone();
    assert_eq!(handle.state(), State::Starting);
    assert_problems(handle.reload(|next| next).await, &["no host has started"]);

    Host::new(app).run().await.unwrap();
    assert_eq!((log.take(), handle.state()), (vec!["Ready".to_owned()], State::Stopping));
    assert_eq!(handle.reload(|next| next).await.unwrap_err().kind(), ErrorKind::Closed);
}

#[tokio::test(start_paused = true)]
async fn a_handle_keeps_nothing_alive() {
    let app = Container::builder().instance(Log::default()).register::<Job>().build().unwrap();
    let job = app.get::<Job>().unwrap();
    let (_handle, weak) = (job.host.clone(), Arc::downgrade(&job));
    drop(job);
    Host::new(app).run().await.unwrap();
    assert_eq!(weak.strong_count(), 0);
}

#[tokio::test(start_paused = true)]
async fn the_host_waits_with_no_services_and_while_any_runs() {
    let log = Log::default();
    let busy = Container::builder().instance(log.clone()).register::<Job>().add(log.service("a", &[]));
    for app in [Container::builder(), busy] {
        let running = start(app).await;
        assert_eq!(running.handle().state(), State::Ready);
        running.stop().await.unwrap();
    }
}

#[tokio::test(start_paused = true)]
async fn a_failed_service_stops_the_others() {
    let log = Log::default();
    let app = Container::builder().add(log.service("a", &[])).add(log.part("b", &["a"]).run(fail));
    let error = start(app).await.wait().await.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Service);
    assert_eq!(std::error::Error::source(&error).unwrap().to_string(), "out of order");
    assert_eq!(log.take(), ["run a", "stop a", "stopped a", "close b Failure", "close a Failure"]);
}

#[tokio::test(start_paused = true)]
async fn a_failed_constructor_runs_no_service_and_closes_what_was_built() {
    let log = Log::default();
    let broken = Registration::<u8>::factory(|_| Err("no migration".into())).singleton();
    let app = Container::builder().add(log.service("a", &[])).add(broken).build().unwrap();
    assert_problems(Host::new(app).start().await, &["no migration"]);
    assert_eq!(log.take(), ["close a Failure"]);
}

#[tokio::test(start_paused = true)]
async fn a_stop_during_the_start_is_an_error_for_start_and_a_log_entry_for_run() {
    let (log, logged) = (Log::default(), Log::default());
    let _capture = logged.capture();
    let host = || {
        let stuck = Registration::<u8>::from_fn_async(|host: Handle| async move {
            settle().await;
            host.request_stop();
            std::future::pending().await
        });
        Host::new(Container::builder().add(log.service("a", &[])).add(stuck.singleton()).build().unwrap())
    };
    let expected = "while it was building the factory of `u8`";
    assert_problems(host().start().await, &[expected]);
    host().run().await.unwrap();
    assert!(logged.take().concat().contains(expected));
    assert_eq!(log.take(), ["close a Failure", "close a Failure"]);
}

#[tokio::test(start_paused = true)]
async fn only_the_services_that_a_lookup_could_get_are_run() {
    let log = Log::default();
    let part = |name: &str| Arc::new(Part { name: name.into(), log: log.clone() });
    let app = Container::builder()
        .add(Registration::instance(part("outranked")).run(Part::serve))
        .add(Registration::instance(part("winner")).run(Part::serve))
        .add(log.service("inactive", &[]).profile("prod"))
        .add(log.service("ruled out", &[]).when(|_| Ok(false)))
        .add(log.service("faked", &[]))
        .replace_named("faked", part("fake"));
    start(app).await.stop().await.unwrap();
    assert_eq!(log.take_only("run"), ["run winner"]);
}

#[tokio::test(start_paused = true)]
async fn a_decorated_service_of_two_kinds_runs_once_on_its_own_object() {
    trait Named: Send + Sync {}
    impl Named for Part {}

    let log = Log::default();
    let wrapper = Registration::from_fn(|Inner(inner): Inner<Part>| {
        Arc::new(Part { name: "wrapper".into(), log: inner.log.clone() })
    });
    let app = Container::builder()
        .add(log.service("a", &[]).kind::<dyn Named>(|it| it))
        .add(wrapper.name("a").decorates::<Part>(|it| it));
    let running = start(app).await;
    assert_eq!(running.current().get_named::<Part>("a").unwrap().name, "wrapper");
    running.stop().await.unwrap();
    assert_eq!(log.take_only("run"), ["run a"]);
}

#[tokio::test(start_paused = true)]
async fn a_child_or_a_container_that_has_a_host_is_refused() {
    let log = Log::default();
    let running = start(Container::builder().add(log.service("a", &[]))).await;
    assert_problems(Host::new(running.current().child().build().unwrap()).start().await, &["is a child"]);
    assert_problems(Host::new(running.current()).start().await, &["a host already"]);
    assert_eq!((running.handle().state(), log.take()), (State::Ready, vec!["run a".to_owned()]));

    let stopped = running.current();
    running.stop().await.unwrap();
    start(stopped.rebuild()).await.stop().await.unwrap();
    assert_eq!(log.take_only("close"), ["close a Success", "close a Success"]);
}

#[tokio::test(start_paused = true)]
async fn rebuilds_of_one_unused_container_each_have_a_host() {
    let log = Log::default();
    let base = Container::builder().add(log.server("a", &[])).build().unwrap();
    let (first, second) = (start(base.rebuild()).await, start(base.rebuild()).await);
    first.stop().await.unwrap();
    assert_eq!(second.handle().state(), State::Ready);
    assert_eq!(log.take(), ["run a", "run a", "stop a", "stopped a", "close a Success"]);
    second.stop().await.unwrap();
}

#[tokio::test(start_paused = true)]
async fn a_constructor_that_awaits_a_reload_gets_an_error() {
    let impatient = Registration::try_from_fn_async(|host: Handle| async move {
        host.reload(|next| next).await?;
        Ok::<_, BoxError>(Arc::new(0_u8))
    });
    let app = Container::builder().add(impatient.singleton()).build().unwrap();
    assert_problems(Host::new(app).start().await, &["cannot await a reload"]);
}
