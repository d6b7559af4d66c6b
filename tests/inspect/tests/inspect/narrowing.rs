//! A graph cut down to a neighbourhood, to its faults, or to its modules.

use std::sync::Arc;

use container::{Container, Graph, Registration};

use crate::picture::Picture;
use crate::shop::{self, db, mail, orders};

fn sound() -> Graph {
    shop::builder().profile("prod").build().unwrap().graph()
}

fn broken() -> Graph {
    shop::builder().build().unwrap_err().graph().unwrap().clone()
}

/// The first line of each node, sorted.
fn names(graph: &Graph) -> Vec<String> {
    let nodes = Picture::of(graph).nodes;
    let mut names: Vec<_> = nodes.iter().map(|node| node.split(" / ").next().unwrap().to_owned()).collect();
    names.sort();
    names
}

#[test]
fn a_neighbourhood_reaches_as_many_needs_as_asked_in_each_direction() {
    let around = |steps| names(&sound().around::<db::Transaction>(steps));
    assert_eq!(around(0), ["Transaction"]);
    assert_eq!(around(1), ["Checkout", "Pool", "Transaction"]);
    let all = ["\"db.poolSize\"", "\"db.url\"", "CartPage", "Checkout", "OrderApi", "Pool", "Transaction"];
    assert_eq!(around(2), all);
    assert_eq!(around(usize::MAX), all, "what a dependent needs besides is no neighbour");
}

#[test]
fn a_kind_comes_with_its_suppliers_and_a_supplier_with_its_kind() {
    assert_eq!(
        names(&sound().around::<dyn mail::Mailer>(0)),
        ["Outbox", "Retrying", "Sendmail", "Smtp", "dyn Mailer"]
    );
    let picture = Picture::of(&sound().around::<mail::Smtp>(1));
    assert_eq!(picture.arrows, ["dyn Mailer --> Smtp", "Checkout ~mailer, lazy~> dyn Mailer"]);
    assert!(picture.nodes.contains(&"Checkout / scoped / 5 arrows not shown".into()), "{:?}", picture.nodes);
}

#[test]
fn the_neighbourhood_of_an_unknown_type_says_so() {
    assert_eq!(Picture::of(&sound().around::<u8>(1)).nodes, ["u8 / not in this graph"]);
}

#[test]
fn faults_keeps_what_is_marked_and_what_explains_it() {
    assert_eq!(names(&broken().around_faults()), ["Bank", "Checkout", "Pool", "dyn Gateway"]);
    assert_eq!(Picture::of(&broken().around_faults()).marks(), Picture::of(&broken()).marks());
    assert_eq!(names(&Container::builder().instance(1_u8).build().unwrap().graph().around_faults()), [""; 0]);
}

#[test]
fn grouping_draws_a_frame_for_each_module_and_survives_narrowing() {
    let graph = sound().grouped_by_module().around::<db::Transaction>(1);
    let (dot, chart) = (graph.to_dot(), graph.to_mermaid());
    let frames: Vec<_> =
        dot.split("subgraph").skip(1).map(|frame| frame.split("  }").next().unwrap()).collect();
    let has = |frame: &str, parts: &[&str]| parts.iter().all(|part| frame.contains(part));
    assert!(frames.len() == 2 && has(frames[0], &["inspect::shop::db", "Pool", "Transaction"]), "{dot}");
    assert!(has(frames[1], &["inspect::shop::orders", "Checkout"]), "{dot}");
    assert_eq!((chart.matches("  subgraph ").count(), chart.matches("  end\n").count()), (2, 2));
    assert!(!sound().around::<orders::Checkout>(1).to_dot().contains("subgraph"));
}

#[test]
fn the_overview_counts_what_leads_from_one_module_into_another() {
    let picture = Picture::of(&broken().module_overview());
    let short =
        |texts: Vec<String>| texts.iter().map(|it| it.replace("inspect::shop::", "")).collect::<Vec<_>>();
    assert_eq!(
        short(picture.nodes),
        [
            "(no module) / 0 registrations",
            "db / 2 registrations / warning: SettingSpelling",
            "mail / 4 registrations",
            "orders / 2 registrations",
            "payment / 1 registration / error: not found",
            "web / 2 registrations",
        ]
    );
    assert_eq!(
        short(picture.arrows),
        [
            "db -2 needs-> (no module)",
            "orders -1 need-> db",
            "orders -1 need-> mail",
            "!orders -1 need-> payment",
            "web -2 needs-> orders",
        ]
    );
}

#[test]
fn a_chart_past_mermaids_limits_says_so() {
    let needy = |count: usize, name_length: usize| {
        let user =
            |n: usize| Registration::from_fn(|_: Arc<u8>| Arc::new(0_u16)).name(format!("{n:name_length$}"));
        (0..count)
            .map(user)
            .fold(Container::builder().instance(0_u8), |all, it| all.add(it))
            .build()
            .unwrap()
            .graph()
    };
    let fitting = needy(500, 1);
    assert!(
        fitting.fits_mermaid()
            && fitting.to_mermaid().len() <= 50_000
            && !fitting.to_mermaid().contains("%%")
    );
    for graph in [needy(501, 1), needy(300, 150)] {
        let chart = graph.to_mermaid();
        assert!(!graph.fits_mermaid() && chart.lines().nth(1).unwrap().contains("%% Too large for Mermaid"));
        assert!(graph.module_overview().fits_mermaid() && graph.around_faults().fits_mermaid());
    }
}
