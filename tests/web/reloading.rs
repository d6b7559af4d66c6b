//! Generations that come and go under load.

use std::sync::Arc;

use container::Container;
use tokio::runtime::Handle;
use tokio::sync::watch;
use tokio::task::JoinSet;

use crate::support::services::{Event, Generation};
use crate::support::{Client, Framework, Site};

const RELOADS: usize = 1000;
const CLIENTS: usize = 8;

on_both! {
    a_thousand_reloads_fail_no_request_and_close_each_singleton_once_after_its_last,
}

/// Asks until it is served by the last generation, and tells `newest` of each one that it meets.
async fn follow(mut client: Client, newest: Arc<watch::Sender<usize>>) {
    let mut seen = 0;
    while seen < RELOADS {
        let answer = client.get("/edition").await.unwrap();
        assert_eq!(answer.status, 200);
        let generation = answer.text.split(' ').next().unwrap().parse().unwrap();
        assert_eq!(answer.text, format!("{generation} {generation} open"));
        assert!(generation >= seen, "back from {seen} to {generation}");
        seen = generation;
        newest.send_modify(|newest| *newest = generation.max(*newest));
    }
}

async fn a_thousand_reloads_fail_no_request_and_close_each_singleton_once_after_its_last(
    framework: Framework,
) {
    let site = Site::start(framework).await;
    let runtime = Handle::current();
    site.live.reload(|next| next.spawner(move |hooks| drop(runtime.spawn(hooks)))).unwrap();
    assert_eq!(site.get("/edition").await.text, "0 0 open");

    let (newest, mut served) = watch::channel(0);
    let (newest, mut clients) = (Arc::new(newest), JoinSet::new());
    for _ in 0..CLIENTS {
        clients.spawn(follow(site.client().await, Arc::clone(&newest)));
    }
    let reloading = async {
        for generation in 1..=RELOADS {
            site.live.reload(|next| next.instance(Generation(generation))).unwrap();
            // So that each generation is retired with its singleton built, and requests in it.
            served.wait_for(|newest| *newest == generation).await.unwrap();
        }
    };
    tokio::join!(reloading, clients.join_all());

    site.live.replace(Container::empty());
    site.ledger.settled().await;
    let mut retired = site.ledger.events();
    retired
        .sort_by_key(|event| if let Event::Retired(generation) = event { Some(*generation) } else { None });
    assert_eq!(retired, (0..=RELOADS).map(Event::Retired).collect::<Vec<_>>());
}
