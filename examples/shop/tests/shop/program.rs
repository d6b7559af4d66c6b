//! The shop as a program, whose settings file is edited while it runs.

use std::fs;
use std::net::SocketAddr;
use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use tempfile::TempDir;
use tokio::io::{AsyncBufReadExt, BufReader, Lines};
use tokio::process::{Child, ChildStderr, Command};

use crate::{Client, SHIPPED};

/// A folder with the shipped settings.
pub fn installation() -> TempDir {
    let directory = TempDir::new().unwrap();
    save(&directory, SHIPPED);
    directory
}

/// Saves the settings as most editors do, by renaming a new file over the old.
fn save(directory: &TempDir, contents: impl AsRef<[u8]>) {
    let draft = directory.path().join("settings.toml~");
    fs::write(&draft, contents).unwrap();
    fs::rename(draft, directory.path().join("settings.toml")).unwrap();
}

pub struct Program {
    pub process: Child,
    output: Lines<BufReader<ChildStderr>>,
    pub log: Vec<String>,
}

impl Program {
    pub fn spawn(directory: &Path, profile: &str) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_example-shop"));
        command.arg("settings.toml").current_dir(directory).stderr(Stdio::piped());
        command.env("SHOP_PROFILE", profile).env("SHOP__ADDRESS", "127.0.0.1:0");
        command.env("SHOP__OUTBOX__POLL_MS", "10").env("SHOP__STOCK__REPORT_MS", "50");
        let mut process = command.kill_on_drop(true).spawn().unwrap();
        let output = BufReader::new(process.stderr.take().unwrap()).lines();
        Self { process, output, log: Vec::new() }
    }

    pub async fn start(directory: &Path, profile: &str) -> (Self, SocketAddr) {
        let mut program = Self::spawn(directory, profile);
        let line = program.logs("listening on").await;
        (program, line.split_once("http://").unwrap().1.parse().unwrap())
    }

    async fn next_line(&mut self) -> Option<String> {
        let line = tokio::time::timeout(Duration::from_secs(30), self.output.next_line()).await;
        let line = line.unwrap_or_else(|_| panic!("silence after {:#?}", self.log)).unwrap()?;
        assert!(self.log.len() < 500, "{:#?}", self.log);
        self.log.push(line.clone());
        Some(line)
    }

    /// Reads the log up to the next line that contains `text`.
    pub async fn logs(&mut self, text: &str) -> String {
        while let Some(line) = self.next_line().await {
            if line.contains(text) {
                return line;
            }
        }
        panic!("no `{text}` in {:#?}", self.log)
    }

    /// Reads the rest of the log, and gives the exit code.
    pub async fn exit_code(&mut self) -> Option<i32> {
        while self.next_line().await.is_some() {}
        self.process.wait().await.unwrap().code()
    }

    pub fn count(&self, text: &str) -> usize {
        self.log.iter().filter(|line| line.contains(text)).count()
    }
}

#[tokio::test]
async fn a_new_greeting_does_not_reconnect_the_databases() {
    let directory = installation();
    let (mut program, address) = Program::start(directory.path(), "dev").await;
    let mut client = Client::connect(address, "north").await;
    client.assert_greets("Hello").await;
    save(&directory, SHIPPED.replace("Hello", "Hi"));
    program.logs("settings reloaded").await;
    client.assert_greets("Hi").await;

    let text = format!("\u{feff}{}", SHIPPED.replace("Hello", "Grüß dich"));
    let utf_16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    fs::write(directory.path().join("settings.toml"), utf_16).unwrap();
    program.logs("settings reloaded").await;
    client.assert_greets("Grüß dich").await;
    assert_eq!((program.count("database connected"), program.count("database closed")), (2, 0));
}

#[tokio::test]
async fn a_new_url_opens_the_new_database_and_closes_the_old() {
    let directory = installation();
    let (mut program, address) = Program::start(directory.path(), "dev").await;
    let mut client = Client::connect(address, "north").await;
    assert_eq!(client.order("mary", "teapot").await.0, 201);
    assert_eq!(client.order("mary", "teapot").await.0, 409);
    program.logs("north: sold out of [\"teapot\"]").await;

    save(&directory, SHIPPED.replace("north.db", "other.db"));
    program.logs("settings reloaded").await;
    assert_eq!(client.order("marie", "teapot").await.0, 201);
    while program.count("north: database closed") == 0 || program.count("mail to marie@example.com") == 0 {
        program.next_line().await.unwrap();
    }
}

#[tokio::test]
async fn a_broken_file_is_logged_without_its_values_and_the_old_settings_stay() {
    let directory = installation();
    let (mut program, address) = Program::start(directory.path(), "dev").await;
    let mut client = Client::connect(address, "north").await;
    let with_url = |url: &str| SHIPPED.replace("sqlite:north.db", url);
    for (contents, cause) in [
        (String::new(), "problems"),
        ("\ngreeting = \"hunter2".into(), "line 2"),
        (SHIPPED.replace("\"Hello\"", "['hunter2']"), "greeting"),
        (with_url("postgres://shop:hunter2@db/shop"), "must look like `sqlite:FILE`"),
        (with_url("sqlite:"), "must look like `sqlite:FILE`"),
        (with_url("sqlite:shop.db?mode=hunter2"), "must look like `sqlite:FILE`"),
        (with_url("sqlite:hunter2/shop.db"), "unable to open database file"),
    ] {
        save(&directory, contents);
        let line = program.logs("the old ones stay").await;
        assert!(line.contains(cause), "{line}");
        client.assert_greets("Hello").await;
    }
    fs::remove_file(directory.path().join("settings.toml")).unwrap();
    assert!(program.logs("the old ones stay").await.contains("settings.toml"));

    save(&directory, SHIPPED.replace("Hello", "Back"));
    program.logs("settings reloaded").await;
    client.assert_greets("Back").await;
    assert_eq!((program.count("hunter2"), program.count("database closed")), (0, 0), "{:#?}", program.log);
}

#[tokio::test]
async fn a_bad_start_says_why_and_fails() {
    let directory = TempDir::new().unwrap();
    for (contents, cause) in [
        (None, "settings.toml"),
        (Some("greeting = 'Hello'".to_owned()), "databases"),
        (Some(SHIPPED.replace("sqlite:south.db", "south")), "`databases.south`"),
    ] {
        contents.into_iter().for_each(|contents| save(&directory, contents));
        let mut program = Program::spawn(directory.path(), "dev");
        assert!(program.exit_code().await == Some(1) && program.count(cause) > 0, "{:#?}", program.log);
    }
}
