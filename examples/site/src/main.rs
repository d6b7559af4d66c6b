//! The site's command. `cargo run -p example-site -- --help` lists its options.

mod arguments;

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::process::ExitCode;
use std::time::Instant;
use std::{env, fs};

use arguments::{Arguments, USAGE};
use container::BoxError;
use container::remember::Memory;
use example_site::Site;
use site_kit::{Changes, Options, Published, Written};

fn main() -> ExitCode {
    let outcome = match Arguments::parse() {
        Ok(Some(arguments)) => run(&arguments),
        Ok(None) => writeln!(io::stdout(), "{USAGE}").map(|()| true).map_err(Into::into),
        Err(mistake) => Err(format!("{mistake}\n\n{USAGE}").into()),
    };
    match outcome.inspect_err(|error| eprintln!("error: {error}")) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) | Err(_) => ExitCode::FAILURE,
    }
}

/// Returns whether every page was published.
fn run(arguments: &Arguments) -> Result<bool, BoxError> {
    let start = Instant::now();
    let changes = arguments.watch.then(|| Changes::under(&arguments.source)).transpose()?;
    let mut site =
        Site::open(&arguments.source, &arguments.output, arguments.user, arguments.cache.as_deref())?;
    let has_history = arguments.cache.as_deref().is_some_and(|cache| note_explaining(cache, arguments.why));
    let mut pass = Pass { arguments, memory: site.memory().cloned(), has_history };
    let Some(changes) = changes else { return pass.run(&mut site, start) };

    // A mistake in the settings must not end the watch, since the next edit may mend it.
    let mut publish =
        |site: &mut Site, start| drop(pass.run(site, start).inspect_err(|it| eprintln!("error: {it}")));
    publish(&mut site, start);
    for changed in changes {
        let start = Instant::now();
        if site.refresh(changed) {
            publish(&mut site, start);
        }
    }
    Err("the watcher has stopped".into())
}

struct Pass<'a> {
    arguments: &'a Arguments,
    memory: Option<Memory>,
    /// Whether the memory knows the parameters of the previous pass.
    has_history: bool,
}

impl Pass<'_> {
    fn run(&mut self, site: &mut Site, start: Instant) -> Result<bool, BoxError> {
        let explain = self.memory.as_ref().filter(|_| self.arguments.why).map(Memory::explain);
        let progress = io::stderr().is_terminal().then_some(&draw_progress as _);
        let published = site.publish(Options { explain: explain.as_ref(), progress })?;
        if let Some(Err(error)) = self.memory.as_ref().map(Memory::save) {
            eprintln!("warning: {error}");
        }
        published.failures.iter().for_each(|failure| eprintln!("error: {failure}"));
        self.print(&published, start)?;
        self.has_history = true;
        Ok(published.failures.is_empty())
    }

    fn print(&self, published: &Published, start: Instant) -> io::Result<()> {
        let Published { written, unchanged, removed, failures } = published;
        let mut out = io::stdout().lock();
        if self.arguments.why {
            written.iter().try_for_each(|page| writeln!(out, "{}: {}", page.path, self.reason(page)))?;
            removed.iter().try_for_each(|path| writeln!(out, "{path}: removed, since its source is gone"))?;
        }
        if let Some(memory) = self.memory.as_ref().filter(|_| self.arguments.report) {
            writeln!(out, "{}", memory.report())?;
        }
        let (written, removed, failed) = (written.len(), removed.len(), failures.len());
        let time = start.elapsed();
        writeln!(
            out,
            "{written} written, {unchanged} unchanged, {removed} removed, {failed} failed, in {time:.0?}"
        )
    }

    fn reason(&self, page: &Written) -> String {
        match page {
            Written { is_new: true, .. } => "new".into(),
            _ if !self.has_history => {
                "changed, but there is no earlier run with `--why` to compare with".into()
            }
            Written { causes, .. } if causes.is_empty() => {
                "put back to a version that was built before".into()
            }
            Written { causes, .. } => format!("changed in {}", causes.join(", ")),
        }
    }
}

/// Notes whether this run explains, and returns whether this executable's previous run did. Only then
/// has the memory kept the parameters to compare with.
fn note_explaining(cache: &Path, explains: bool) -> bool {
    let note = cache.join("explained-by");
    let executable = format!("{:?}", env::current_exe().and_then(|file| file.metadata()?.modified()));
    let did_explain = fs::read_to_string(&note).is_ok_and(|earlier| earlier == executable);
    // The memory has reported a cache that cannot be written.
    let _ = if explains { fs::write(note, executable) } else { fs::remove_file(note) };
    did_explain
}

fn draw_progress(done: usize, total: usize) {
    const WIDTH: usize = 40;
    let filled = done * WIDTH / total;
    if done == total {
        eprint!("\r{:1$}\r", "", 2 * WIDTH);
    } else if filled != (done - 1) * WIDTH / total {
        eprint!("\r[{:WIDTH$}] {done} of {total}", "#".repeat(filled));
    }
}
