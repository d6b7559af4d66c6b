//! Pages as people and their editors save them.

use crate::support::Scratch;

#[test]
fn encodings_line_ends_and_styles_of_front_matter_give_the_same_page() {
    let page = "---\ntitle: Crème 007\n---\nOne\ntwo\n";
    let utf16 =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{FEFF}{page}").encode_utf16().flat_map(bytes).collect();
    let forms: [Vec<u8>; 10] = [
        page.into(),
        format!("\u{FEFF}{page}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        page.replace('\n', "\r\n").into(),
        page.replace('\n', "\r").into(),
        format!("\n{}", page.replace("---", "--- ")).into(),
        "---\nTitle: 'Crème 007'\nextra: {a: [b]}\n---\nOne\ntwo".into(),
        "+++\ntitle = \"Crème 007\"\n+++\nOne\ntwo\n".into(),
        "# Crème 007\nOne\ntwo\n".into(),
    ];
    let site = Scratch::with(&[("number.MD", "---\ntitle: 007\n---"), ("empty.markdown", "---\n---\n")]);
    (0..).zip(&forms).for_each(|(number, form)| site.write(&format!("pages/{number}.md"), form));
    site.run(&[]).assert_says("12 written");
    for number in 0..forms.len() {
        assert_eq!(site.element(&format!("{number}.html"), "main"), "<h1>Crème 007</h1><p>One\ntwo</p>\n");
    }
    assert_eq!([site.element("number.html", "h1"), site.element("empty.html", "h1")], ["007", "empty"]);
}

#[test]
fn each_bad_page_is_reported_with_its_file_and_the_others_are_published() {
    let bad: [(&str, &[u8], &str); 11] = [
        ("latin.md", b"One\nCr\xE8me", "line 2 is not UTF-8 text"),
        ("unmarked.md", b"O\0n\0e\0", "line 1 has a NUL character"),
        ("coloured.md", b"---\n\x1B[32mtitle: a\n---\n", "line 2 has the control character"),
        ("open.md", b"---\ntitle: a\n", "never ends"),
        ("yaml.md", b"---\na: b\ntitle: c: d\n---\n", "line 3: the front matter is not YAML"),
        ("toml.md", b"+++\na = 1\ntitle = b\n+++\n", "line 3: the front matter is not TOML"),
        ("prose.md", b"---\ntitle:a\n---\n", "lines of `name: value`"),
        ("twice.md", b"---\ntitle: a\nTitle: b\n---\n", "twice"),
        ("list.md", b"---\ntitle: [a]\n---\n", "`title` must be text"),
        ("recipe.md", b"---\ntype: recipe\nminutes: soon\n---\n", "needs `minutes`"),
        ("good.md", b"", "good.markdown is the same page"),
    ];
    let site = Scratch::with(&[("good.markdown", "Fine"), (".hidden/a.md", "---\n"), ("notes.txt", "")]);
    bad.iter().for_each(|(file, bytes, _)| site.write(&format!("pages/{file}"), bytes));
    let run = site.run(&[]);
    assert!(!run.succeeded);
    run.assert_says("1 written, 0 unchanged, 0 removed, 11 failed");
    for (file, _, cause) in bad {
        let is_reported = |line: &str| line.contains(&format!("{file}: ")) && line.contains(cause);
        assert!(run.stderr.lines().any(is_reported), "{file}:\n{}", run.stderr);
    }
    assert_eq!(site.element("good.html", "p"), "Fine");
}

#[test]
fn a_missing_folder_or_bad_settings_stop_the_run_and_remove_nothing() {
    let site = Scratch::with(&[("a.md", "One")]);
    site.run(&[]);
    let missing = site.run(&["--from", "nowhere"]);
    assert!(!missing.succeeded && missing.stderr.contains("nowhere"), "{}", missing.stderr);
    site.write("pages/site.toml", "title = ");
    let settings = site.run(&[]);
    assert!(!settings.succeeded && settings.stderr.contains("site.toml"), "{}", settings.stderr);
    assert_eq!(site.element("a.html", "p"), "One");
}
