//! The store on disk, across processes. Each child is this executable, running `child`.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::{env, fs};

use crate::support::{assert_one_problem, book, memory_in, read, stores_in};

const LENGTH: usize = 20_000;
const BATCH: u32 = 10;

/// Reads and saves batches of chapters, says how each went, and then waits for its input to end.
#[test]
#[ignore = "the other tests run it in a process of its own"]
fn child() {
    let (Some(folder), Ok(batches)) = (env::var_os("STORE"), env::var("BATCHES")) else { return };
    let memory = memory_in(Path::new(&folder));
    let book = book(&memory);
    for batch in 0..batches.parse().unwrap() {
        let built = read(&book, batch * BATCH..(batch + 1) * BATCH, LENGTH);
        println!("\n> saving");
        let saved = memory.save().is_ok();
        println!("> built {built}, saved {saved}, problems {}", memory.report().problems().len() > 0);
    }
    std::io::stdin().read_to_end(&mut Vec::new()).unwrap();
}

fn spawn(mut command: Command, folder: &Path, batches: u32) -> (Child, impl Iterator<Item = String> + use<>) {
    command.args(["processes::child", "--exact", "--ignored", "--nocapture"]);
    command.env("STORE", folder).env("BATCHES", batches.to_string());
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    (child, lines.filter_map(|line| Some(line.strip_prefix("> ")?.to_owned())))
}

fn this_executable() -> Command {
    Command::new(env::current_exe().unwrap())
}

/// Runs a child to its end, and returns what it said of each batch.
fn finish(command: Command, folder: &Path, batches: u32) -> Vec<String> {
    let (mut child, lines) = spawn(command, folder, batches);
    drop(child.stdin.take());
    let lines = lines.filter(|line| line != "saving").collect();
    assert!(child.wait().unwrap().success());
    lines
}

#[test]
fn a_kill_during_a_save_loses_only_that_save() {
    let mut random = fastrand::Rng::with_seed(3);
    for saved in [0, 1, 1, 2, 3, 3] {
        let folder = tempfile::tempdir().unwrap();
        let (mut child, mut lines) = spawn(this_executable(), folder.path(), 8);
        lines.by_ref().filter(|line| line == "saving").nth(saved as usize).unwrap();
        std::thread::sleep(std::time::Duration::from_micros(random.u64(..3000)));
        child.kill().unwrap();
        child.wait().unwrap();

        let memory = memory_in(folder.path());
        assert_eq!(read(&book(&memory), 0..saved * BATCH, LENGTH), 0);
        read(&book(&memory), 0..5 * BATCH, LENGTH);
        memory.save().unwrap();
        assert!(memory.report().problems().len() == 0, "{}", memory.report());
    }
}

#[test]
fn a_second_process_runs_without_the_store_and_leaves_it_whole() {
    let folder = tempfile::tempdir().unwrap();
    let (mut child, mut lines) = spawn(this_executable(), folder.path(), 1);
    assert_eq!(lines.nth(1).unwrap(), "built 10, saved true, problems false");

    let memory = memory_in(folder.path());
    assert_one_problem(&memory, "locked");
    assert_eq!(read(&book(&memory), 0..BATCH, LENGTH), 10);
    memory.save().unwrap();

    drop(child.stdin.take());
    assert!(child.wait().unwrap().success());
    assert_eq!(read(&book(&memory_in(folder.path())), 0..BATCH, LENGTH), 0);
}

#[cfg(unix)]
#[test]
fn a_failed_write_is_reported_and_keeps_what_was_saved() {
    let folder = tempfile::tempdir().unwrap();
    // A limit on the size of files acts as a full disk. A block is 512 or 1,024 bytes, by the shell.
    let mut limited = Command::new("sh");
    limited.args(["-c", "trap '' XFSZ; ulimit -f 2400; exec \"$0\" \"$@\""]).arg(env::current_exe().unwrap());
    let said = finish(limited, folder.path(), 14);
    assert_eq!((said.len(), &*said[0]), (14, "built 10, saved true, problems false"));
    assert!(said.iter().any(|line| line == "built 10, saved false, problems true"), "{said:?}");

    let memory = memory_in(folder.path());
    assert_eq!(read(&book(&memory), 0..BATCH, LENGTH), 0);
    assert!(read(&book(&memory), 0..14 * BATCH, LENGTH) > 0);
    assert!(memory.report().problems().len() == 0, "{}", memory.report());
}

#[cfg(target_os = "linux")]
#[test]
fn a_new_executable_starts_empty_and_sweeps_only_old_stores() {
    let (folder, elsewhere) =
        (tempfile::tempdir().unwrap(), tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap());
    read(&book(&memory_in(folder.path())), 0..BATCH, LENGTH);
    let old = stores_in(folder.path()).remove(0);
    let others = ["notes.txt", "mine.redb", "remembered-notes.redb"].map(|name| folder.path().join(name));
    others.iter().for_each(|file| fs::write(file, "mine").unwrap());

    // Another process writes the copy. A file that is open for writing here could not be run.
    let copy = elsewhere.path().join("copy");
    let append = |bytes: &[u8]| {
        let mut shell = Command::new("sh");
        shell
            .args(["-c", "cat \"$0\" - > \"$1\" && chmod +x \"$1\""])
            .arg(env::current_exe().unwrap())
            .arg(&copy);
        let mut shell = shell.stdin(Stdio::piped()).spawn().unwrap();
        shell.stdin.take().unwrap().write_all(bytes).unwrap();
        assert!(shell.wait().unwrap().success());
    };
    append(b"");
    assert_eq!(finish(Command::new(&copy), folder.path(), 1), ["built 0, saved true, problems false"]);
    append(b"changed");
    assert_eq!(finish(Command::new(&copy), folder.path(), 1), ["built 10, saved true, problems false"]);
    assert!(!old.exists() && others.iter().all(|file| file.exists()));
}
