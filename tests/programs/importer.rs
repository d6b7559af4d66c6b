//! An async batch importer: a child for each file, close hooks, and a reload between batches.
//!
//! This is a user's program. It is never edited to fit a change in the library: if it stops
//! compiling or its output changes, the library has broken its users.

use config::Config;
use container::{
    BoxError, Container, Error, Injectable, Lazy, Live, Outcome, Registration, Resolver, Result,
    WeakContainer, injectable,
};
use std::marker::PhantomData;
use std::num::ParseIntError;
use std::sync::{Arc, Mutex};

#[derive(Clone, Default)]
struct Log(Arc<Mutex<Vec<String>>>);

impl Log {
    fn say(&self, line: impl Into<String>) {
        self.0.lock().unwrap().push(line.into());
    }
}

struct Upload {
    name: &'static str,
    text: &'static str,
}

impl Upload {
    fn extension(&self) -> &'static str {
        self.name.rsplit('.').next().unwrap_or_default()
    }
}

struct Database {
    rows: Mutex<Vec<i64>>,
    log: Log,
}

#[injectable(singleton, close_async = disconnect)]
async fn connect(
    #[inject(param = "database.url")] url: String,
    #[inject(get)] log: Log,
) -> std::io::Result<Database> {
    tokio::task::yield_now().await;
    log.say(format!("connected to {url}"));
    Ok(Database { rows: Mutex::default(), log })
}

async fn disconnect(database: &Database, outcome: Outcome) {
    database.log.say(format!("disconnected ({outcome:?}) with {:?}", database.rows.lock().unwrap()));
}

struct Transaction {
    database: Arc<Database>,
    file: String,
    pending: Mutex<Vec<i64>>,
}

#[injectable(scoped, close_async = Self::finish)]
impl Transaction {
    #[inject]
    async fn begin(database: Arc<Database>, #[inject(get(Upload, attr = name))] file: String) -> Self {
        Self { database, file, pending: Mutex::default() }
    }

    async fn finish(&self, outcome: Outcome) -> std::io::Result<()> {
        tokio::task::yield_now().await;
        let mut pending = self.pending.lock().unwrap();
        if outcome != Outcome::Success {
            self.database.log.say(format!("{}: rolled back {pending:?} ({outcome:?})", self.file));
        } else if pending.iter().any(|row| *row < 0) {
            return Err(std::io::Error::other("a row is negative"));
        } else {
            self.database.log.say(format!("{}: committed {pending:?}", self.file));
            self.database.rows.lock().unwrap().append(&mut pending);
        }
        Ok(())
    }
}

trait Row: Send + Sync + 'static {
    fn value(&self) -> i64;
}

struct Reading(i64);

impl Row for Reading {
    fn value(&self) -> i64 {
        self.0
    }
}

#[derive(Injectable)]
struct Table<R> {
    transaction: Arc<Transaction>,
    #[inject(skip)]
    row: PhantomData<R>,
}

impl<R: Row> Table<R> {
    fn insert(&self, row: R) {
        self.transaction.pending.lock().unwrap().push(row.value());
    }
}

struct Separator(char);

#[injectable(name = "csv")]
fn comma() -> Separator {
    Separator(',')
}

#[injectable(name = "tsv", id = Tab, manual)]
fn tab() -> Separator {
    Separator('\t')
}

