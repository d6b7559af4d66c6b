//! The shop as a program, whose settings file is edited while it runs.

use std::fs;
use std::path::PathBuf;
use std::process::Stdio;
use std::time::Duration;

use tempfile::TempDir;
use tokio::io::{AsyncBufReadExt, BufReader, Lines};
use tokio::process::{Child, ChildStderr, Command};

use crate::Client;

const PROGRAM: &str = env!("CARGO_BIN_EXE_example-shop");
const SHIPPED: &str = include_str!("../../settings.toml");

struct Program {
    process: Child,
    output: Lines<BufReader<ChildStderr>>,
    log: Vec<String>,
    file: PathBuf,
    directory: TempDir,
}

impl Program {
    async fn start() -> (Self, Client) {
        let directory = TempDir::new().unwrap();
        let file = directory.path().join("settings.toml");
        fs::write(&file, SHIPPED).unwrap();
        let mut command = Command::new(PROGRAM);
        command.args(["settings.toml", "127.0.0.1:0"]).current_dir(&directory).stderr(Stdio::piped());
        let mut process = command.kill_on_drop(true).spawn().unwrap();
        let output = BufReader::new(process.stderr.take().unwrap()).lines();
        let mut program = Self { process, output, log: Vec::new(), file, directory };
        let line = program.logs("listening on").await;
        let client = Client::connect(line.split_once("http://").unwrap().1.parse().unwrap()).await;
        (program, client)
    }

    /// Reads the log up to the next line that contains `text`.
    async fn logs(&mut self, text: &str) -> String {
        loop {
            let line = tokio::time::timeout(Duration::from_secs(30), self.output.next_line()).await;
            let Ok(Ok(Some(line))) = line else { panic!("no `{text}` after {:#?}", self.log) };
            self.log.push(line.clone());
            if line.contains(text) {
                return line;
            }
        }
    }

    fn count(&self, text: &str) -> usize {
        self.log.iter().filter(|line| line.contains(text)).count()
    }

    /// Saves as most editors do.
    fn save_by_rename(&self, contents: impl AsRef<[u8]>) {
        let draft = self.directory.path().join("settings.toml~");
        fs::write(&draft, contents).unwrap();
        fs::rename(draft, &self.file).unwrap();
    }
}

async fn assert_greets(client: &mut Client, greeting: &str) {
    let page = client.page("mary").await;
    assert!(page.starts_with(&format!("<h1>{greeting}, Mary</h1>")), "{page}");
}

#[tokio::test]
async fn a_new_greeting_does_not_reconnect_the_database() {
    let (mut program, mut client) = Program::start().await;
    assert_greets(&mut client, "Hello").await;
    for greeting in ["Hi", "Howdy"] {
        program.save_by_rename(SHIPPED.replace("Hello", greeting));
        program.logs("settings reloaded").await;
        assert_greets(&mut client, greeting).await;
    }
    fs::write(&program.file, include_bytes!("variants/utf-16le.toml")).unwrap();
    program.logs("settings reloaded").await;
    assert_greets(&mut client, "Grüß dich").await;
    assert_eq!((program.count("database connected"), program.count("database closed")), (1, 0));
}

#[tokio::test]
async fn a_new_url_opens_the_new_database_and_closes_the_old() {
    let (mut program, mut client) = Program::start().await;
    assert_eq!(client.order("mary", "teapot").await.0, 201);
    assert_eq!(client.order("mary", "teapot").await.0, 409);
    program.save_by_rename(SHIPPED.replace("shop.db", "other.db"));
    program.logs("database closed").await;
    assert_eq!(program.count("database connected"), 2);
    assert_eq!(client.order("mary", "teapot").await.0, 201);
}

#[tokio::test]
async fn a_broken_file_is_logged_without_its_values_and_the_old_settings_stay() {
    let (mut program, mut client) = Program::start().await;
    let with_url = |url: &str| format!("greeting = 'hunter2'\ndatabase.url = '{url}'");
    for (contents, cause) in [
        (String::new(), "the file is empty"),
        ("\ngreeting = \"hunter2".into(), "line 2 is not valid TOML"),
        ("greeting = 'hunter2'".into(), "database.url"),
        (SHIPPED.replace("\"Hello\"", "['hunter2']"), "greeting"),
        (with_url("postgres://shop:hunter2@db/shop"), "must look like `sqlite:FILE`"),
        (with_url("sqlite:"), "must look like `sqlite:FILE`"),
        (with_url("sqlite:shop.db?mode=hunter2"), "must look like `sqlite:FILE`"),
        (with_url("sqlite:hunter2/shop.db"), "unable to open database file"),
    ] {
        program.save_by_rename(contents);
        let line = program.logs("the old ones stay").await;
        assert!(line.contains(cause), "{line}");
        assert_greets(&mut client, "Hello").await;
    }
    fs::remove_file(&program.file).unwrap();
    program.logs("the old ones stay: cannot read settings.toml").await;

    fs::write(&program.file, SHIPPED.replace("Hello", "Back")).unwrap();
    program.logs("settings reloaded").await;
    assert_greets(&mut client, "Back").await;
    assert_eq!((program.count("hunter2"), program.count("database closed")), (0, 0), "{:#?}", program.log);
}

#[cfg(unix)]
#[tokio::test]
async fn ctrl_c_closes_the_container_and_exits_cleanly() {
    let (mut program, mut client) = Program::start().await;
    assert_eq!(client.order("mary", "tea").await.0, 201);
    let interrupt = format!("kill -INT {}", program.process.id().unwrap());
    assert!(Command::new("sh").args(["-c", &interrupt]).status().await.unwrap().success());
    program.logs("finishing the requests under way").await;
    program.logs("database closed").await;
    assert!(program.process.wait().await.unwrap().success());
}

#[tokio::test]
async fn a_bad_start_says_why_and_fails() {
    let directory = TempDir::new().unwrap();
    fs::write(directory.path().join("good.toml"), SHIPPED).unwrap();
    fs::write(directory.path().join("half.toml"), "greeting = 'Hello'").unwrap();
    for (arguments, cause) in [
        (["absent.toml", "127.0.0.1:0"], "cannot read absent.toml"),
        (["half.toml", "127.0.0.1:0"], "database.url"),
        (["good.toml", "3000"], "cannot listen on 3000"),
    ] {
        let output = Command::new(PROGRAM).args(arguments).current_dir(&directory).output().await.unwrap();
        let log = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(1) && log.contains(cause), "{log}");
    }
}
