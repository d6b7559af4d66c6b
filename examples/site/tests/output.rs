//! Builds the site, and reads what was written.

use std::path::Path;
use std::process::Command;
use std::{fs, io};

/// The page at `path`, from a site that is built for this call alone.
fn page(path: &str) -> String {
    let test = std::thread::current().name().unwrap().to_owned();
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("site").join(test).join(path.replace('/', "-"));
    if let Err(error) = fs::remove_dir_all(&folder) {
        assert_eq!(error.kind(), io::ErrorKind::NotFound);
    }
    let output = Command::new(env!("CARGO_BIN_EXE_site")).arg(&folder).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    fs::read_to_string(folder.join(path)).unwrap()
}

fn element(path: &str, tag: &str) -> String {
    let html = page(path);
    let (_, rest) = html.split_once(&format!("<{tag}>")).unwrap();
    rest.split_once(&format!("</{tag}>")).unwrap().0.to_owned()
}

#[test]
fn components_take_props_and_children_and_text_is_escaped() {
    assert_eq!(
        element("readers/recipes/mac.html", "main"),
        "<h1>Mac &amp; cheese</h1><aside><h2>You need</h2><ul><li>Macaroni</li><li>Cheddar</li></ul></aside>"
    );
    assert_eq!(element("readers/index.html", "main"), "<h1>Welcome</h1><p>Supper in &lt;30 minutes.</p>");
}

#[test]
fn breadcrumbs_vary_by_type_of_page_and_by_section() {
    assert_eq!(element("readers/index.html", "nav"), "Home / Welcome");
    assert_eq!(element("readers/recipes/mac.html", "nav"), "Recipes / Mac &amp; cheese (25 min)");
    assert_eq!(element("readers/guides/knives.html", "nav"), "Kitchen school / Knives");
}

#[test]
fn only_editors_have_the_last_menu_entry() {
    let common = r#"<li><a href="index.html">Home</a></li><li><a href="guides/knives.html">Guides</a></li>"#;
    assert_eq!(element("readers/index.html", "menu"), common);
    assert_eq!(
        element("editors/index.html", "menu"),
        format!(r#"{common}<li><a href="/admin">Edit</a></li>"#)
    );
}

#[test]
fn links_start_from_the_top_of_the_site() {
    assert!(page("readers/guides/knives.html").contains(r#"<base href="./../">"#));
}
