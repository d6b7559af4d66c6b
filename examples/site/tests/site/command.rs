//! What the command writes, removes and says, from one run to the next.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use crate::support::Scratch;

fn three_pages() -> Scratch {
    Scratch::with(&[("a.md", "# A\nOne"), ("b.md", "# B\nTwo"), ("deep/er/c.md", "# C\nThree")])
}

#[test]
fn a_restart_loads_the_articles_and_writes_only_files_that_differ() {
    let site = three_pages();
    site.run(&[]).assert_says("3 written");
    let modified = || fs::metadata(site.path("out/b.html")).unwrap().modified().unwrap();
    let before = modified();
    site.write("pages/a.md", "# A\nUno");
    site.write("out/deep/er/c.html", "spoilt");

    let run = site.run(&["--report"]);
    run.assert_says("2 written, 1 unchanged");
    let article = run.stdout.lines().find(|line| line.starts_with("article")).unwrap();
    assert_eq!(article.split_whitespace().take(4).collect::<Vec<_>>(), ["article", "2", "2", "1"]);
    assert_eq!([site.element("a.html", "p"), site.element("deep/er/c.html", "p")], ["Uno", "Three"]);
    assert_eq!(modified(), before);
}

#[test]
fn only_its_own_files_are_removed() {
    let site = three_pages();
    site.run(&[]);
    site.write("out/mine.html", "mine");
    site.write("out/b.html", "edited by hand");
    fs::remove_file(site.path("pages/b.md")).unwrap();
    fs::remove_dir_all(site.path("pages/deep")).unwrap();
    // A manifest cannot name a file outside the folder.
    fs::copy(site.path("out/a.html"), site.path("outside.html")).unwrap();
    let manifest = fs::read_to_string(site.path("out/.site-manifest")).unwrap();
    site.write("out/.site-manifest", manifest.replace(" a.html", " ../outside.html"));

    site.run(&[]).assert_says("1 removed");
    assert!(!site.path("out/deep").exists());
    assert!(["out/mine.html", "out/b.html", "outside.html"].iter().all(|file| site.path(file).exists()));
}

#[test]
fn a_page_that_breaks_keeps_its_file_until_its_source_is_gone() {
    let site = three_pages();
    site.run(&[]);
    site.write("pages/deep/er/c.md", "---\n");
    site.run(&[]).assert_says("0 removed, 1 failed");
    assert_eq!(site.element("deep/er/c.html", "p"), "Three");
    fs::remove_file(site.path("pages/deep/er/c.md")).unwrap();
    site.run(&[]).assert_says("1 removed, 0 failed");
}

#[test]
fn why_names_the_parameters_that_changed_since_the_previous_run() {
    let site = three_pages();
    site.run(&["--why"]).assert_says("a.html: new\n");
    site.write("pages/b.md", "# B\nDos");
    site.run(&["--why"]).assert_says("b.html: changed in article.text, layout.children\n1 written");
    site.write("pages/b.md", "# Bee\nDos");
    site.run(&["--why"]).assert_says(
        "a.html: changed in folder_menu.neighbours, layout.folder_menu\n\
         b.html: changed in layout.title, layout.folder_menu\n2 written",
    );
    site.run(&[]);
    site.write("pages/b.md", "# Bee\nZwei");
    site.run(&["--why"]).assert_says("b.html: changed, but there is no earlier run with `--why`");
}

struct Watching(Child);

impl Drop for Watching {
    fn drop(&mut self) {
        self.0.kill().unwrap();
        self.0.wait().unwrap();
    }
}

#[test]
fn watching_follows_edits_moves_and_settings_and_outlives_mistakes() {
    let site = three_pages();
    let mut command = site.command(&["--watch"]);
    let (reader, writer) = std::io::pipe().unwrap();
    let _watching = Watching(
        command.stdout(writer.try_clone().unwrap()).stderr(writer).stdin(Stdio::null()).spawn().unwrap(),
    );
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || {
        BufReader::new(reader).lines().try_for_each(|line| sender.send(line.unwrap()))
    });
    // A save can be seen half done, so this waits for the pass that has the whole change.
    let until = |is_done: &dyn Fn(&str) -> bool| {
        while !is_done(&lines.recv_timeout(Duration::from_secs(60)).unwrap()) {}
    };
    let holds =
        |path: &str, words: &str| fs::read_to_string(site.path(path)).is_ok_and(|html| html.contains(words));

    until(&|line| line.starts_with("3 written"));
    site.write("pages/a.md", "# A\nUno");
    until(&|_| holds("out/a.html", "Uno"));
    fs::rename(site.path("pages/deep"), site.path("pages/moved")).unwrap();
    until(&|_| holds("out/moved/er/c.html", "Three") && !site.path("out/deep").exists());
    site.write("pages/moved/er/c.md", "# C\nTres");
    until(&|_| holds("out/moved/er/c.html", "Tres"));
    site.write("pages/site.toml", "title = ");
    until(&|line| line.starts_with("error") && line.contains("site.toml"));
    site.write("pages/site.toml", "title = 'Mended'");
    until(&|_| holds("out/b.html", "B - Mended"));
}
