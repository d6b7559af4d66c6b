//! Bodies that outlast their handler. A `sized` one declares its length, so its client is
//! satisfied by the last byte.

use container::Outcome::{Dropped, Failure, Success};
use http_body_util::BodyExt;

use crate::support::services::Event::{Chunk, HookBegan, HookEnded};
use crate::support::{Framework, Site, log};

on_both! {
    the_child_closes_after_the_last_chunk_and_before_the_client_has_the_end,
    a_failed_commit_breaks_the_stream_off,
    a_body_error_rolls_back,
    a_panic_in_the_stream_rolls_back,
    a_stream_behind_a_204_is_dropped_before_the_hooks,
    a_body_shorter_than_its_length_rolls_back,
    a_disconnect_in_the_stream_rolls_back,
    a_stream_that_stays_open_ends_at_its_length,
    head_closes_the_child_without_reading_the_body,
    a_failed_commit_fails_a_head_request,
}

const WHOLE: [&str; 2] = ["/stream/whole", "/sized/whole"];

async fn the_child_closes_after_the_last_chunk_and_before_the_client_has_the_end(framework: Framework) {
    for path in WHOLE {
        let site = Site::start(framework).await;
        assert_eq!(site.get(path).await.text, "123");
        assert_eq!(
            site.ledger.events(),
            [Chunk(1), Chunk(2), Chunk(3), HookBegan(Success), HookEnded(Success)]
        );
        assert_eq!(site.ledger.row_count(), 1);
        site.ledger.settled().await;
    }
}

async fn a_failed_commit_breaks_the_stream_off(framework: Framework) {
    let site = Site::start(framework).await;
    for path in WHOLE {
        let secret = site.ledger.break_hooks();
        let answer = site.client().await.get(path).await;
        assert!(answer.is_err(), "{path}: {answer:?}");
        assert_eq!(log::entries_with(&secret).len(), 1);
    }
    assert_eq!(site.ledger.outcomes(), [Success, Success]);
}

async fn a_body_error_rolls_back(framework: Framework) {
    let site = Site::start(framework).await;
    assert!(site.client().await.get("/stream/error").await.is_err());
    assert_eq!(site.ledger.settled().await, [Failure]);
}

async fn a_panic_in_the_stream_rolls_back(framework: Framework) {
    let site = Site::start(framework).await;
    assert!(site.client().await.get("/stream/panic").await.is_err());
    assert_eq!(site.ledger.settled().await, [Dropped]);
}

async fn a_stream_behind_a_204_is_dropped_before_the_hooks(framework: Framework) {
    let site = Site::start(framework).await;
    let mut client = site.client().await;
    let (answer, ()) = tokio::join!(client.get("/no-content/never"), site.ledger.sees(HookEnded(Success)));
    assert_eq!(answer.unwrap().status, 204);
    assert_eq!(site.ledger.events(), [HookBegan(Success), HookEnded(Success)]);
}

async fn a_body_shorter_than_its_length_rolls_back(framework: Framework) {
    let site = Site::start(framework).await;
    // actix-web leaves such a client waiting, so this one does not.
    let mut client = site.client().await;
    let _head = client.begin("/sized/short").await;
    site.ledger.sees(HookEnded(Failure)).await;
    assert_eq!(site.ledger.row_count(), 0);
}

async fn a_disconnect_in_the_stream_rolls_back(framework: Framework) {
    let site = Site::start(framework).await;
    let mut client = site.client().await;
    let mut response = client.begin("/stream/never").await.unwrap();
    assert!(response.frame().await.unwrap().unwrap().is_data());
    assert_eq!(site.ledger.outcomes(), []);
    drop((client, response));
    assert_eq!(site.ledger.settled().await, [Dropped]);
}

async fn a_stream_that_stays_open_ends_at_its_length(framework: Framework) {
    let site = Site::start(framework).await;
    assert_eq!(site.get("/sized/never").await.text, "123");
    assert_eq!(site.ledger.outcomes(), [Success]);
}

async fn head_closes_the_child_without_reading_the_body(framework: Framework) {
    for (path, length) in [("/write/200", Some("7")), ("/sized/whole", Some("3")), ("/stream/never", None)] {
        let site = Site::start(framework).await;
        let mut client = site.client().await;
        let answer = client.call("HEAD", path, "").await.unwrap();
        assert_eq!((answer.status, answer.text.as_str()), (200, ""));
        assert_eq!(answer.headers.get("content-length").map(|it| it.to_str().unwrap()), length, "{path}");
        assert_eq!(site.ledger.events(), [HookBegan(Success), HookEnded(Success)]);
        assert_eq!(client.get("/greet").await.unwrap().text, "Hello!", "the connection is still good");
    }
}

async fn a_failed_commit_fails_a_head_request(framework: Framework) {
    let site = Site::start(framework).await;
    site.ledger.break_hooks();
    site.client().await.call("HEAD", "/stream/whole", "").await.unwrap().assert_bare_500();
}

#[tokio::test]
async fn an_empty_chunk_does_not_end_a_body_on_actix() {
    let site = Site::start(Framework::Actix).await;
    assert_eq!(site.get("/gaps").await.text, "ab");
    site.ledger.break_hooks();
    assert!(site.client().await.get("/gaps").await.is_err());
}
