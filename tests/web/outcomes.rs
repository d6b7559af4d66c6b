//! What the hooks are told, and what the client is told when one fails.

use container::ErrorKind;
use container::Outcome::{Dropped, Failure, Success};

use crate::support::services::{Event, Ledger};
use crate::support::{Framework, Site, eventually, log};

on_both! {
    the_status_decides_before_the_response_leaves,
    a_panic_rolls_back,
    a_failed_commit_is_a_bare_500,
    a_failed_rollback_leaves_the_error_response,
    the_outcome_can_be_overridden,
    a_failed_hook_is_a_500_if_either_outcome_or_status_was_a_success,
    a_disconnect_in_the_handler_rolls_back_once,
    a_disconnect_in_the_hook_lets_it_complete_once,
    a_hook_that_fails_after_a_disconnect_is_logged,
    a_kept_container_is_closed_after_the_request,
    a_kept_container_does_not_delay_the_rollback_after_a_disconnect,
    a_handler_that_commits_for_itself_is_answered_as_usual,
    a_handler_that_rolls_back_for_itself_cannot_report_success,
    the_response_waits_for_a_close_that_the_handler_began,
}

async fn the_status_decides_before_the_response_leaves(framework: Framework) {
    let site = Site::start(framework).await;
    let cases = [(200, Success), (204, Success), (303, Success), (304, Success), (399, Success)];
    for (status, outcome) in cases.into_iter().chain([(400, Failure), (404, Failure), (503, Failure)]) {
        let before = (site.ledger.outcomes().len(), site.ledger.row_count());
        let answer = site.client().await.begin(&format!("/write/{status}")).await.unwrap();
        assert_eq!(answer.status(), status);
        assert_eq!(site.ledger.outcomes()[before.0..], [outcome], "{status}");
        assert_eq!(site.ledger.row_count() - before.1, usize::from(outcome == Success), "{status}");
    }
    assert_eq!(site.ledger.settled().await.len(), 8);
}

async fn a_panic_rolls_back(framework: Framework) {
    let site = Site::start(framework).await;
    assert!(site.client().await.get("/panic").await.is_err());
    assert_eq!(site.ledger.settled().await, [Dropped]);
    assert_eq!(site.ledger.row_count(), 0);
    assert_eq!(site.get("/write/200").await.status, 200);
}

async fn a_failed_commit_is_a_bare_500(framework: Framework) {
    let site = Site::start(framework).await;
    for path in ["/write/200", "/write/204", "/write/303", "/customers/marie/write/200"] {
        let secret = site.ledger.break_hooks();
        site.get(path).await.assert_bare_500();
        let [entry] = &log::entries_with(&secret)[..] else { panic!("not logged once: {path}") };
        assert!(entry.contains("close hook of `Transaction`"), "{entry}");
    }
    assert_eq!(site.ledger.row_count(), 0);
}

async fn a_failed_rollback_leaves_the_error_response(framework: Framework) {
    let site = Site::start(framework).await;
    let secret = site.ledger.break_hooks();
    let answer = site.get("/write/422").await;
    assert_eq!((answer.status, answer.text.as_str()), (422, "written"));
    assert_eq!(log::entries_with(&secret).len(), 1);
}

async fn the_outcome_can_be_overridden(framework: Framework) {
    let site = Site::start(framework).await;
    for status in [202, 409, 200, 404] {
        assert_eq!(site.get(&format!("/contrary/{status}")).await.status, status);
    }
    assert_eq!(site.ledger.outcomes(), [Failure, Success, Success, Failure]);
}

async fn a_failed_hook_is_a_500_if_either_outcome_or_status_was_a_success(framework: Framework) {
    let site = Site::start(framework).await;
    site.ledger.break_hooks();
    site.get("/contrary/202").await.assert_bare_500();
    site.get("/contrary/409").await.assert_bare_500();
}

/// Asks for `path`, and hangs up once the server has got to `event`.
async fn disconnect_at(site: &Site, path: &str, event: Event) {
    let mut client = site.client().await;
    tokio::select! {
        answer = client.get(path) => panic!("answered too soon: {answer:?}"),
        () = site.ledger.sees(event) => {}
    }
}

