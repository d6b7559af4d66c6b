//! A log of the bodies that ran, and one persisted function.

use std::cell::RefCell;
use std::fs;
use std::path::{Path, PathBuf};

use container::remember::{Fingerprint, Memory};
use container::{Container, injectable, props};
use serde::{Deserialize, Serialize};

thread_local! {
    static RAN: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

pub fn log(body: impl Into<String>) {
    RAN.with_borrow_mut(|ran| ran.push(body.into()));
}

/// The bodies that have run on this thread since the last call.
pub fn ran() -> Vec<String> {
    RAN.take()
}

pub const NOTHING: [&str; 0] = [];

pub fn memory() -> Memory {
    Memory::new(16 << 20)
}

pub fn memory_in(folder: &Path) -> Memory {
    memory().folder(folder, 16 << 20).unwrap()
}

#[derive(Fingerprint, Serialize, Deserialize)]
pub struct Chapter(pub String);

#[injectable(persist, id = MakeChapter)]
fn chapter(#[inject(prop)] number: u32, #[inject(prop)] length: usize) -> Chapter {
    log(number.to_string());
    Chapter(text(number, length))
}

fn text(number: u32, length: usize) -> String {
    let phrase = format!("chapter {number};");
    phrase.repeat(length / phrase.len() + 1)[..length].to_owned()
}

pub fn book(memory: &Memory) -> Container {
    Container::builder().register::<MakeChapter>().memory(memory.clone()).build().unwrap()
}

/// Asks for chapters, checks each one, and returns how many had to be built.
pub fn read(book: &Container, numbers: impl IntoIterator<Item = u32>, length: usize) -> usize {
    ran();
    for number in numbers {
        let chapter = book.get_with::<Chapter>(props! { number: number, length: length }).unwrap();
        assert!(chapter.0 == text(number, length), "chapter {number} is wrong");
    }
    ran().len()
}

pub fn stores_in(folder: &Path) -> Vec<PathBuf> {
    let files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    files.filter(|file| file.extension().is_some_and(|it| it == "redb")).collect()
}

pub fn size_of_folder(folder: &Path) -> u64 {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().metadata().unwrap().len()).sum()
}

#[track_caller]
pub fn assert_one_problem(memory: &Memory, words: &str) {
    let report = memory.report();
    assert!(
        matches!(report.problems().collect::<Vec<_>>()[..], [problem] if problem.contains(words)),
        "{report}"
    );
}
