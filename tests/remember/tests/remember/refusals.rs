//! What must not compile. Each file in `refused/` starts with lines `//! words of its one error`.
//!
//! The compiler is run on the library that Cargo has built already, so no dependency is built twice.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// The newest build of the library with the `persist` feature, which is one from today's sources.
fn library(dependencies: &Path) -> PathBuf {
    let files = fs::read_dir(dependencies).unwrap().map(|entry| entry.unwrap().path());
    let builds = files.filter(|file| {
        let name = file.file_name().unwrap().to_str().unwrap();
        let hash = name.strip_prefix("libcontainer-").and_then(|rest| rest.strip_suffix(".rlib"));
        let sources =
            hash.and_then(|hash| fs::read_to_string(dependencies.join(format!("container-{hash}.d"))).ok());
        sources.is_some_and(|sources| sources.replace('\\', "/").contains("remember/disk/"))
    });
    builds.max_by_key(|file| file.metadata().unwrap().modified().unwrap()).unwrap()
}

#[test]
fn each_refusal_is_one_error_with_its_fix() {
    let executable = env::current_exe().unwrap();
    let dependencies = executable.parent().unwrap();
    let (library, output) = (library(dependencies), tempfile::tempdir().unwrap());
    let cases = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/remember/refused")).unwrap();
    let cases: Vec<PathBuf> = cases.map(|entry| entry.unwrap().path()).collect();
    assert!(!cases.is_empty());
    let mut wrong = String::new();
    for case in cases {
        let compiled = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()))
            .args(["--edition=2024", "--crate-type=lib", "--emit=metadata", "-Awarnings", "--color=never"])
            .arg(format!("-Ldependency={}", dependencies.display()))
            .arg(format!("--extern=container={}", library.display()))
            .arg("--out-dir")
            .args([output.path(), &case])
            .output()
            .unwrap();
        let printed = String::from_utf8_lossy(&compiled.stderr);
        let source = fs::read_to_string(&case).unwrap();
        let expected: Vec<&str> = source.lines().map_while(|line| line.strip_prefix("//! ")).collect();
        if expected.is_empty()
            || !printed.contains("aborting due to 1 previous error")
            || !expected.iter().all(|words| printed.contains(words))
        {
            wrong += &format!("{}:\n{printed}\n", case.display());
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}
