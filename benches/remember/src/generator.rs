//! Runs the site generator in a process of its own, so that a restart pays for all that a real one does.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

use container::BoxError;
use container::remember::Memory;
use example_site::{Site, User};
use site_kit::Options;

use crate::content;

/// One run of the generator on the `pages` in a scratch folder.
pub struct Task {
    pub scratch: PathBuf,
    pub remembers: bool,
    /// How many edits to make and publish after the first pass, as a watch would.
    pub edits: usize,
}

/// What a task did.
pub struct Timing {
    /// From the start of the process to its end.
    pub seconds: f64,
    /// The files that the first pass wrote.
    pub written: usize,
    /// For each edit, from the notice of the change to the end of the save.
    pub edit_seconds: Vec<f64>,
}

impl Task {
    /// The task that the parent process has set, if this is a child.
    pub fn from_environment() -> Option<Self> {
        Some(Self {
            scratch: env::var_os("BENCH_SCRATCH")?.into(),
            remembers: env::var("BENCH_REMEMBERS").ok()?.parse().ok()?,
            edits: env::var("BENCH_EDITS").ok()?.parse().ok()?,
        })
    }

    pub fn output(&self) -> PathBuf {
        self.scratch.join(if self.remembers { "remembered" } else { "fresh" })
    }

    pub fn cache(&self) -> PathBuf {
        self.scratch.join("cache")
    }

    pub fn spawn(&self) -> Result<Timing, BoxError> {
        let mut command = Command::new(env::current_exe()?);
        command.env("BENCH_SCRATCH", &self.scratch).env("BENCH_REMEMBERS", self.remembers.to_string());
        command.env("BENCH_EDITS", self.edits.to_string()).stderr(Stdio::inherit());
        let start = Instant::now();
        let output = command.output()?;
        let seconds = start.elapsed().as_secs_f64();
        let printed = String::from_utf8(output.stdout)?;
        let mut lines = printed.lines();
        let written =
            lines.next().filter(|_| output.status.success()).ok_or("the generator failed")?.parse()?;
        Ok(Timing { seconds, written, edit_seconds: lines.map(str::parse).collect::<Result<_, _>>()? })
    }

    pub fn run(&self) -> Result<(), BoxError> {
        let source = self.scratch.join("pages").canonicalize()?;
        let cache = self.remembers.then(|| self.cache());
        let mut site = Site::open(&source, &self.output(), User::Reader, cache.as_deref())?;
        let publish = |site: &mut Site| {
            let published = site.publish(Options::default())?;
            site.memory().map_or(Ok(()), Memory::save).map(|()| published)
        };
        let first = publish(&mut site)?;
        println!("{}", first.written.len());
        if self.edits == 0 {
            return Ok(());
        }
        let mut files = content::markdown_under(&source)?;
        files.retain(|file| first.failures.iter().all(|failure| failure.file != *file));
        for edit in 0..self.edits {
            let file =
                files.get(files.len() * (2 * edit + 1) / (2 * self.edits)).ok_or("no page can be read")?;
            append_line(file)?;
            let start = Instant::now();
            site.refresh([file.clone()]);
            let published = publish(&mut site)?;
            println!("{}", start.elapsed().as_secs_f64());
            if published.written.len() != 1 {
                return Err(
                    format!("an edit to {} wrote {} pages", file.display(), published.written.len()).into()
                );
            }
        }
        Ok(())
    }
}

fn append_line(file: &Path) -> std::io::Result<()> {
    fs::OpenOptions::new().append(true).open(file)?.write_all(b"\n\nOne more sentence.\n")
}