struct Cells(Vec<&'static str>);

#[injectable]
fn cells(resolver: &Resolver, upload: Arc<Upload>) -> Result<Cells> {
    let separator = resolver.get_named::<Separator>(upload.extension())?;
    Ok(Cells(upload.text.split(separator.0).collect()))
}

struct Scale(i64);

#[derive(Injectable)]
#[injectable(kind = Scale, singleton)]
struct ScaleSetting(#[inject(param = "import.scale")] i64);

impl From<ScaleSetting> for Scale {
    fn from(setting: ScaleSetting) -> Self {
        Self(setting.0)
    }
}

trait Quarantine: Send + Sync {
    fn keep(&self, cell: &str);
}

struct Folder(Log);

impl Quarantine for Folder {
    fn keep(&self, cell: &str) {
        self.0.say(format!("quarantined {cell:?}"));
    }
}

struct Skipped(&'static str);

#[derive(Injectable)]
struct Import {
    cells: Arc<Cells>,
    table: Arc<Table<Reading>>,
    scale: Arc<Scale>,
    skipped: Option<Arc<Skipped>>,
    quarantine: Lazy<dyn Quarantine>,
}

impl Import {
    async fn run(&self) -> Result<()> {
        for cell in
            self.cells.0.iter().filter(|cell| self.skipped.as_ref().is_none_or(|skipped| skipped.0 != **cell))
        {
            match cell.parse::<i64>() {
                Ok(value) => self.table.insert(Reading(value * self.scale.0)),
                Err(error) => {
                    self.quarantine.get_async().await?.keep(cell);
                    return Err(Error::other(error));
                }
            }
        }
        Ok(())
    }
}

#[derive(Injectable)]
#[injectable(singleton)]
struct Batch {
    container: WeakContainer,
    #[inject(get)]
    log: Log,
}

impl Batch {
    async fn import(&self, name: &'static str, text: &'static str) -> Result<()> {
        let job = self.container.upgrade()?.child().instance(Upload { name, text }).build()?;
        let result = async { job.get_async::<Import>().await?.run().await }.await;
        let outcome = if result.is_ok() { Outcome::Success } else { Outcome::Failure };
        if let Err(error) = job.close_async(outcome).await.and(result) {
            let bad_number =
                std::error::Error::source(&error).is_some_and(|cause| cause.is::<ParseIntError>());
            self.log.say(format!("{name}: {:?}, bad number: {bad_number}", error.kind()));
        }
        Ok(())
    }
}

fn settings(scale: &str) -> Result<Config, BoxError> {
    Ok(Config::builder()
        .set_default("database.url", "memory")?
        .set_default("import.scale", scale)?
        .build()?)
}

async fn run(log: &Log) -> Result<(), BoxError> {
    let folder = Registration::from_fn_async(async |log: Arc<Log>| Arc::new(Folder(Log::clone(&log))))
        .kind::<dyn Quarantine>(|it| it)
        .scoped()
        .close(|folder: &Folder, _: Outcome| -> std::io::Result<()> {
            folder.0.say("quarantine sealed");
            Ok(())
        });
    let (abandoned, mut hooks) = tokio::sync::mpsc::unbounded_channel();
    let app = Container::builder()
        .config(settings("1")?)
        .instance(log.clone())
        .input::<Upload>()
        .scan(module_path!())
        .add(folder)
        .spawner(move |task| drop(abandoned.send(task)))
        .build()?;
    app.start_async().await?;
    let live = Live::new(app);

    let batch = live.current().get::<Batch>()?;
    batch.import("a.csv", "1,2").await?;
    batch.import("b.csv", "3,n/a").await?;
    batch.import("c.tsv", "4\t5").await?;
    batch.import("d.csv", "-6").await?;

    let mistyped = settings("ten")?;
    let refused = live.reload(|next| next.config(mistyped));
    log.say(format!("reload: {:?}", refused.map_err(|error| error.kind())));

    let next = live
        .current()
        .rebuild()
        .config(settings("10")?)
        .register::<Tab>()
        .instance(Skipped("n/a"))
        .build()?;
    next.start_async().await?;
    drop(live.replace(next));
    log.say(format!("old batch: {:?}", batch.import("e.csv", "7").await.map_err(|error| error.kind())));

    let batch = live.current().get_async::<Batch>().await?;
    batch.import("b.csv", "3,n/a").await?;
    batch.import("c.tsv", "4\t5").await?;

    let job = live.current().child().instance(Upload { name: "f.csv", text: "8" }).build()?;
    job.inject_async::<Import>().await?.run().await?;
    drop(job);
    while let Ok(task) = hooks.try_recv() {
        task.await;
    }

    Ok(live.current().close_async(Outcome::Success).await?)
}

#[tokio::test]
async fn each_file_commits_or_rolls_back_and_the_connection_outlives_a_reload() -> Result<(), BoxError> {
    let log = Log::default();
    run(&log).await?;
    let expected = [
        "connected to memory",
        "a.csv: committed [1, 2]",
        "quarantined \"n/a\"",
        "quarantine sealed",
        "b.csv: rolled back [3] (Failure)",
        "b.csv: Factory, bad number: true",
        "c.tsv: NotFound, bad number: false",
        "d.csv: Close, bad number: false",
        "reload: Err(Config)",
        "old batch: Err(Closed)",
        "b.csv: committed [30]",
        "c.tsv: committed [40, 50]",
        "f.csv: rolled back [80] (Dropped)",
        "disconnected (Success) with [1, 2, 30, 40, 50]",
    ];
    assert_eq!(*log.0.lock().unwrap(), expected);
    Ok(())
}
