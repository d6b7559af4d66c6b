//! The extractors, and where their errors go.

use container::Outcome::Failure;

use crate::support::services::secret;
use crate::support::{Framework, Site, log};

on_both! {
    inject_gives_the_best_match_for_the_request,
    an_optional_is_none_only_without_a_match,
    a_list_has_every_match,
    the_body_is_left_for_the_handler,
    the_container_takes_props_and_another_context,
    no_match_is_a_bare_500,
    a_failed_lookup_is_a_bare_500_rolls_back_and_is_logged_in_full_once,
    a_missing_layer_is_a_bare_500_and_the_log_says_so,
}

async fn inject_gives_the_best_match_for_the_request(framework: Framework) {
    let site = Site::start(framework).await;
    assert_eq!(site.get("/greet").await.text, "Hello!");
    assert_eq!(site.get("/customers/marie/greet").await.text, "Bonjour marie");
}

async fn an_optional_is_none_only_without_a_match(framework: Framework) {
    let answer = Site::start(framework).await.get("/optional").await;
    assert_eq!((answer.status, answer.text.as_str()), (200, "true false"));
}

async fn a_list_has_every_match(framework: Framework) {
    let site = Site::start(framework).await;
    assert_eq!(site.get("/all").await.text, r#"["Hello!"] 0"#);
    assert_eq!(site.get("/customers/marie/all").await.text, r#"["Hello!", "Bonjour marie"] 0"#);
}

async fn the_body_is_left_for_the_handler(framework: Framework) {
    let site = Site::start(framework).await;
    assert_eq!(site.client().await.call("POST", "/echo", "a body").await.unwrap().text, "Hello! a body");
}

async fn the_container_takes_props_and_another_context(framework: Framework) {
    assert_eq!(Site::start(framework).await.get("/by-hand").await.text, "Hello!!! Bonjour Jean");
}

async fn no_match_is_a_bare_500(framework: Framework) {
    Site::start(framework).await.get("/absent").await.assert_bare_500();
    assert!(!log::entries_with("nothing provides `dyn Absent`").is_empty());
}

async fn a_failed_lookup_is_a_bare_500_rolls_back_and_is_logged_in_full_once(framework: Framework) {
    let site = Site::start(framework).await;
    for route in ["failing", "failing-optional", "failing-by-hand"] {
        let secret = secret();
        site.get(&format!("/{route}/{secret}")).await.assert_bare_500();
        let [entry] = &log::entries_with(&secret)[..] else { panic!("not logged once: {route}") };
        for part in ["mailer", "the relay is unreachable", "needed by Signup._mailer", "services.rs:"] {
            assert!(entry.contains(part), "{entry}");
        }
    }
    assert_eq!(site.ledger.outcomes(), [Failure; 3]);
}

async fn a_missing_layer_is_a_bare_500_and_the_log_says_so(framework: Framework) {
    Site::start(framework).await.get("/unlayered").await.assert_bare_500();
    let wanted = match framework {
        Framework::Axum => "Inject<u16>",
        Framework::Actix => "Inject<u32>",
    };
    let [entry] = &log::entries_with(wanted)[..] else { panic!("not logged once") };
    assert!(entry.contains("`ContainerLayer` is missing"), "{entry}");
}

#[tokio::test]
async fn a_missing_layer_is_a_500_for_an_optional_on_axum() {
    Site::start(Framework::Axum).await.get("/unlayered-optional").await.assert_bare_500();
}

/// Its `Option` extractor cannot fail, and with no layer nothing else sees the response.
#[tokio::test]
async fn a_missing_layer_is_logged_for_an_optional_on_actix() {
    let site = Site::start(Framework::Actix).await;
    site.get("/unlayered-optional").await;
    let [entry] = &log::entries_with("Inject<i32>")[..] else { panic!("not logged once") };
    assert!(entry.contains("`ContainerLayer` is missing"), "{entry}");
    site.get("/unlayered-guarded").await.assert_bare_500();
}
