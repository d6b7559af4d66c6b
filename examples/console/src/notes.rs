//! The service that scripts can call.

use std::collections::HashMap;
use std::sync::Mutex;

use container::Injectable;

const MAX_NOTES: usize = 1_000;

/// Text by name, for as long as the console runs. It depends on no script, so each reload keeps it.
#[derive(Injectable)]
#[injectable(singleton)]
pub struct Notes(#[inject(skip)] Mutex<HashMap<String, String>>);

impl Notes {
    pub fn read(&self, name: &str) -> Option<String> {
        self.0.lock().unwrap().get(name).cloned()
    }

    pub fn write(&self, name: &str, text: String) -> Result<(), String> {
        let mut notes = self.0.lock().unwrap();
        if notes.len() >= MAX_NOTES && !notes.contains_key(name) {
            return Err(format!("the console keeps at most {MAX_NOTES} notes"));
        }
        notes.insert(name.to_owned(), text);
        Ok(())
    }
}
