//! What a host costs, counted in allocations and polls.

use std::convert::Infallible;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use allocation_counter::measure;
use container::host::{CancellationToken, Handle, Host};
use container::tower::{ContainerLayer, ContainerSource, RequestContainer};
use container::{BoxError, Container, Live, Outcome, Registration, injectable};
use http::{Request, Response};
use http_body_util::BodyExt;
use tokio::task::{JoinSet, yield_now};
use tower::{Layer, ServiceExt, service_fn};

use crate::support::paused_runtime;

struct Version(u64);

#[derive(Default)]
struct Counts {
    server_runs: AtomicU64,
    worker_runs: AtomicU64,
    worker_closes: AtomicU64,
    commits: AtomicU64,
}

#[injectable(singleton, run = Self::serve)]
struct Server(Arc<Counts>, Handle);

impl Server {
    async fn serve(&self, stop: CancellationToken) {
        self.0.server_runs.fetch_add(1, Relaxed);
        stop.cancelled().await;
    }
}

#[injectable(singleton, run = Self::work, close_async = Self::close)]
struct Worker(Arc<Counts>, Arc<Version>, #[inject(default)] CancellationToken);

impl Worker {
    async fn work(&self, stop: CancellationToken) {
        self.0.worker_runs.fetch_add(1, Relaxed);
        stop.cancelled().await;
    }

    async fn close(&self, _: Outcome) {
        self.2.cancel();
        yield_now().await;
        self.0.worker_closes.fetch_add(1, Relaxed);
    }
}

#[injectable(scoped, close_async = Self::commit)]
struct Transaction(Arc<Worker>);

impl Transaction {
    async fn commit(&self, outcome: Outcome) {
        assert!(!self.0.2.is_cancelled(), "the worker was closed under a request");
        self.0.0.commits.fetch_add(u64::from(outcome == Outcome::Success), Relaxed);
    }
}

fn application() -> Container {
    let app = Container::builder().instance(Counts::default()).instance(Version(0));
    app.register::<Server>().register::<Worker>().register::<Transaction>().build().unwrap()
}

fn layer(source: impl ContainerSource) -> ContainerLayer {
    ContainerLayer::new(source)
}

/// One request, which lasts for `turns` turns of the scheduler.
async fn request(layer: &ContainerLayer, turns: usize) {
    let handler = service_fn(move |request: Request<()>| async move {
        let child = RequestContainer::of(request.extensions()).unwrap();
        let transaction = child.get::<Transaction>().unwrap();
        for _ in 0..turns {
            yield_now().await;
        }
        assert_eq!(child.get::<Version>().unwrap().0, transaction.0.1.0, "it saw two generations");
        Ok::<_, Infallible>(Response::new(String::from("done")))
    });
    let response = layer.layer(handler).oneshot(Request::new(())).await.unwrap();
    assert_eq!(response.status(), 200);
    response.into_body().collect().await.unwrap();
}

#[test]
fn a_request_allocates_no_more_under_a_host() {
    let runtime = paused_runtime();
    let cost = |layer: ContainerLayer| {
        runtime.block_on(request(&layer, 1));
        let counted = measure(|| (0..100).for_each(|_| runtime.block_on(request(&layer, 0))));
        (counted.count_total, counted.bytes_total)
    };
    let alone = Live::new(application());
    let running = runtime.block_on(Host::new(application()).start()).unwrap();
    assert_eq!(cost(layer(running.handle())), cost(layer(alone.clone())));
    runtime.block_on(running.stop()).unwrap();
    runtime.block_on(alone.current().close_async(Outcome::Success)).unwrap();
}

/// Reloads `count` times while four clients send requests, and gives the number of requests.
async fn reload_under_load(host: &Handle, count: u64) -> u64 {
    let (done, mut clients) = (CancellationToken::new(), JoinSet::new());
    for turns in [1, 2, 5, 9] {
        let (layer, done) = (layer(host.clone()), done.clone());
        clients.spawn(async move {
            let mut requests = 0;
            while !done.is_cancelled() && requests < 100 * count {
                request(&layer, turns).await;
                requests += 1;
            }
            requests
        });
    }
    for version in 1..=count {
        host.reload(move |next| next.instance(Version(version))).await.unwrap();
        yield_now().await;
    }
    done.cancel();
    clients.join_all().await.into_iter().sum()
}

#[test]
fn a_thousand_reloads_leave_memory_flat() {
    let runtime = paused_runtime();
    let running = runtime.block_on(Host::new(application()).start()).unwrap();
    let growth = |reloads| {
        let reloading = async {
            assert!(reload_under_load(&running.handle(), reloads).await > reloads);
            crate::support::settle().await;
        };
        measure(|| runtime.block_on(reloading)).bytes_current
    };
    growth(100);
    let bytes = growth(1000);
    println!("1,000 reloads kept {bytes} bytes");
    // Lists of weak references are pruned in batches, so the figure wavers. A leak of one word would show.
    assert!(bytes < 8 * 1000, "{bytes} bytes");
    runtime.block_on(running.stop()).unwrap();
}

#[tokio::test(flavor = "multi_thread", worker_threads = 3)]
async fn a_thousand_reloads_fail_no_request_and_restart_only_the_changed_service() {
    let running = Host::new(application()).start().await.unwrap();
    let counts = running.current().get::<Counts>().unwrap();
    let requests = reload_under_load(&running.current().get::<Server>().unwrap().1.clone(), 1000).await;
    running.stop().await.unwrap();
    let Counts { server_runs, worker_runs, worker_closes, commits } = &*counts;
    let counted = [server_runs, worker_runs, worker_closes, commits].map(|count| count.load(Relaxed));
    assert_eq!(counted, [1, 1001, 1001, requests]);
    assert!(requests > 0);
}

#[derive(Clone, Copy, Debug)]
enum Shape {
    Independent,
    Chain,
    /// Every other service holds a `Handle`, and so goes before all that hold none.
    Handles,
}

/// The allocations, bytes and polls for starting and stopping `count` services.
fn start_and_stop(shape: Shape, count: usize) -> [u64; 3] {
    let polls = Arc::new(AtomicU64::new(0));
    let app = (0..count).fold(Container::builder(), |app, number| {
        let service = Registration::factory(move |resolver| {
            match shape {
                Shape::Chain if number > 0 => drop(resolver.get_named::<usize>(&(number - 1).to_string())?),
                Shape::Handles if number % 2 == 0 => resolver.call(|_: Handle| ())?,
                _ => {}
            }
            Ok(Arc::new(number))
        });
        let polls = Arc::clone(&polls);
        let run = move |_, stop: CancellationToken| {
            let polls = Arc::clone(&polls);
            async move {
                let mut cancelled = pin!(stop.cancelled());
                let counted = std::future::poll_fn(|task| {
                    polls.fetch_add(1, Relaxed);
                    cancelled.as_mut().poll(task)
                });
                counted.await;
                Ok::<_, BoxError>(())
            }
        };
        let service = service.name(number.to_string()).singleton().run(run);
        app.add(service.close_async(async |_, _| Ok::<_, BoxError>(())))
    });
    let (app, runtime) = (app.build().unwrap(), paused_runtime());
    let counted = measure(|| {
        let running = runtime.block_on(Host::new(app).start()).unwrap();
        runtime.block_on(async { tokio::time::sleep(crate::support::SECOND).await });
        runtime.block_on(running.stop()).unwrap();
    });
    [counted.count_total, counted.bytes_total, polls.load(Relaxed)]
}

#[test]
fn a_thousand_services_cost_about_ten_times_what_a_hundred_do() {
    for shape in [Shape::Independent, Shape::Chain, Shape::Handles] {
        let (hundred, thousand) = (start_and_stop(shape, 100), start_and_stop(shape, 1000));
        println!("{shape:?}: allocations, bytes and polls are {hundred:?} and {thousand:?}");
        assert!(hundred.iter().zip(thousand).all(|(few, many)| many <= 13 * few), "{hundred:?} {thousand:?}");
        assert_eq!(thousand[2], 2000, "each service is polled once to start and once to stop");
    }
}
