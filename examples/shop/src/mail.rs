//! One mailer for each profile.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use container::injectable;

/// The confirmation of an order.
#[derive(Clone, Debug, PartialEq)]
pub struct Mail {
    /// The same each time that this mail is sent, so that a repeat can be told.
    pub id: String,
    /// The tenant's address.
    pub from: String,
    /// The customer's address.
    pub to: String,
    /// Plain text.
    pub text: String,
}

/// Sends mail.
pub trait Mailer: Send + Sync {
    /// It may block. After a failure or a crash, it is called again with the same mail.
    fn send(&self, mail: &Mail) -> io::Result<()>;
}

#[injectable(kind = dyn Mailer, singleton, profile = "dev")]
struct ConsoleMailer;

impl Mailer for ConsoleMailer {
    fn send(&self, mail: &Mail) -> io::Result<()> {
        writeln!(io::stderr(), "mail to {}: {:?}", mail.to, mail.text)
    }
}

/// Keeps the mail for a test to read.
#[injectable(kind = dyn Mailer, singleton, profile = "test")]
pub struct MemoryMailer {
    #[inject(default)]
    sent: Mutex<Vec<Mail>>,
}

impl MemoryMailer {
    /// Oldest first.
    pub fn sent(&self) -> Vec<Mail> {
        self.sent.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

impl Mailer for MemoryMailer {
    fn send(&self, mail: &Mail) -> io::Result<()> {
        self.sent.lock().unwrap_or_else(PoisonError::into_inner).push(mail.clone());
        Ok(())
    }
}

/// Leaves each mail in the pickup folder of a mail server.
struct PickupMailer {
    folder: PathBuf,
}

#[injectable(kind = dyn Mailer, singleton, profile = "prod")]
impl PickupMailer {
    fn new(#[inject(param = "mail.folder")] folder: PathBuf) -> io::Result<Self> {
        fs::create_dir_all(&folder)?;
        Ok(Self { folder })
    }
}

impl Mailer for PickupMailer {
    fn send(&self, Mail { id, from, to, text }: &Mail) -> io::Result<()> {
        if [from, to].iter().any(|address| address.contains(char::is_control)) {
            return Err(io::Error::other("an address holds a control character"));
        }
        let head = format!("From: {from}\r\nTo: {to}\r\nSubject: Your order\r\n");
        let message = format!("{head}Content-Type: text/plain; charset=utf-8\r\n\r\n{text}\r\n");
        // Written under another name first, so that the mail server never sees half a mail.
        let draft = self.folder.join(format!("{id}.draft"));
        let mut file = File::create(&draft)?;
        file.write_all(message.as_bytes())?;
        file.sync_data()?;
        fs::rename(&draft, draft.with_extension("eml"))
    }
}
