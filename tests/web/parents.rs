//! `with_parent`. Every route here is inside a layer that adds the request's path.

use container::Outcome::Success;

use crate::support::services::{Event, Generation, secret};
use crate::support::{Framework, Site, log};

on_both! {
    each_tenant_keeps_its_child_and_each_request_closes_its_own,
    a_refusal_is_the_answer_and_no_handler_runs,
    the_parent_is_picked_before_the_child_is_prepared,
    what_other_layers_add_is_seen_in_either_order,
    picking_the_application_changes_nothing,
    tenants_follow_a_reload_and_a_request_keeps_its_generation,
}

/// The tenant, the generation and the greeting that the handler sees.
async fn seen(site: &Site, route: &str) -> String {
    let path = format!("/tenants/{route}");
    let text = site.get(&path).await.text;
    assert!(text.contains(&path), "the outermost layer's value is lost: {text:?}");
    text.replace(&format!("{path}, "), "")
}

async fn each_tenant_keeps_its_child_and_each_request_closes_its_own(framework: Framework) {
    let site = Site::start(framework).await;
    assert_eq!(seen(&site, "plain/acme").await, "acme #1, 0, Hello!");
    assert_eq!(seen(&site, "plain/globex").await, "globex #2, 0, Hello!");
    assert_eq!(seen(&site, "plain/acme").await, "acme #1, 0, Hello!");
    assert_eq!(site.ledger.settled().await, [Success; 3]);
}

async fn a_refusal_is_the_answer_and_no_handler_runs(framework: Framework) {
    let site = Site::start(framework).await;
    for route in ["plain", "awaited"] {
        assert_eq!(site.get(&format!("/tenants/{route}/nobody")).await.status, 404);
        let secret = secret();
        site.get(&format!("/tenants/{route}/{secret}")).await.assert_bare_500();
        assert_eq!(log::entries_with(&secret).len(), 1);
    }
    assert_eq!(site.ledger.events(), []);
}

async fn the_parent_is_picked_before_the_child_is_prepared(framework: Framework) {
    assert_eq!(seen(&Site::start(framework).await, "awaited/acme").await, "acme #1, 0, Bonjour acme");
}

async fn what_other_layers_add_is_seen_in_either_order(framework: Framework) {
    let site = Site::start(framework).await;
    assert_eq!(seen(&site, "inside/acme").await, "acme #1, 0, Bonjour outside");
    assert_eq!(seen(&site, "outside/acme").await, "acme #1, 0, Bonjour inside");
    assert_eq!(seen(&site, "planned/acme").await, "acme #1, 0, HELLO");
    assert_eq!(seen(&site, "plain/acme").await, "acme #1, 0, Hello!", "nothing stays in the tenant");
}

async fn picking_the_application_changes_nothing(framework: Framework) {
    assert_eq!(seen(&Site::start(framework).await, "inside/none").await, "none #0, 0, Bonjour outside");
}

async fn tenants_follow_a_reload_and_a_request_keeps_its_generation(framework: Framework) {
    let site = Site::start(framework).await;
    assert_eq!(seen(&site, "plain/acme").await, "acme #1, 0, Hello!");
    site.ledger.paused.send_replace(true);
    // The reload comes between the outer layer and the one that picks.
    let reload = async {
        site.ledger.sees(Event::Waiting).await;
        site.live.reload(|next| next.instance(Generation(1))).unwrap();
        site.ledger.paused.send_replace(false);
    };
    assert_eq!(tokio::join!(seen(&site, "late/acme"), reload).0, "acme #1, 0, Hello!");
    assert_eq!(seen(&site, "plain/acme").await, "acme #2, 1, Hello!");
}
