//! Whole programs, each built by cargo as a user would build it.

use crate::workspace::{build, run};

/// What the program prints. It must build with no warning.
#[track_caller]
fn printed_by(name: &str, arguments: &[&str]) -> String {
    let built = build(name, arguments);
    assert!(built.status.success() && built.stderr.is_empty(), "{}", String::from_utf8_lossy(&built.stderr));
    let ran = run(name);
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    String::from_utf8(ran.stdout).unwrap().trim().to_owned()
}

#[test]
#[ignore = "it runs the compiler for minutes; `.ci/run` runs it"]
fn private_types_of_an_addon_are_found_in_one_order_however_it_is_optimized() {
    // Not `--release`, which would compile the macros a second time.
    let optimized = "--config=profile.dev.opt-level=3";
    for arguments in [&[][..], &[optimized], &[optimized, "--", "-Clto=fat"]] {
        assert_eq!(printed_by("host", arguments), "zebra ant yak hidden", "with {arguments:?}");
    }
}

#[test]
#[ignore = "it runs the compiler for minutes; `.ci/run` runs it"]
fn a_program_with_no_annotated_type_links_and_runs() {
    assert_eq!(printed_by("unannotated", &[]), "0 entries, 7");
}

#[test]
#[ignore = "it runs the compiler for minutes; `.ci/run` runs it"]
fn a_scan_by_the_name_of_the_package_is_told_the_name_of_the_crate() {
    let message = printed_by("my_shop", &[]);
    assert!(message.contains("did you mean `my_shop`?") && message.contains("has `_` where"), "{message}");
    assert!(!message.contains("not linked"), "{message}");
}

#[test]
#[ignore = "it runs the compiler for minutes; `.ci/run` runs it"]
fn a_crate_of_edition_2021_may_rename_the_library_and_forbid_unsafe_code() {
    assert_eq!(printed_by("renamed", &[]), "Bonjour, Marie");
}

#[test]
#[ignore = "it runs the compiler for minutes; `.ci/run` runs it"]
fn a_crate_may_get_the_library_only_through_a_framework() {
    assert_eq!(printed_by("framework_user", &[]), "Welcome home");
}

#[test]
#[ignore = "it runs the compiler for minutes; `.ci/run` runs it"]
fn two_incompatible_releases_keep_their_entries_apart() {
    assert_eq!(printed_by("two_versions", &[]), r#"["this"] ["next"]"#);
}

#[test]
#[ignore = "it runs the compiler for minutes; `.ci/run` runs it"]
fn an_annotation_that_needs_a_feature_names_it() {
    let errors = String::from_utf8(build("missing_features", &[]).stderr).unwrap();
    let count = |text| errors.matches(text).count();
    assert_eq!(count("error: this needs the `async` feature"), 3, "{errors}");
    assert_eq!(count("error: this needs the `config` feature"), 2, "{errors}");
    for feature in ["host", "remember", "persist"] {
        assert_eq!(
            errors.matches(&format!("error: this needs the `{feature}` feature")).count(),
            1,
            "{errors}"
        );
    }
    assert_eq!(count("due to 8 previous errors"), 1, "{errors}");
}
