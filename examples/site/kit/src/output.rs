//! The folder that the site is written to.
//!
//! A manifest in it lists each file that was written, with a hash of its contents. A file is removed
//! only if it is listed and still has those contents, so nothing that a person put there is lost.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};
use std::time::SystemTime;

use container::remember::Digest;

use crate::{Failure, Html};

const MANIFEST: &str = ".site-manifest";

/// What is known of one written file.
#[derive(Clone, Copy)]
pub(crate) struct Record {
    contents: blake3::Hash,
    /// Lets a later pass in this process skip reading the file.
    checked: Option<(Digest, Stamp)>,
}

/// A file's length, and when it was last changed.
type Stamp = (u64, SystemTime);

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
    records: BTreeMap<String, Record>,
    is_manifest_stale: bool,
}

impl Output {
    /// A missing or damaged manifest only means that fewer files can be removed.
    pub(crate) fn open(folder: &Path) -> Self {
        let manifest = fs::read(folder.join(MANIFEST)).unwrap_or_default();
        let parse = |line: &str| {
            let (hash, path) = line.split_once(' ')?;
            let record = Record { contents: hash.parse().ok()?, checked: None };
            let is_inside = Path::new(path).components().all(|part| matches!(part, Component::Normal(_)));
            is_inside.then(|| (path.to_owned(), record))
        };
        let records = String::from_utf8_lossy(&manifest).lines().filter_map(parse).collect();
        Self { folder: folder.to_owned(), records, is_manifest_stale: false }
    }

    /// Writes `html` at `path`, unless the file has it already.
    pub(crate) fn put(&self, path: &str, html: &Html) -> Result<Put, Failure> {
        let (file, bytes, known) = (self.folder.join(path), html.as_str().as_bytes(), self.records.get(path));
        let failed = |error: io::Error| Failure::new(&file, format!("cannot be written: {error}"));
        let found = stamp(&file).ok();
        if let Some(stamp) = found.filter(|(length, _)| *length == bytes.len() as u64) {
            let checked = Some((html.digest(), stamp));
            if known.is_some_and(|known| known.checked == checked) {
                return Ok(Put::Nothing);
            }
            if fs::read(&file).is_ok_and(|contents| contents == bytes) {
                let contents = known.map_or_else(|| blake3::hash(bytes), |known| known.contents);
                return Ok(Put::Checked(Record { contents, checked }));
            }
        }
        write(&file, bytes).map_err(failed)?;
        let checked = Some((html.digest(), stamp(&file).map_err(failed)?));
        Ok(Put::Wrote { record: Record { contents: blake3::hash(bytes), checked }, is_new: found.is_none() })
    }

    pub(crate) fn note(&mut self, path: &str, record: Record) {
        let old = self.records.insert(path.to_owned(), record);
        self.is_manifest_stale |= old.is_none_or(|old| old.contents != record.contents);
    }

    /// Removes the written files that are no longer wanted, and the folders that they leave empty.
    pub(crate) fn sweep(&mut self, is_wanted: impl Fn(&str) -> bool) -> Vec<Result<String, Failure>> {
        let unwanted: Vec<_> = self.records.extract_if(.., |path, _| !is_wanted(path)).collect();
        self.is_manifest_stale |= !unwanted.is_empty();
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
        if !self.is_manifest_stale {
            return Ok(());
        }
        let mut lines = String::new();
        for (path, record) in &self.records {
            lines.extend([record.contents.to_hex().as_str(), " ", path, "\n"]);
        }
        let (draft, manifest) = (self.folder.join(format!("{MANIFEST}.new")), self.folder.join(MANIFEST));
        write(&draft, lines.as_bytes())
            .and_then(|()| fs::rename(&draft, &manifest))
            .map_err(|error| Failure::new(manifest, format!("cannot be written: {error}")))?;
        self.is_manifest_stale = false;
        Ok(())
    }
}

fn stamp(file: &Path) -> io::Result<Stamp> {
    let found = fs::metadata(file)?;
    Ok((found.len(), found.modified()?))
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
