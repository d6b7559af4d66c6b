//! Names stay text in DOT and in Mermaid.

use std::collections::HashMap;
use std::sync::Arc;

use container::{Container, Graph, Registration};

use crate::picture::Picture;

pub const NAMES: [&str; 11] = [
    "</script><script>window.hacked = true</script><!--",
    "<img src=x onerror='window.hacked = true'>",
    r#"a"]; n0 -> n0 [label=""#,
    "two\nlines\r\0",
    r"\N \G \l \",
    "<b>&lt; &#65; #35;</b>",
    "`**bold** _it_` $$x$$ fa:fa-car www.example.org",
    "a --> b |c| {d} (e) %% f",
    "direction TB",
    "%%{init: {}}%%",
    "größe 名前",
];

type Generic = HashMap<&'static str, [Box<dyn Fn(u8) -> (u8, u8) + Send + Sync>; 2]>;
const GENERIC: &str = "instance of HashMap<&str, [Box<dyn Fn(u8) -> (u8, u8) + Send + Sync>; 2]>";

pub fn graph(names: &[&str]) -> Graph {
    let named = |name| Registration::instance(Arc::new(0_u8)).name(name);
    let builder = Container::builder().instance(Generic::new());
    names.iter().fold(builder, |builder, name| builder.add(named(name))).build().unwrap().graph()
}

fn expected() -> Vec<String> {
    let named = NAMES.iter().map(|name| format!("instance of u8 / name {name:?}"));
    std::iter::once(GENERIC.to_owned()).chain(named).collect()
}

#[test]
fn dot_labels_read_back_as_they_were_written() {
    let picture = Picture::of(&graph(&NAMES));
    assert_eq!((picture.nodes, picture.arrows), (expected(), Vec::new()));
}

#[test]
fn mermaid_labels_hold_only_words_and_character_codes() {
    let decode = |line: &str| {
        let mut pieces = line.split('#');
        let first = (None, pieces.next().unwrap());
        let coded = pieces.map(|piece| {
            let (code, plain) = piece.split_once(';').unwrap();
            (char::from_u32(code.parse().unwrap()), plain)
        });
        let mut text = String::new();
        for (character, plain) in std::iter::once(first).chain(coded) {
            assert!(plain.chars().all(|c| c.is_alphanumeric() || " ,".contains(c)), "{plain}");
            text.extend(character.into_iter().chain(plain.chars()));
        }
        for markup in ["\\n", "$$", "fa:fa-"] {
            assert!(!text.contains(markup), "Mermaid finds {markup} even in character codes");
        }
        text.replace('\u{2060}', "")
    };
    let chart = graph(&NAMES).to_mermaid();
    let labels = chart.lines().filter_map(|line| line.split_once("[\"")?.1.strip_suffix("\"]"));
    let labels = labels.map(|label| label.split("<br>").map(decode).collect::<Vec<_>>().join(" / "));

    assert_eq!(labels.collect::<Vec<_>>(), expected());
    assert!(!chart.contains("direction TB"), "Mermaid would take the line for a statement");
}

#[test]
fn a_name_too_long_to_draw_is_cut() {
    let node = Picture::of(&graph(&[&"é".repeat(50_000)])).nodes.remove(1);
    assert!(node.ends_with("éé…") && node.chars().count() < 300, "{node}");
}
