//! The store on disk, within one process.

use std::fs;
use std::path::Path;

use container::remember::{Fingerprint, Memory};
use container::{Container, ErrorKind, injectable};
use serde::{Deserialize, Serialize};

use crate::support::{assert_one_problem, book, log, memory, memory_in, ran, read, stores_in};

const CHAPTERS: std::ops::Range<u32> = 0..20;

/// One run of a program, which saves by dropping its memory. Returns the number of bodies that ran.
fn run(folder: &Path) -> usize {
    read(&book(&memory_in(folder)), CHAPTERS, 1500)
}

/// Runs on the store that `damage` leaves. Returns whether the damage was reported.
fn recovers(folder: &Path, sound: &[u8], damage: impl FnOnce(&mut Vec<u8>)) -> bool {
    let mut bytes = sound.to_vec();
    damage(&mut bytes);
    fs::write(&stores_in(folder)[0], bytes).unwrap();
    let memory = memory_in(folder);
    read(&book(&memory), CHAPTERS, 1500);
    memory.save().unwrap();
    let is_reported = memory.report().problems().any(|problem| problem.contains("damaged"));
    drop(memory);
    assert_eq!(run(folder), 0, "the store was not replaced in the same run");
    is_reported
}

fn sound_store(folder: &Path) -> Vec<u8> {
    assert_eq!((run(folder), run(folder)), (CHAPTERS.len(), 0));
    fs::read(&stores_in(folder)[0]).unwrap()
}

#[test]
fn a_truncated_store_is_replaced() {
    let folder = tempfile::tempdir().unwrap();
    let sound = sound_store(folder.path());
    for length in [1, 100, 4096, 10_000, sound.len() / 2] {
        assert!(recovers(folder.path(), &sound, |bytes| bytes.truncate(length)), "at {length}");
    }
    recovers(folder.path(), &sound, Vec::clear);
    recovers(folder.path(), &sound, |bytes| _ = bytes.pop());
}

#[test]
fn flipped_bytes_never_reach_a_result() {
    let folder = tempfile::tempdir().unwrap();
    let sound = sound_store(folder.path());
    let phrase = b"chapter 7;";
    assert!(recovers(folder.path(), &sound, |bytes| {
        (0..sound.len()).filter(|&at| sound[at..].starts_with(phrase)).for_each(|at| bytes[at + 8] ^= 1);
    }));
    let mut random = fastrand::Rng::with_seed(2);
    for round in 0..24 {
        // The header, the start of a page, or anywhere.
        let page = random.usize(..sound.len() / 4096) * 4096;
        let at = [random.usize(..320), page + random.usize(..16), random.usize(..sound.len())][round % 3];
        recovers(folder.path(), &sound, |bytes| bytes[at] ^= 1 << random.u32(..8));
    }
}

#[test]
fn damage_to_an_open_store_never_reaches_a_result() {
    let folder = tempfile::tempdir().unwrap();
    // More than the database caches, so that it has to read the file again.
    let chapters = |memory: &Memory| read(&book(memory), 0..40, 100_000);
    chapters(&memory_in(folder.path()));
    let damages: [fn(&mut Vec<u8>); 3] = [
        |bytes| bytes.iter_mut().skip(5000).step_by(50_000).for_each(|byte| *byte ^= 1),
        |bytes| bytes.truncate(4096),
        |bytes| bytes[4096..].fill(0xFF),
    ];
    for damage in damages {
        let memory = memory_in(folder.path());
        let store = &stores_in(folder.path())[0];
        let mut bytes = fs::read(store).unwrap();
        damage(&mut bytes);
        fs::write(store, bytes).unwrap();
        assert!(chapters(&memory) > 0);
        assert!(memory.report().problems().len() > 0);
        drop(memory);
        chapters(&memory_in(folder.path()));
    }
    assert_eq!(chapters(&memory_in(folder.path())), 0);
}

#[test]
fn the_last_handle_holds_the_lock() {
    let folder = tempfile::tempdir().unwrap();
    let first = book(&memory_in(folder.path()));
    read(&first, CHAPTERS, 1500);

    let second = memory_in(folder.path());
    assert_one_problem(&second, "locked");
    assert_eq!(read(&book(&second), CHAPTERS.chain(CHAPTERS), 1500), CHAPTERS.len());
    second.save().unwrap();

    drop(first);
    assert_eq!(run(folder.path()), 0);
}

