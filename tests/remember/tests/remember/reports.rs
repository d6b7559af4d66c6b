//! What `report` and `explain` say.

use std::time::Duration;

use container::remember::{Memory, Report};
use container::{Container, injectable, props};

use crate::support::{book, memory, memory_in, read};

#[injectable(remember, id = MakePage)]
fn page(
    #[inject(prop)] title: &'static str,
    #[inject(prop)] text: &'static str,
    #[inject(prop)] theme: &'static str,
) -> String {
    std::thread::sleep(Duration::from_millis(1));
    format!("{title} {text} {theme}")
}

/// Renders the pages, and returns the parameters that were blamed for it.
fn render(memory: &Memory, pages: &[[&'static str; 3]]) -> Vec<(&'static str, u64)> {
    let before = memory.report();
    let site = Container::builder().register::<MakePage>().memory(memory.clone()).build().unwrap();
    for &[title, text, theme] in pages {
        site.get_with::<String>(props! { title: title, text: text, theme: theme }).unwrap();
    }
    let count = |report: &Report, name: &str| {
        report.function("page").and_then(|page| page.changes().find(|it| it.0 == name)).map_or(0, |it| it.1)
    };
    let new =
        ["title", "text", "theme"].map(|name| (name, count(&memory.report(), name) - count(&before, name)));
    new.into_iter().filter(|it| it.1 > 0).collect()
}

#[test]
fn a_report_counts_hits_builds_bytes_and_time_but_shows_no_values() {
    let memory = memory().explain();
    render(&memory, &[["secret", "1", "x"], ["secret", "2", "x"]]);
    render(&memory, &[["secret", "1", "x"]; 70]);
    let report = memory.report();
    let page = report.function("page").unwrap();
    assert_eq!((page.hits(), page.loads(), page.builds()), (70, 0, 2));
    assert!(page.bytes() > 0 && page.bytes() == report.bytes());
    assert!(page.time_saved() >= Duration::from_millis(70) && page.time_hashing() > Duration::ZERO);
    assert!(page.file().ends_with("reports.rs"));

    let text = format!("{report}\n{report:?}\n{memory:?}");
    assert!(text.contains("`text` changed in 1 build\n") && !text.contains("secret"), "{text}");
}

#[test]
fn explain_compares_a_page_with_its_own_earlier_call() {
    let memory = memory().explain();
    render(&memory, &[["a", "1", "x"], ["b", "2", "x"], ["c", "3", "x"]]);
    assert_eq!(render(&memory, &[["a", "9", "x"], ["b", "2", "x"], ["c", "3", "x"]]), [("text", 1)]);
    assert_eq!(render(&memory, &[["a", "9", "y"], ["b", "2", "y"], ["c", "3", "y"]]), [("theme", 3)]);
    // An undo builds nothing, but it is what the next edit is compared with.
    assert_eq!(render(&memory, &[["a", "9", "x"], ["b", "2", "x"], ["c", "3", "x"]]), []);
    assert_eq!(render(&memory, &[["a", "9", "x"], ["B", "2", "x"], ["c", "3", "x"]]), [("title", 1)]);
}

#[test]
fn explain_compares_with_the_previous_run() {
    let folder = tempfile::tempdir().unwrap();
    render(&memory_in(folder.path()).explain(), &[["a", "1", "x"], ["b", "2", "x"]]);
    assert_eq!(
        render(&memory_in(folder.path()).explain(), &[["a", "1", "x"], ["b", "9", "x"]]),
        [("text", 1)]
    );
}

#[test]
fn without_explain_no_parameter_is_named() {
    assert_eq!(render(&memory(), &[["a", "1", "x"], ["a", "2", "x"]]), []);
}

#[test]
fn hits_from_disk_are_counted_as_loads() {
    let folder = tempfile::tempdir().unwrap();
    read(&book(&memory_in(folder.path())), 0..3, 10);
    let memory = memory_in(folder.path());
    read(&book(&memory), [0, 1, 0, 5], 10);
    let report = memory.report();
    let chapter = report.function("chapter").unwrap();
    assert_eq!((chapter.hits(), chapter.loads(), chapter.builds()), (3, 2, 1));
    assert!(report.disk_bytes() > 0);
}
