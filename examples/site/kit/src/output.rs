//! The folder that the site is written to.
//!
//! A manifest in it lists each file that was written. A file is removed only if it is listed and still
//! has the listed contents, so nothing that a person put there is lost.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

use foldhash::HashMap;

use crate::{Failure, Html};

const MANIFEST: &str = ".site-manifest";

/// What is known of one written file.
#[derive(Clone, Copy)]
pub(crate) struct Record {
    contents: blake3::Hash,
    /// The page's digest, which the memory has at hand. With the stamp, it spares reading the file.
    digest: blake3::Hash,
    stamp: Stamp,
}

/// A file's length, and the nanosecond since 1970 at which it was last changed.
type Stamp = (u64, u128);

/// What [`Output::put`] did.
pub(crate) enum Put {
    /// The file and its record are both up to date.
    Nothing,
    Checked(Record),
    Wrote {
        record: Record,
        is_new: bool,
    },
}

pub(crate) struct Output {
    folder: PathBuf,
    records: HashMap<String, Record>,
    /// New lines for the manifest. They are appended, and a later line for a path wins.
    unsaved: String,
    /// How many lines the manifest has.
    lines: usize,
    needs_rewrite: bool,
}

impl Output {
    /// A missing or damaged manifest only means that fewer files can be removed.
    pub(crate) fn open(folder: &Path) -> Self {
        let manifest = fs::read(folder.join(MANIFEST)).unwrap_or_default();
        let text = String::from_utf8(manifest).unwrap_or_default();
        let (records, lines) = (text.lines().filter_map(parse).collect(), text.lines().count());
        Self {
            folder: folder.to_owned(),
            records,
            unsaved: String::new(),
            lines,
            needs_rewrite: !text.ends_with('\n'),
        }
    }

    /// Writes `html` at `path`, unless the file has it already.
    pub(crate) fn put(&self, path: &str, html: &Html) -> Result<Put, Failure> {
        let (file, bytes, known) = (self.folder.join(path), html.as_str().as_bytes(), self.records.get(path));
        let failed = |error: io::Error| Failure::new(&file, format!("cannot be written: {error}"));
        let (found, digest) = (stamp(&file).ok(), blake3::Hash::from_bytes(*html.digest().as_bytes()));
        if known.is_some_and(|known| known.digest == digest && Some(known.stamp) == found) {
            return Ok(Put::Nothing);
        }
        let record = |stamp| Record { contents: blake3::hash(bytes), digest, stamp };
        match found {
            Some(stamp) if fs::read(&file).is_ok_and(|contents| contents == bytes) => {
                Ok(Put::Checked(record(stamp)))
            }
            _ => {
                let stamp = write(&file, bytes).and_then(|()| stamp(&file)).map_err(failed)?;
                Ok(Put::Wrote { record: record(stamp), is_new: found.is_none() })
            }
        }
    }

    pub(crate) fn note(&mut self, path: &str, record: Record) {
        self.unsaved.push_str(&line(path, &record));
        self.records.insert(path.to_owned(), record);
    }

    /// Removes the written files that are no longer wanted, and the folders that they leave empty.
    pub(crate) fn sweep(&mut self, is_wanted: impl Fn(&str) -> bool) -> Vec<Result<String, Failure>> {
        let mut unwanted: Vec<_> = self.records.extract_if(|path, _| !is_wanted(path)).collect();
        self.needs_rewrite |= !unwanted.is_empty();
        unwanted.sort_by(|(left, _), (right, _)| left.cmp(right));
        let mut swept = Vec::new();
        for (path, record) in unwanted {
            let file = self.folder.join(&path);
            if !fs::read(&file).is_ok_and(|contents| blake3::hash(&contents) == record.contents) {
                continue;
            }
            if let Err(error) = fs::remove_file(&file) {
                swept.push(Err(Failure::new(file, format!("cannot be removed: {error}"))));
                self.records.insert(path, record);
                continue;
            }
            let mut folders = file.ancestors().skip(1).take(path.matches('/').count());
            // This stops at the first folder that is not empty.
            let _ = folders.try_for_each(fs::remove_dir);
            swept.push(Ok(path));
        }
        swept
    }

    pub(crate) fn save_manifest(&mut self) -> Result<(), Failure> {
        let (manifest, unsaved) = (self.folder.join(MANIFEST), std::mem::take(&mut self.unsaved));
        let append = || fs::OpenOptions::new().append(true).open(&manifest)?.write_all(unsaved.as_bytes());
        self.lines += unsaved.lines().count();
        self.needs_rewrite |= self.lines > 2 * self.records.len();
        if !self.needs_rewrite && (unsaved.is_empty() || append().is_ok()) {
            return Ok(());
        }
        self.needs_rewrite = true;
        let lines: String = self.records.iter().map(|(path, record)| line(path, record)).collect();
        let draft = manifest.with_extension("new");
        write(&draft, lines.as_bytes())
            .and_then(|()| fs::rename(&draft, &manifest))
            .map_err(|error| Failure::new(manifest, format!("cannot be written: {error}")))?;
        (self.lines, self.needs_rewrite) = (self.records.len(), false);
        Ok(())
    }
}

fn line(path: &str, Record { contents, digest, stamp: (length, time) }: &Record) -> String {
    format!("{contents} {digest} {length} {time} {path}\n")
}

fn parse(line: &str) -> Option<(String, Record)> {
    let mut words = line.splitn(5, ' ');
    let (contents, digest) = (words.next()?.parse().ok()?, words.next()?.parse().ok()?);
    let (stamp, path) = ((words.next()?.parse().ok()?, words.next()?.parse().ok()?), words.next()?);
    let is_inside = Path::new(path).components().all(|part| matches!(part, Component::Normal(_)));
    is_inside.then(|| (path.to_owned(), Record { contents, digest, stamp }))
}

fn stamp(file: &Path) -> io::Result<Stamp> {
    let found = fs::metadata(file)?;
    Ok((found.len(), found.modified()?.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_nanos()))
}

fn write(file: &Path, bytes: &[u8]) -> io::Result<()> {
    match (fs::write(file, bytes), file.parent()) {
        (Err(error), Some(folder)) if error.kind() == ErrorKind::NotFound => {
            fs::create_dir_all(folder)?;
            fs::write(file, bytes)
        }
        (result, _) => result,
    }
}
