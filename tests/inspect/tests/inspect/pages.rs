//! What a page holds. Each test also saves its page, which `.ci/map` then tries in a browser.

use std::sync::Arc;

use container::{Container, Graph, Lint, Registration};

use crate::support::*;
use crate::{escaping, shop};

fn save(name: &str, graph: &Graph) -> String {
    let folder = concat!(env!("CARGO_TARGET_TMPDIR"), "/map");
    let page = graph.to_html();
    std::fs::create_dir_all(folder).unwrap();
    std::fs::write(format!("{folder}/{name}.html"), &page).unwrap();
    page
}

#[track_caller]
fn assert_has(page: &str, parts: &[&str]) {
    let data = page.split("application/json").nth(1).unwrap().split("</script>").next().unwrap();
    for part in parts {
        assert!(data.contains(part), "no {part:?} in {data}");
    }
}

#[test]
fn a_page_says_why_each_supplier_wins_or_loses_and_shows_no_setting() {
    let page = save("shop", &shop::builder().profile("prod").build().unwrap().graph());
    assert_has(
        &page,
        &[
            "wins over `Sendmail` by a higher priority, unless a supplier with a context",
            "loses to `Smtp` by a higher priority",
            "can win when the context is `Rehearsal`",
            "wraps the winner",
            "wins as the only supplier",
            "the setting `db.poolSize` is not set",
        ],
    );
    assert!(!page.contains("hunter2"));
}

#[test]
fn a_tie_has_no_winner() {
    let page = Container::builder().scan(tied::PATH).build_unchecked().unwrap().graph().to_html();
    assert_has(&page, &["ties with `Left`", "ties with `Right`"]);
}

#[test]
fn the_page_of_a_failed_build_has_its_problems() {
    let error = shop::builder().build().unwrap_err();
    assert_has(
        &save("broken", error.graph().unwrap()),
        &[error.to_string().lines().next().unwrap(), "is inactive"],
    );
}

#[test]
fn a_problem_or_warning_that_belongs_to_no_node_is_on_the_page_once() {
    let idle_removal = || Container::builder().remove::<u8>();
    let app = idle_removal().build().unwrap();
    assert_has(&app.graph().to_html(), &[app.warnings()[0].to_string().lines().next().unwrap()]);
    for builder in [idle_removal().deny(Lint::All), Container::builder().replace(Arc::new(1_u8))] {
        let error = builder.build().unwrap_err();
        let page = error.graph().unwrap().around_faults().to_html();
        assert_eq!(page.matches(error.to_string().lines().next().unwrap()).count(), 1, "{error}");
    }
}

#[test]
fn no_name_can_end_the_pages_data_or_open_an_element() {
    let long = "é".repeat(50_000);
    let hostile = save("hostile", &escaping::graph(&[&escaping::NAMES[..], &[&long]].concat()));
    let empty = save("empty", &Container::empty().graph());
    assert_eq!(hostile.matches('<').count(), empty.matches('<').count());
}

#[test]
fn a_page_grows_in_proportion_to_the_registrations() {
    let graph = |count: usize| {
        let user = |n| {
            Registration::from_fn(|_: Arc<dyn Store>, _: Arc<u8>| Arc::new(0_u16)).name(format!("job-{n}"))
        };
        let shared = Container::builder().instance(0_u8).add(shelf::<1>());
        (2..count).map(user).fold(shared, |all, it| all.add(it)).build().unwrap().graph()
    };
    let (small, large) = (graph(500).to_html().len(), save("large", &graph(5000)).len());
    assert!(large < 10 * small, "{small} bytes, then {large}");
}
