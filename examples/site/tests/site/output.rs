//! Builds the site, and reads what was written.

use std::path::Path;

use container::Lint;

use crate::support::Scratch;

const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/content");

fn built(files: &[(&str, &str)], options: &[&str]) -> Scratch {
    let site = Scratch::with(files);
    let run = site.run(options);
    assert!(run.succeeded && run.stderr.is_empty(), "{}", run.stderr);
    site
}

#[test]
fn the_wiring_passes_every_lint() {
    example_site::builder(Path::new(SAMPLES)).unwrap().deny(Lint::All).build().unwrap();
}

#[test]
fn the_sample_pages_use_props_and_overrides_by_type_and_by_section() {
    let site = built(&[], &["--from", SAMPLES]);
    assert_eq!(
        site.element("recipes/mac.html", "main"),
        "<h1>Mac &amp; cheese</h1><aside><h2>You need</h2><ul><li>Macaroni</li><li>Cheddar</li></ul></aside>\
         <p>Boil, stir and bake.</p>\n"
    );
    assert_eq!(site.element("index.html", "title"), "Welcome - Kitchen notes");
    assert_eq!(site.element("index.html", "nav"), r#"<a href="index.html">Home</a>"#);
    assert_eq!(site.element("recipes/mac.html", "nav"), "Recipes / Mac &amp; cheese (25 min)");
    assert_eq!(site.element("guides/knives.html", "nav"), "Kitchen school / Knives");
}

#[test]
fn only_editors_have_the_last_menu_entry() {
    let site = built(&[("a/b.md", "")], &[]);
    let common =
        r#"<li><a href="../index.html">Home</a></li><li><a href="../guides/knives.html">Guides</a></li>"#;
    assert_eq!(site.element("a/b.html", "menu"), common);
    site.run(&["--editors"]);
    assert_eq!(site.element("a/b.html", "menu"), format!(r#"{common}<li><a href="/admin">Edit</a></li>"#));
}

#[test]
fn a_folder_gives_its_pages_breadcrumbs_a_menu_and_a_progress_bar() {
    let pages = [
        ("index.md", ""),
        ("a/b/#1 \"x\".md", "# <One>"),
        ("a/b/index.md", "# Bee"),
        ("a/b/c/index.md", "# Sea"),
    ];
    let site = built(&pages, &[]);
    assert_eq!(
        site.element("a/b/c/index.html", "nav"),
        r#"<a href="../../../index.html">Home</a> / a / <a href="../index.html">Bee</a> / <a href="index.html">Sea</a>"#
    );
    assert_eq!(
        site.element("a/b/#1 \"x\".html", "footer"),
        concat!(
            r#"<label><progress value="2" max="2"></progress> 2 of 2</label><ol><li><a href="index.html">Bee</a></li>"#,
            r#"<li><a href="%231%20%22x%22.html">&lt;One&gt;</a></li><li><a href="c/index.html">Sea</a></li></ol>"#
        )
    );
}

#[test]
fn code_is_highlighted_and_stays_text() {
    let site = built(&[("a.md", "```json\n[1, \"<b>\"]\n```\n```nonesuch\n<i>\n```")], &[]);
    assert_eq!(
        site.element("a.html", "main"),
        "<h1>a</h1><pre><code class=\"language-json\">[<span class=\"constant\">1</span>, \
         <span class=\"string\">&quot;&lt;b&gt;&quot;</span>]\n</code></pre>\n\
         <pre><code class=\"language-nonesuch\">&lt;i&gt;\n</code></pre>\n"
    );
}

#[test]
fn links_to_the_sites_markdown_lead_to_its_pages() {
    let site = built(&[("a.md", "[1](b.md#top) [2](https://example.com/c.md) [3](d.txt)")], &[]);
    assert_eq!(
        site.element("a.html", "p"),
        r#"<a href="b.html#top">1</a> <a href="https://example.com/c.md">2</a> <a href="d.txt">3</a>"#
    );
}
