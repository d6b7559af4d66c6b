//! Random graphs under injected errors, panics and cancellations. A seed decides everything.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

use container::{
    BoxError, Container, Dependency, ErrorKind, Lifetime, Needs, Outcome, Registration, Resolver, Result,
};
use fastrand::Rng;

use crate::support::*;

const NODES: usize = 8;
const REQUESTS: usize = 3;

thread_local! {
    static WORLD: RefCell<World> = RefCell::new(World::new(0));
}

struct World {
    seed: u64,
    rng: Rng,
    /// For each node, the earlier ones that it is built from.
    edges: [Vec<usize>; NODES],
    lifetimes: [Lifetime; NODES],
    objects: Vec<Record>,
    hooks_run: usize,
    injected: Injected,
}

#[derive(Clone, Copy, Default)]
struct Injected {
    errors: usize,
    panics: usize,
    cancellations: usize,
}

#[derive(Debug)]
struct Record {
    node: usize,
    request: Option<usize>,
    parts: Vec<usize>,
    /// When its hook ran, counted in hooks.
    closed: Vec<usize>,
    drops: usize,
}

impl World {
    fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let lifetimes = [(); NODES]
            .map(|()| [Lifetime::Transient, Lifetime::Scoped, Lifetime::Singleton][rng.usize(..3)]);
        let mut is_for_requests = [false; NODES];
        let edges = std::array::from_fn(|node| {
            let may_use = |part: &usize| !(is_for_requests[*part] && lifetimes[node] == Lifetime::Singleton);
            let parts: Vec<_> = (0..node).filter(may_use).filter(|_| rng.u8(..3) == 0).collect();
            is_for_requests[node] =
                lifetimes[node] == Lifetime::Scoped || parts.iter().any(|&part| is_for_requests[part]);
            parts
        });
        Self { seed, rng, edges, lifetimes, objects: Vec::new(), hooks_run: 0, injected: Injected::default() }
    }
}

fn roll(sides: usize) -> usize {
    WORLD.with_borrow_mut(|world| world.rng.usize(..sides))
}

fn parts_of(node: usize) -> Vec<String> {
    WORLD.with_borrow(|world| world.edges[node].iter().map(usize::to_string).collect())
}

struct InjectedPanic;

fn maybe_fail() -> Result<(), BoxError> {
    match roll(16) {
        0 => {
            WORLD.with_borrow_mut(|world| world.injected.errors += 1);
            Err("injected".into())
        }
        1 => {
            WORLD.with_borrow_mut(|world| world.injected.panics += 1);
            resume_unwind(Box::new(InjectedPanic))
        }
        _ => Ok(()),
    }
}

async fn dawdle() {
    for _ in 0..roll(3) {
        pause().await;
    }
}

struct Request(usize);

struct Node {
    serial: usize,
    _parts: Vec<Arc<Node>>,
}

impl Node {
    fn build(
        node: usize,
        request: Option<Arc<Request>>,
        parts: Vec<Arc<Node>>,
    ) -> Result<Arc<Self>, BoxError> {
        maybe_fail()?;
        let serials = parts.iter().map(|part| part.serial).collect();
        let record =
            Record { node, request: request.map(|it| it.0), parts: serials, closed: Vec::new(), drops: 0 };
        let serial = WORLD.with_borrow_mut(|world| {
            world.objects.push(record);
            world.objects.len() - 1
        });
        Ok(Arc::new(Self { serial, _parts: parts }))
    }

    fn close(&self, _: Outcome) -> Result<(), BoxError> {
        WORLD.with_borrow_mut(|world| {
            world.hooks_run += 1;
            world.objects[self.serial].closed.push(world.hooks_run);
        });
        maybe_fail()
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        WORLD.with_borrow_mut(|world| world.objects[self.serial].drops += 1);
    }
}

/// The parts of node `N`, as a declared dependency.
struct Parts<const N: usize>(Vec<Arc<Node>>);

impl<const N: usize> Dependency for Parts<N> {
    fn declare(needs: &mut Needs) {
        parts_of(N).iter().for_each(|name| _ = needs.get_named::<Node>(name));
    }

    fn resolve(resolver: &Resolver) -> Result<Self> {
        parts_of(N).iter().map(|name| resolver.get_named(name)).collect::<Result<_>>().map(Self)
    }
}

fn declared<const N: usize>(is_async: bool) -> Registration<Node> {
    if !is_async {
        return Registration::try_from_fn(|request: Option<Arc<Request>>, parts: Parts<N>| {
            Node::build(N, request, parts.0)
        });
    }
    Registration::try_from_fn_async(async |request: Option<Arc<Request>>, parts: Parts<N>| {
        dawdle().await;
        Node::build(N, request, parts.0)
    })
}

const DECLARED: [fn(bool) -> Registration<Node>; NODES] = [
    declared::<0>,
    declared::<1>,
    declared::<2>,
    declared::<3>,
    declared::<4>,
    declared::<5>,
    declared::<6>,
    declared::<7>,
];

