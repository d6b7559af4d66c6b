//! The log, which all tests share. Each looks for text of its own.

use std::io::{self, Write};
use std::sync::{Mutex, Once};

static TEXT: Mutex<Vec<u8>> = Mutex::new(Vec::new());

struct Writer;

impl Write for Writer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        TEXT.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn capture() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        tracing_subscriber::fmt().with_max_level(tracing::Level::ERROR).with_writer(|| Writer).init();
    });
}

/// The library's entries that contain `text`.
pub fn entries_with(text: &str) -> Vec<String> {
    let log = String::from_utf8(TEXT.lock().unwrap().clone()).unwrap();
    let entries = log.split(" ERROR ").filter(|entry| entry.starts_with("container:"));
    entries.filter(|entry| entry.contains(text)).map(str::to_owned).collect()
}