#[test]
fn a_folder_that_cannot_be_written_costs_only_time() {
    let folder = tempfile::tempdir().unwrap();
    // Permissions would not stop the superuser, but a file in the way does.
    fs::write(folder.path().join("file"), "").unwrap();
    let blocked = memory_in(&folder.path().join("file/below"));
    let tiny = memory().folder(folder.path(), 10).unwrap();
    for memory in [blocked, tiny] {
        assert_eq!(read(&book(&memory), [1, 1], 10), 1);
        memory.save().unwrap();
        assert_one_problem(&memory, "in memory alone");
    }
}

#[test]
fn a_file_an_empty_path_and_a_second_folder_are_errors() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("file");
    fs::write(&file, "mine").unwrap();
    let second = memory_in(folder.path()).folder(folder.path().join("other"), 1 << 20);
    for result in [memory().folder(&file, 1 << 20), memory().folder("", 1 << 20), second] {
        assert_eq!(result.unwrap_err().kind(), ErrorKind::Config);
    }
    assert_eq!(fs::read_to_string(file).unwrap(), "mine");
}

#[cfg(unix)]
#[test]
fn the_store_is_private_and_is_never_written_through_a_link() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let outer = tempfile::tempdir().unwrap();
    let folder = outer.path().join("cache");
    run(&folder);
    let store = stores_in(&folder).remove(0);
    let mode = |path: &Path| fs::metadata(path).unwrap().permissions().mode() & 0o777;
    assert_eq!((mode(&folder), mode(&store)), (0o700, 0o600));

    fs::set_permissions(&store, fs::Permissions::from_mode(0o666)).unwrap();
    assert_eq!((run(&folder), mode(&store)), (CHAPTERS.len(), 0o600));

    let target = outer.path().join("notes");
    fs::write(&target, "mine").unwrap();
    fs::remove_file(&store).unwrap();
    symlink(&target, &store).unwrap();
    assert_eq!((run(&folder), run(&folder)), (CHAPTERS.len(), 0));
    assert_eq!(fs::read_to_string(target).unwrap(), "mine");
}

#[test]
fn a_result_that_serde_does_not_keep_whole_is_built_again() {
    #[derive(Fingerprint, Serialize, Deserialize)]
    struct Lossy(u8, #[serde(skip)] u8);

    #[derive(Fingerprint, Serialize, Deserialize)]
    struct Flat {
        #[serde(flatten)]
        rest: std::collections::BTreeMap<String, u8>,
    }

    #[injectable(persist, id = MakeLossy)]
    fn lossy() -> Lossy {
        log("lossy");
        Lossy(1, 2)
    }
    #[injectable(persist, id = MakeFlat)]
    fn flat() -> Flat {
        log("flat");
        Flat { rest: [("a".into(), 1)].into() }
    }
    let folder = tempfile::tempdir().unwrap();
    let run = || {
        let memory = memory_in(folder.path());
        let builder = Container::builder().register::<MakeLossy>().register::<MakeFlat>();
        let app = builder.memory(memory.clone()).build().unwrap();
        assert_eq!((app.get::<Lossy>().unwrap().1, app.get::<Flat>().unwrap().rest["a"]), (2, 1));
        assert_eq!(ran(), ["lossy", "flat"]);
        memory.report().problems().collect::<Vec<_>>().join("\n")
    };
    run();
    let problems = run();
    assert!(problems.contains("`lossy`") && problems.contains("`flat`"), "{problems}");
}

#[test]
fn remember_alone_writes_nothing_and_verify_checks_what_is_loaded() {
    #[injectable(remember, id = Brief)]
    fn brief() -> u8 {
        log("brief");
        1
    }
    let folder = tempfile::tempdir().unwrap();
    for _ in 0..2 {
        let app = Container::builder().register::<Brief>().memory(memory_in(folder.path())).build().unwrap();
        app.get::<u8>().unwrap();
        assert_eq!(ran(), ["brief"]);
    }
    run(folder.path());
    let memory = memory_in(folder.path()).verify();
    assert_eq!(read(&book(&memory), 0..3, 1500), 3);
    assert_eq!(memory.report().function("chapter").unwrap().loads(), 3);
}