fn registration(node: usize) -> Registration<Node> {
    let registration = match roll(6) {
        0 => Registration::factory(move |resolver| {
            let parts = parts_of(node).iter().map(|name| resolver.get_named(name)).collect::<Result<_>>()?;
            Node::build(node, resolver.get_optional()?, parts)
        }),
        1 => Registration::factory_async(move |resolver| {
            Box::pin(async move {
                let names = parts_of(node);
                let parts = futures_util::future::try_join_all(
                    names.iter().map(|name| resolver.get_named_async(name)),
                )
                .await?;
                dawdle().await;
                Node::build(node, resolver.get_optional()?, parts)
            })
        }),
        style => DECLARED[node](style % 2 == 0),
    };
    let lifetime = WORLD.with_borrow(|world| world.lifetimes[node]);
    let registration = registration.name(node.to_string()).lifetime(lifetime);
    match lifetime {
        Lifetime::Transient => registration,
        _ if roll(2) == 0 => registration.close(Node::close),
        _ => registration.close_async(async |node, outcome| {
            dawdle().await;
            node.close(outcome)
        }),
    }
}

/// Polls the tasks in a random order, and cancels some.
fn scramble(mut tasks: Vec<Task<'_, Result<()>>>) {
    while !tasks.is_empty() {
        let seed = WORLD.with_borrow(|world| world.seed);
        assert!(tasks.iter().any(Task::is_woken), "seed {seed}: every task is waiting");
        let chosen = roll(tasks.len());
        if roll(12) == 0 {
            WORLD.with_borrow_mut(|world| world.injected.cancellations += 1);
            tasks.swap_remove(chosen);
            continue;
        }
        match catch_unwind(AssertUnwindSafe(|| tasks[chosen].step())) {
            Ok(None) => continue,
            Ok(Some(Ok(()))) => {}
            Ok(Some(Err(error))) => {
                let expected =
                    [ErrorKind::Factory, ErrorKind::NeedsAsync, ErrorKind::Closed, ErrorKind::Close];
                assert!(expected.contains(&error.kind()), "seed {seed}: {error}");
            }
            Err(panic) => assert!(panic.is::<InjectedPanic>(), "seed {seed}: the library panicked"),
        }
        tasks.swap_remove(chosen);
    }
}

fn closing(container: &Container) -> Task<'_, Result<()>> {
    Task::new(async {
        dawdle().await;
        container.close_async(Outcome::Success).await
    })
}

/// Lives through the world. If `is_orderly`, nothing is closed while it is in use.
fn live(is_orderly: bool, has_spawner: bool) {
    let background = Background::default();
    let builder = (0..NODES).map(registration).fold(Container::builder(), container::Builder::add);
    let app = if has_spawner { builder.spawner(background.spawner()) } else { builder }.build().unwrap();
    let requests: Vec<_> =
        (0..REQUESTS).map(|number| app.child().instance(Request(number)).build().unwrap()).collect();

    let mut tasks = vec![Task::new(app.start_async())];
    for request in requests.iter().cycle().take(4 * REQUESTS) {
        let name = roll(NODES).to_string();
        tasks.push(Task::new(async move {
            dawdle().await;
            if roll(4) == 0 { request.get_named::<Node>(&name) } else { request.get_named_async(&name).await }
                .map(drop)
        }));
    }
    if !is_orderly {
        tasks.extend(requests.iter().chain([&app]).filter(|_| roll(2) == 0).map(closing));
    }
    scramble(tasks);

    for container in requests.into_iter().chain([app]) {
        scramble(vec![closing(&container)]);
        if !has_spawner {
            // Hooks may fail; the ledger shows whether they ran.
            let _ = closing(&container).finish();
        }
        drop(container);
        background.run();
    }
}

fn audit(world: &World, is_orderly: bool) {
    for (serial, object) in world.objects.iter().enumerate() {
        let seed = world.seed;
        let is_cached = world.lifetimes[object.node] != Lifetime::Transient;
        assert_eq!(
            (object.closed.len(), object.drops),
            (usize::from(is_cached), 1),
            "seed {seed}: {object:?}"
        );
        let is_twin = |other: &Record| (other.node, other.request) == (object.node, object.request);
        assert!(
            !is_cached || !world.objects[..serial].iter().any(is_twin),
            "seed {seed}: built twice: {object:?}"
        );

        let mut parts = object.parts.clone();
        while let Some(part) =
            parts.pop().map(|part| &world.objects[part]).filter(|_| is_cached && is_orderly)
        {
            assert!(
                part.closed.iter().all(|when| *when > object.closed[0]),
                "seed {seed}: {part:?} before {object:?}"
            );
            parts.extend(&part.parts);
        }
    }
}

#[test]
fn every_object_is_built_once_closed_once_and_dropped_once_whatever_goes_wrong() {
    let (mut objects, mut total) = (0, Injected::default());
    for seed in 0..1000 {
        WORLD.set(World::new(seed));
        let (is_orderly, has_spawner) = (seed % 2 == 0, seed % 4 < 2);
        for report in reports_of(|| live(is_orderly, has_spawner)) {
            assert!(!report.contains("async close hook"), "seed {seed}: {report}");
        }
        WORLD.with_borrow(|world| {
            audit(world, is_orderly);
            objects += world.objects.len();
            total.errors += world.injected.errors;
            total.panics += world.injected.panics;
            total.cancellations += world.injected.cancellations;
        });
    }
    let counts = [objects, total.errors, total.panics, total.cancellations];
    println!("objects, errors, panics and cancellations: {counts:?}");
    assert!(counts.iter().all(|count| *count > 500), "too few to prove anything: {counts:?}");
}
