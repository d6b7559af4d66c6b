//! How a request's child is put together: `with_child`, nested layers and `Live`.

use container::Outcome::{Failure, Success};

use crate::support::services::{Event, Generation, secret};
use crate::support::{Framework, Site, log};

on_both! {
    a_rejection_is_the_answer_and_no_handler_runs,
    an_error_while_preparing_the_child_is_logged_and_a_bare_500,
    the_steps_of_a_child_run_in_their_order,
    an_inner_layer_sees_the_values_of_the_outer,
    two_layers_each_close_their_own_scoped_objects,
    a_layer_over_another_container_sees_nothing_of_the_outer,
    a_request_keeps_its_generation_and_the_next_gets_the_new_one,
}

async fn a_rejection_is_the_answer_and_no_handler_runs(framework: Framework) {
    let site = Site::start(framework).await;
    assert_eq!(site.get("/customers/nobody/write/200").await.status, 404);
    let moved = site.get("/customers/moved/write/200").await;
    assert_eq!((moved.status, moved.headers["location"].to_str().unwrap()), (303, "/elsewhere"));
    assert_eq!(site.ledger.events(), []);
}

async fn an_error_while_preparing_the_child_is_logged_and_a_bare_500(framework: Framework) {
    let site = Site::start(framework).await;
    for path in ["/customers/{}/greet", "/bad-child/{}"] {
        let secret = secret();
        site.get(&path.replace("{}", &secret)).await.assert_bare_500();
        assert_eq!(log::entries_with(&secret).len(), 1, "{path}");
    }
}

async fn the_steps_of_a_child_run_in_their_order(framework: Framework) {
    assert_eq!(Site::start(framework).await.get("/in-order").await.text, "Bonjour third");
}

async fn an_inner_layer_sees_the_values_of_the_outer(framework: Framework) {
    assert_eq!(Site::start(framework).await.get("/customers/marie/path").await.text, "/customers/marie/path");
}

async fn two_layers_each_close_their_own_scoped_objects(framework: Framework) {
    let site = Site::start(framework).await;
    assert_eq!(site.get("/twice/200").await.status, 200);
    assert_eq!(site.get("/twice/400").await.status, 400);
    assert_eq!(site.ledger.settled().await, [Success, Success, Failure, Failure]);
    assert_eq!(*site.ledger.rows.lock().unwrap(), ["row", "before", "after"]);
}

async fn a_layer_over_another_container_sees_nothing_of_the_outer(framework: Framework) {
    Site::start(framework).await.get("/other-app/x").await.assert_bare_500();
    assert!(!log::entries_with("nothing provides `Path`").is_empty());
}

async fn a_request_keeps_its_generation_and_the_next_gets_the_new_one(framework: Framework) {
    // On the second route, the reload comes between two layers.
    for path in ["/wait", "/twice-wait"] {
        let site = Site::start(framework).await;
        site.ledger.paused.send_replace(true);
        let reload = async {
            site.ledger.sees(Event::Waiting).await;
            site.live.reload(|next| next.instance(Generation(1))).unwrap();
            site.ledger.paused.send_replace(false);
        };
        assert_eq!(tokio::join!(site.get(path), reload).0.text, "0 0", "{path}");
        assert_eq!(site.get(path).await.text, "1 1", "{path}");
    }
}