async fn a_disconnect_in_the_handler_rolls_back_once(framework: Framework) {
    let site = Site::start(framework).await;
    disconnect_at(&site, "/hang", Event::Waiting).await;
    site.ledger.settled().await;
    assert_eq!(site.ledger.events(), [Event::Waiting, Event::HookBegan(Dropped), Event::HookEnded(Dropped)]);
    assert_eq!(site.ledger.row_count(), 0);
}

async fn disconnect_in_the_hook(site: &Site) {
    site.ledger.paused.send_replace(true);
    disconnect_at(site, "/write/200", Event::HookBegan(Success)).await;
    // Round trips on later connections give the server its chance to see the first one go.
    for _ in 0..4 {
        site.get("/greet").await;
    }
    site.ledger.paused.send_replace(false);
    site.ledger.settled().await;
}

async fn a_disconnect_in_the_hook_lets_it_complete_once(framework: Framework) {
    let site = Site::start(framework).await;
    disconnect_in_the_hook(&site).await;
    assert_eq!(site.ledger.events(), [Event::HookBegan(Success), Event::HookEnded(Success)]);
    assert_eq!(site.ledger.row_count(), 1);
}

async fn a_hook_that_fails_after_a_disconnect_is_logged(framework: Framework) {
    let site = Site::start(framework).await;
    let secret = site.ledger.break_hooks();
    disconnect_in_the_hook(&site).await;
    eventually("it is logged", || !log::entries_with(&secret).is_empty()).await;
    assert_eq!(log::entries_with(&secret).len(), 1);
}

async fn lookup_in_a_task(site: &Site) -> ErrorKind {
    let kept = site.ledger.kept.lock().unwrap().take().unwrap();
    tokio::spawn(async move { kept.get_async::<Ledger>().await.err().unwrap().kind() }).await.unwrap()
}

async fn a_kept_container_is_closed_after_the_request(framework: Framework) {
    let site = Site::start(framework).await;
    assert_eq!(site.get("/keep").await.text, "kept");
    assert_eq!(lookup_in_a_task(&site).await, ErrorKind::Closed);
}

async fn a_kept_container_does_not_delay_the_rollback_after_a_disconnect(framework: Framework) {
    let site = Site::start(framework).await;
    disconnect_at(&site, "/keep-and-hang", Event::Waiting).await;
    site.ledger.sees(Event::HookEnded(Dropped)).await;
    assert_eq!(lookup_in_a_task(&site).await, ErrorKind::Closed);
}

async fn a_handler_that_commits_for_itself_is_answered_as_usual(framework: Framework) {
    let site = Site::start(framework).await;
    assert_eq!(site.get("/close-own/success").await.text, "done");
    assert_eq!((site.ledger.outcomes(), site.ledger.row_count()), (vec![Success], 1));
}

async fn a_handler_that_rolls_back_for_itself_cannot_report_success(framework: Framework) {
    let site = Site::start(framework).await;
    site.get("/close-own/failure").await.assert_bare_500();
    site.ledger.break_hooks();
    site.get("/close-own/success").await.assert_bare_500();
    site.get("/close-own/in-a-task").await.assert_bare_500();
    assert_eq!((site.ledger.outcomes(), site.ledger.row_count()), (vec![Failure, Success, Success], 0));
    assert!(!log::entries_with("closed before its response").is_empty());
}

async fn the_response_waits_for_a_close_that_the_handler_began(framework: Framework) {
    let site = Site::start(framework).await;
    site.ledger.paused.send_replace(true);
    let ask = async { (site.get("/close-own/in-a-task").await.status, site.ledger.row_count()) };
    let resume = async {
        site.ledger.sees(Event::HookBegan(Success)).await;
        // Round trips on other connections give the response its chance to leave too soon.
        for _ in 0..16 {
            site.get("/greet").await;
        }
        site.ledger.paused.send_replace(false);
    };
    assert_eq!(tokio::join!(ask, resume).0, (200, 1));
}

#[tokio::test]
async fn an_error_from_actix_middleware_counts_by_its_status() {
    let site = Site::start(Framework::Actix).await;
    for (route, status) in [("thrown", 200), ("thrown", 303), ("thrown", 403), ("thrown-contrary", 202)] {
        let answer = site.get(&format!("/{route}/{status}")).await;
        assert_eq!((answer.status, answer.text.as_str()), (status, "written"));
    }
    assert_eq!(site.ledger.outcomes(), [Success, Success, Failure, Failure]);
    site.ledger.break_hooks();
    site.get("/thrown/200").await.assert_bare_500();
}
