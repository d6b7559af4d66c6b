//! Random graphs of services, in which any constructor, `run` function or hook may fail, panic or
//! hang. `HOST_SEED=n` runs one case, and `HOST_CASES=n` runs more of them.

mod graph;
mod rules;

use std::collections::BTreeSet;
use std::time::Duration;

use container::Error;
use container::host::{Handle, Host};
use fastrand::Rng;
use tokio::time::{Instant, sleep, timeout};

use self::graph::{Graph, Journal, What};
use crate::support::{Log, SECOND, paused_runtime};

const CASES: u64 = 500;

/// What the host said, and when.
#[derive(Debug, Default)]
struct Results {
    /// From `start` or `stop`.
    host: Option<Error>,
    reloads: Vec<Error>,
    reload_count: usize,
    /// The time from the request to stop until the host returned.
    stop_took: Duration,
}

/// Asks for a stop after `delay`, and waits for `work`. It gives the time of the request, if one was made.
async fn stop_if_slow<T>(
    host: &Handle,
    delay: Duration,
    work: impl Future<Output = T>,
) -> (T, Option<Instant>) {
    let mut work = std::pin::pin!(work);
    if let Ok(result) = timeout(delay, &mut work).await {
        return (result, None);
    }
    host.request_stop();
    let asked = Instant::now();
    (work.await, Some(asked))
}

async fn play(graph: &Graph, random: &mut Rng) -> Results {
    let host = Host::new(graph.build(random));
    let (handle, mut results) = (host.handle(), Results::default());
    let (started, mut asked) = stop_if_slow(&handle, 5 * SECOND, host.start()).await;
    let ended = match started {
        Err(error) => Err(error),
        Ok(running) => {
            for _ in 0..random.usize(..4) {
                sleep(Duration::from_millis(random.u64(..400))).await;
                let reloading = running.reload(graph.change(random));
                results.reload_count += 1;
                // Either the stop comes in the middle of the reload, or long after it should have ended.
                let delay =
                    if random.u8(..4) == 0 { Duration::from_millis(random.u64(..200)) } else { 200 * SECOND };
                let (reloaded, stop) = stop_if_slow(&handle, delay, reloading).await;
                results.reloads.extend(reloaded.err());
                asked = asked.or(stop);
            }
            sleep(Duration::from_millis(random.u64(..400))).await;
            asked.get_or_insert_with(Instant::now);
            running.stop().await
        }
    };
    results.host = ended.err();
    results.stop_took = asked.map_or(Duration::ZERO, |asked| asked.elapsed());
    results
}

#[test]
fn whatever_goes_wrong_the_host_keeps_its_promises() {
    let number = |name: &str| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    let seeds = number("HOST_SEED").map_or(0..number("HOST_CASES").unwrap_or(CASES), |seed| seed..seed + 1);
    let (logged, mut faults_seen) = (Log::default(), BTreeSet::new());
    let _capture = logged.capture();
    for seed in seeds.clone() {
        let (mut random, journal) = (Rng::with_seed(seed), Journal::default());
        let graph = Graph::new(&mut random, journal.clone());
        let runtime = paused_runtime();
        let results = runtime.block_on(async { timeout(3600 * SECOND, play(&graph, &mut random)).await });
        let events = journal.events();
        let verdict = match &results {
            Err(_) => Err("the host never returned".to_owned()),
            Ok(_) if runtime.metrics().num_alive_tasks() > 0 => Err("a task is left".to_owned()),
            Ok(results) => rules::check(&graph, &events, results),
        };
        if let Err(broken) = verdict {
            let story: Vec<String> = events.iter().map(|event| format!("{event:?}")).collect();
            panic!("HOST_SEED={seed}: {broken}\n{:?}\n{}\n{results:#?}", graph.shapes, story.join("\n"));
        }
        let faults = events.iter().filter(|event| matches!(event.what, What::Fault(..)));
        faults_seen.extend(faults.map(|event| format!("{:?}", event.what)));
        logged.take();
    }
    assert!((seeds.count() as u64) < CASES || faults_seen.len() == 9, "only {faults_seen:?}");
}
