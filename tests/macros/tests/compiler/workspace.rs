//! A workspace of users' crates, made from the files in `programs/`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;

/// Name, edition, `lib` or `bin`, and dependencies. `LIBRARY` stands for the path of this library.
const CRATES: &[(&str, &str, &str, &str)] = &[
    ("addon", "2024", "lib", "container-di = { path = LIBRARY }"),
    ("host", "2024", "bin", "container-di = { path = LIBRARY }\naddon = { path = '../addon' }"),
    ("unannotated", "2024", "bin", "container-di = { path = LIBRARY }"),
    ("renamed", "2021", "bin", "di = { package = 'container-di', path = LIBRARY }"),
    ("framework", "2024", "lib", "container-di = { path = LIBRARY }"),
    ("framework_user", "2024", "bin", "framework = { path = '../framework' }"),
    ("my_shop", "2024", "bin", "container-di = { path = LIBRARY }"),
    ("missing_features", "2024", "bin", "container-di = { path = LIBRARY }"),
    (
        "two_versions",
        "2024",
        "bin",
        "this = { package = 'container-di', path = LIBRARY }\n\
         next = { package = 'container-di', path = '../../next/container' }",
    ),
];

static WORKSPACE: LazyLock<PathBuf> = LazyLock::new(|| {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let repository = here.ancestors().nth(2).unwrap();
    let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join("linking");
    copy_as_next_release(repository, &root.join("next"));

    let programs = root.join("programs");
    for (name, edition, target, dependencies) in CRATES {
        let source = here.join(format!("tests/compiler/programs/{name}.rs"));
        let target = if *target == "lib" { "[lib]" } else { "[[bin]]" };
        let dependencies = dependencies.replace("LIBRARY", &format!("{:?}", repository.join("container")));
        let manifest = format!(
            "[package]\nname = '{name}'\nedition = '{edition}'\n\
             {target}\nname = '{name}'\npath = {source:?}\n[dependencies]\n{dependencies}\n"
        );
        write(&programs.join(name).join("Cargo.toml"), &manifest);
    }
    let members: Vec<&str> = CRATES.iter().map(|(name, ..)| *name).collect();
    let manifest =
        format!("[workspace]\nresolver = '3'\nmembers = {members:?}\n[profile.dev]\ndebug = false\n");
    write(&programs.join("Cargo.toml"), &manifest);
    // The versions that the repository has fetched, so that no network is needed.
    fs::copy(repository.join("Cargo.lock"), programs.join("Cargo.lock")).unwrap();
    programs
});

/// Builds the program `name`, with more `arguments` for `cargo rustc`.
pub fn build(name: &str, arguments: &[&str]) -> Output {
    Command::new(env!("CARGO"))
        .args(["rustc", "--quiet", "--offline", "--package", name])
        .args(arguments)
        .current_dir(&*WORKSPACE)
        .env("CARGO_TARGET_DIR", WORKSPACE.join("target"))
        .env("CARGO_INCREMENTAL", "0")
        // So that one optimized build of the libraries can be linked both with and without LTO.
        .env("RUSTFLAGS", "-Cembed-bitcode=yes")
        .output()
        .unwrap()
}

/// Runs the program `name` as it was last built.
pub fn run(name: &str) -> Output {
    Command::new(WORKSPACE.join("target/debug").join(name)).output().unwrap()
}

/// The library as its next incompatible release would be: only the version has moved on, in the
/// manifest and wherever the source spells it.
fn copy_as_next_release(repository: &Path, copy: &Path) {
    let (major, minor) = (env!("CARGO_PKG_VERSION_MAJOR"), env!("CARGO_PKG_VERSION_MINOR"));
    let spelled =
        if major == "0" { format!("CONTAINER_DI_0_{minor}_") } else { format!("CONTAINER_DI_{major}_") };
    copy_tree(&repository.join("container"), &copy.join("container"), &|text| {
        text.replace(&spelled, "CONTAINER_DI_99_")
            .replace("version.workspace = true\nedition", "version = '99.0.0'\nedition")
    });
    let manifest = fs::read_to_string(repository.join("Cargo.toml")).unwrap();
    let shared = &manifest[manifest.find("[workspace.package]").unwrap()..];
    let shared = shared
        .replace("path = \"container-derive\"", &format!("path = {:?}", repository.join("container-derive")));
    write(&copy.join("Cargo.toml"), &format!("[workspace]\nmembers = ['container']\n{shared}"));
}

fn copy_tree(from: &Path, to: &Path, edit: &dyn Fn(&str) -> String) {
    // An earlier run may have copied a file that has since moved, and a module must be in one place.
    for copied in fs::read_dir(to).into_iter().flatten().map(Result::unwrap) {
        if !from.join(copied.file_name()).exists() {
            let path = copied.path();
            if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) }.unwrap();
        }
    }
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let (from, to) = (entry.path(), to.join(entry.file_name()));
        if from.is_dir() {
            copy_tree(&from, &to, edit);
        } else if let Ok(text) = fs::read_to_string(&from) {
            write(&to, &edit(&text));
        }
    }
}

/// Leaves an unchanged file alone, so that cargo does not build it again.
fn write(path: &Path, text: &str) {
    if fs::read_to_string(path).ok().as_deref() != Some(text) {
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
}
