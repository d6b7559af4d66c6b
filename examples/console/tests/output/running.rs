//! A console that waits at its prompt, with a folder of scripts that a test can change.

use std::fs;
use std::io::{self, BufReader, Bytes, PipeReader, Read, Write};
use std::path::{MAIN_SEPARATOR, PathBuf};
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

pub struct Running {
    process: Child,
    /// Both of its outputs, in the order of writing.
    output: Bytes<BufReader<PipeReader>>,
    pub folder: PathBuf,
    _parent: TempDir,
}

impl Running {
    /// Starts with an empty folder.
    pub fn start() -> Self {
        let parent = tempfile::tempdir().unwrap();
        let folder = parent.path().join("scripts");
        fs::create_dir(&folder).unwrap();

        let (reader, writer) = io::pipe().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_console"));
        command.env_remove("ADDONS").env("SCRIPTS", &folder).stdin(Stdio::piped());
        let process = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        drop(command);

        let mut console = Self { process, output: BufReader::new(reader).bytes(), folder, _parent: parent };
        console.read_to_prompt();
        console
    }

    pub fn save(&self, file: &str, content: impl AsRef<[u8]>) {
        fs::write(self.folder.join(file), content).unwrap();
    }

    pub fn delete(&self, file: &str) {
        fs::remove_file(self.folder.join(file)).unwrap();
    }

    /// Types a line, and returns the answer without the folder's path or the last line end.
    pub fn ask(&mut self, line: &str) -> String {
        writeln!(self.process.stdin.as_mut().unwrap(), "{line}").unwrap();
        self.read_to_prompt().replace(&format!("{}{MAIN_SEPARATOR}", self.folder.display()), "")
    }

    /// What the help says about a command, if it lists the command.
    pub fn about(&mut self, name: &str) -> Option<String> {
        self.ask("help").lines().find_map(|line| {
            let (listed, about) = line.split_once(' ').unwrap_or((line, ""));
            (listed == name).then(|| about.trim().to_owned())
        })
    }

    /// Whether the console ends well, with nothing more to say.
    pub fn quit(mut self) -> bool {
        writeln!(self.process.stdin.as_mut().unwrap(), "quit").unwrap();
        self.output.next().is_none() && self.process.wait().unwrap().success()
    }

    fn read_to_prompt(&mut self) -> String {
        let mut bytes = Vec::new();
        while bytes != b"> " && !bytes.ends_with(b"\n> ") {
            let Some(byte) = self.output.next() else {
                panic!("the console ended: {}", String::from_utf8_lossy(&bytes));
            };
            bytes.push(byte.unwrap());
        }
        bytes.truncate(bytes.len().saturating_sub("\n> ".len()));
        String::from_utf8(bytes).unwrap()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
