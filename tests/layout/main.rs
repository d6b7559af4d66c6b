//! Checks that imports flow one way, and that the manual is whole.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

const LIBRARY: &[&str] = &[
    "base",
    "settings",
    "model",
    "plan",
    "messages",
    "run",
    "inject",
    "check",
    "inspect",
    "build",
    "lookups",
    "resolver",
    "container",
    "live",
    "per_child",
    "glue",
    "host",
    "remember",
    "web",
];
const ENGINE: &[&str] = &[
    "nesting",
    "maybe_ready",
    "wakers",
    "props",
    "hooks",
    "cache",
    "scope",
    "walk",
    "predict",
    "lifecycle",
    "construct",
    "lookup",
];
/// A recipe stores users' functions, whose signatures name these.
const NAMED_BY_MODEL: &[&str] = &["Builder", "Frame", "Props", "Resolver"];

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// The tokens of a file, with each bracket as a token of its own.
fn tokens_of(file: &Path) -> Vec<String> {
    fn flatten(stream: TokenStream, tokens: &mut Vec<String>) {
        for tree in stream {
            match tree {
                TokenTree::Group(group) => {
                    let is_brace = group.delimiter() == Delimiter::Brace;
                    tokens.push(if is_brace { "{" } else { "(" }.into());
                    flatten(group.stream(), tokens);
                    tokens.push(if is_brace { "}" } else { ")" }.into());
                }
                other => tokens.push(other.to_string()),
            }
        }
    }
    let mut tokens = Vec::new();
    flatten(fs::read_to_string(file).unwrap().parse().unwrap(), &mut tokens);
    tokens
}

/// The names that follow the path `prefix`, alone or in braces. A macro's `$crate` does not count.
fn names_after(tokens: &[String], prefix: &[&str]) -> BTreeSet<String> {
    let pattern: Vec<&str> = prefix.iter().flat_map(|segment| [segment, ":", ":"]).collect();
    let mut names = BTreeSet::new();
    for start in 1..tokens.len().saturating_sub(pattern.len()) {
        let (path, rest) = tokens[start..].split_at(pattern.len());
        let before = &tokens[..start];
        let continues_a_path = before.ends_with(&[":".into(), ":".into()]) || before.ends_with(&["$".into()]);
        if path != pattern || continues_a_path {
            continue;
        }
        if rest[0] != "{" {
            names.insert(rest[0].clone());
            continue;
        }
        let mut depth = 0;
        for pair in rest.windows(2) {
            depth += i32::from(pair[0] == "{") - i32::from(pair[0] == "}");
            if depth == 0 {
                break;
            }
            if depth == 1 && ["{", ","].contains(&&*pair[0]) && pair[1] != "}" {
                names.insert(pair[1].clone());
            }
        }
    }
    names
}

/// The Rust files of the module at `path`, which is a folder or a file.
fn files_under(path: &Path) -> Vec<PathBuf> {
    if path.is_dir() {
        fs::read_dir(path).unwrap().flat_map(|entry| files_under(&entry.unwrap().path())).collect()
    } else {
        Some(path.with_extension("rs")).filter(|file| file.exists()).into_iter().collect()
    }
}

