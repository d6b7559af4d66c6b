//! `build` checks the wiring and runs no constructor, so these tests need no database and no port.

use container::{Builder, Lint};
use example_shop::{Mailer, SettingsFile};

use crate::SHIPPED;
use crate::in_process::settings;

fn shop(profile: &str) -> Builder {
    let builder = example_shop::builder(settings(&[("SHOP__DATABASES__NORTH", "no database")]));
    builder.profile(profile).instance(SettingsFile::new("settings.toml")).deny(Lint::All)
}

fn mailer_under(profile: &str) -> String {
    let explanation = shop(profile).build().unwrap().explain::<dyn Mailer>();
    explanation.winner().unwrap().implementation().to_owned()
}

#[test]
fn dev_prints_its_mail() {
    assert_eq!(mailer_under("dev"), "ConsoleMailer");
}

#[test]
fn test_keeps_its_mail() {
    assert_eq!(mailer_under("test"), "MemoryMailer");
}

#[test]
fn prod_hands_its_mail_to_a_mail_server() {
    assert_eq!(mailer_under("prod"), "PickupMailer");
}

#[test]
fn an_unknown_profile_has_no_mailer() {
    let message = shop("staging").build().unwrap_err().to_string();
    assert!(message.contains("Mailer") && message.contains("prod"), "{message}");
}

#[test]
fn a_settings_file_that_is_cut_short_is_refused() {
    let directory = tempfile::TempDir::new().unwrap();
    let path = directory.path().join("settings.toml");
    let is_accepted = |length: usize| {
        std::fs::write(&path, &SHIPPED.as_bytes()[..length]).unwrap();
        let settings = SettingsFile::new(&path).read();
        settings.and_then(|settings| example_shop::builder(settings).profile("test").build()).is_ok()
    };
    let whole = SHIPPED.trim_end().len();
    assert_eq!((0..=whole).find(|&length| is_accepted(length)), Some(whole));
}
