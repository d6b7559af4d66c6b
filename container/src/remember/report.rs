//! What a memory has done, as values and as a table.

use std::fmt;
use std::time::Duration;

use crate::base::Site;

/// What a [`Memory`](super::Memory) has done. `Display` prints it as a table.
#[derive(Clone, Debug)]
pub struct Report {
    pub(super) functions: Vec<FunctionReport>,
    pub(super) bytes: u64,
    pub(super) disk_bytes: u64,
    pub(super) problems: Vec<String>,
}

/// The part of a [`Report`] about one function.
#[derive(Clone, Debug)]
pub struct FunctionReport {
    pub(super) name: String,
    pub(super) site: Site,
    pub(super) hits: u64,
    pub(super) loads: u64,
    pub(super) builds: u64,
    pub(super) bytes: u64,
    pub(super) time_saved: Duration,
    pub(super) time_hashing: Duration,
    pub(super) changes: Vec<(&'static str, u64)>,
}

impl Report {
    /// Each function that has been called, by name and then by position.
    pub fn functions(&self) -> &[FunctionReport] {
        &self.functions
    }

    /// The first function called `name`. A constructor goes by the name of its type.
    pub fn function(&self, name: &str) -> Option<&FunctionReport> {
        self.functions.iter().find(|function| function.name == name)
    }

    /// The estimated size of all the results in memory.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// The size of the store on disk, or 0 if there is none.
    pub fn disk_bytes(&self) -> u64 {
        self.disk_bytes
    }

    /// What has kept results from being stored or loaded. Each has cost only time.
    pub fn problems(&self) -> impl ExactSizeIterator<Item = &str> {
        self.problems.iter().map(String::as_str)
    }
}

impl FunctionReport {
    /// The name of the function, or of a constructor's type.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The source file that defines the function.
    pub fn file(&self) -> &'static str {
        self.site.file
    }

    /// The function's line in that file.
    pub fn line(&self) -> u32 {
        self.site.line
    }

    /// The calls that found their result, in memory or on disk.
    pub fn hits(&self) -> u64 {
        self.hits
    }

    /// The hits that came from disk.
    pub fn loads(&self) -> u64 {
        self.loads
    }

    /// The calls that found no result and ran the body, whether or not that succeeded.
    pub fn builds(&self) -> u64 {
        self.builds
    }

    /// The estimated size of the function's results in memory.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// For all the hits together, how long the body took when their results were built.
    pub fn time_saved(&self) -> Duration {
        self.time_saved
    }

    /// The time spent hashing parameters and results, and decoding results. Small keys are sampled.
    pub fn time_hashing(&self) -> Duration {
        self.time_hashing
    }

    /// Each parameter that caused builds, with their number. It needs
    /// [`Memory::explain`](super::Memory::explain).
    ///
    /// A build counts for the parameters in which it differs from the closest earlier call.
    pub fn changes(&self) -> impl ExactSizeIterator<Item = (&str, u64)> {
        self.changes.iter().copied()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width =
            self.functions.iter().map(|it| it.name.chars().count()).fold("function".len(), usize::max);
        let row = |f: &mut fmt::Formatter<'_>, name: &str, cells: [&str; 6]| {
            write!(f, "{name:width$}")?;
            cells.iter().try_for_each(|cell| write!(f, " {cell:>9}"))
        };
        row(f, "function", ["hits", "from disk", "builds", "bytes", "saved", "hashing"])?;
        for function in &self.functions {
            let [hits, loads, builds] =
                [function.hits, function.loads, function.builds].map(|it| it.to_string());
            let [saved, hashing] = [function.time_saved, function.time_hashing].map(|it| format!("{it:.1?}"));
            writeln!(f)?;
            row(f, &function.name, [&hits, &loads, &builds, &size(function.bytes), &saved, &hashing])?;
            write!(f, "    {}", function.site)?;
            for (parameter, count) in &function.changes {
                let plural = if *count == 1 { "" } else { "s" };
                write!(f, "\n  `{parameter}` changed in {count} build{plural}")?;
            }
        }
        write!(f, "\n{} in memory", size(self.bytes))?;
        if self.disk_bytes > 0 {
            write!(f, ", {} on disk", size(self.disk_bytes))?;
        }
        self.problems.iter().try_for_each(|problem| write!(f, "\nproblem: {problem}"))
    }
}

fn size(bytes: u64) -> String {
    match bytes {
        ..1024 => format!("{bytes} B"),
        1024..1_048_576 => format!("{:.1} KiB", bytes as f64 / 1024.0),
        _ => format!("{:.1} MiB", bytes as f64 / 1_048_576.0),
    }
}