/// Each import in `folder`, whose path is `prefix`, of a part that comes later in `order`.
fn backward_imports(folder: &str, root_file: &str, prefix: &[&str], order: &[&str]) -> Vec<String> {
    let folder = in_repository(folder);
    let root = tokens_of(&folder.join(root_file));
    let mut position_of =
        BTreeMap::from([("__private".to_owned(), order.iter().position(|part| *part == "glue"))]);
    for (position, part) in order.iter().enumerate() {
        position_of.extend(names_after(&root, &[part]).into_iter().map(|name| (name, Some(position))));
    }
    position_of.extend(order.iter().enumerate().map(|(position, part)| (part.to_string(), Some(position))));

    let listed: BTreeSet<_> = order.iter().flat_map(|part| files_under(&folder.join(part))).collect();
    let is_exempt = |file: &PathBuf| [root_file, "guide.rs"].iter().any(|name| *file == folder.join(name));
    let unlisted: Vec<_> =
        files_under(&folder).into_iter().filter(|file| !listed.contains(file) && !is_exempt(file)).collect();
    assert!(unlisted.is_empty(), "give these a place in the order: {unlisted:?}");

    let mut backward = Vec::new();
    for (position, part) in order.iter().enumerate() {
        for file in files_under(&folder.join(part)) {
            let tokens = tokens_of(&file);
            let depth = file.strip_prefix(&folder).unwrap().iter().filter(|name| *name != "mod.rs").count();
            let mut names = names_after(&tokens, prefix);
            names.extend(names_after(&tokens, &vec!["super"; depth]));
            names.retain(|name| *part != "model" || !NAMED_BY_MODEL.contains(&name.as_str()));
            // Like `lib.rs`, this file is a list of exports.
            names.retain(|name| !(file.ends_with("glue/mod.rs") && name == "remember"));
            names.retain(|name| position_of.get(name).is_some_and(|found| *found > Some(position)));
            backward.extend(names.iter().map(|name| format!("{} imports {name}", file.display())));
        }
    }
    backward
}

#[test]
fn the_folders_import_one_way() {
    assert_eq!(backward_imports("container/src", "lib.rs", &["crate"], LIBRARY), [""; 0]);
}

#[test]
fn the_parts_of_the_engine_import_one_way() {
    assert_eq!(backward_imports("container/src/run", "mod.rs", &["crate", "run"], ENGINE), [""; 0]);
}

#[test]
fn an_import_against_the_order_is_noticed() {
    let reversed: Vec<&str> = ENGINE.iter().rev().copied().collect();
    let backward = backward_imports("container/src/run", "mod.rs", &["crate", "run"], &reversed);
    assert!(backward.iter().any(|import| import.ends_with("scope/mod.rs imports cache")), "{backward:#?}");
}

#[test]
fn every_page_is_in_rustdoc_and_the_readme_and_has_its_code_compiled() {
    let read = |path: &str| fs::read_to_string(in_repository(path)).unwrap();
    let (guide, readme) = (read("container/src/guide.rs"), read("README.md"));
    let compiled = read("docs/lib.rs") + &read("docs/build.rs");
    let names = fs::read_dir(in_repository("docs")).unwrap().map(|entry| entry.unwrap().file_name());
    for page in names.map(|name| name.into_string().unwrap()).filter(|name| name.ends_with(".md")) {
        let quoted = format!("\"{page}\"");
        assert!(readme.contains(&format!("(docs/{page})")), "the README does not link to {page}");
        assert!(page == "architecture.md" || guide.contains(&quoted), "rustdoc lacks {page}");
        let has_code = read(&format!("docs/{page}")).contains("```rust");
        assert!(!has_code || compiled.contains(&quoted), "the code in {page} is not compiled");
    }
}

#[test]
fn every_link_in_the_manual_leads_to_a_file_and_a_heading() {
    let anchor_of = |heading: &str| -> String {
        let kept = heading.trim_start_matches('#').trim().chars();
        let kept = kept.filter(|letter| letter.is_alphanumeric() || " -_".contains(*letter));
        kept.collect::<String>().to_lowercase().replace(' ', "-")
    };
    let pages = fs::read_dir(in_repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.filter(|page| page.extension().is_some_and(|extension| extension == "md"));
    let mut broken = Vec::new();
    for page in pages.chain([in_repository("README.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String = text.split("```").step_by(2).collect();
        for link in prose.split("](").skip(1).filter_map(|rest| rest.split(')').next()) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_heading = || {
                let text = fs::read_to_string(&target).unwrap();
                text.lines().any(|line| line.starts_with('#') && anchor_of(line) == anchor)
            };
            if !(link.contains("://") || target.exists() && (anchor.is_empty() || has_heading())) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
}
