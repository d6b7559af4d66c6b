//! The settings file, as different editors save it.

use example_shop::settings;

/// The greeting and the URL, if the shop would accept the file.
fn accepted(bytes: &[u8]) -> Result<[String; 2], String> {
    let settings = settings::parse(bytes)?;
    example_shop::builder(settings.clone()).build().map_err(|error| error.to_string())?;
    Ok(["greeting", "database.url"].map(|key| settings.get(key).unwrap()))
}

macro_rules! variants {
    ($($name:literal),*) => {
        [$(($name, include_bytes!(concat!("variants/", $name, ".toml")).as_slice())),*]
    };
}

const READABLE: [(&str, &[u8]); 5] = variants!["utf-8", "utf-8-bom", "crlf", "utf-16le", "utf-16be"];
const MEANT: [&str; 2] = ["Grüß dich", "sqlite:shop.db"];

#[test]
fn a_byte_order_mark_crlf_and_utf_16_change_nothing() {
    for (name, bytes) in READABLE {
        assert_eq!(accepted(bytes).expect(name), MEANT, "{name}");
    }
}

#[test]
fn crlf_inside_a_string_changes_nothing() {
    let file = b"greeting = '''\r\nGood\r\nday'''\r\ndatabase.url = 'sqlite:shop.db'\r\n";
    assert_eq!(accepted(file).unwrap()[0], "Good\nday");
}

#[test]
fn an_encoding_that_would_be_a_guess_is_named() {
    let causes = ["line 2 is not valid UTF-8", "UTF-16 with no byte-order mark", "carriage return"];
    for ((name, bytes), cause) in variants!["windows-1252", "utf-16le-unmarked", "cr"].into_iter().zip(causes)
    {
        let message = accepted(bytes).expect_err(name);
        assert!(message.contains(cause) && !message.contains("dich"), "{name}: {message}");
    }
}

#[test]
fn a_half_written_file_is_refused_unless_it_says_it_all() {
    for (name, bytes) in READABLE {
        for length in 0..bytes.len() {
            match accepted(&bytes[..length]) {
                Ok(settings) => assert_eq!(settings, MEANT, "{length} bytes of {name}"),
                Err(message) => {
                    assert!(!message.contains("dich") && !message.contains("shop.db"), "{message}")
                }
            }
        }
    }
}

#[test]
fn a_number_out_of_range_is_not_quoted() {
    let message = accepted(b"greeting = 1234567890123456789012345678901234567890123").unwrap_err();
    assert!(message.contains("out of range") && !message.contains("12345"), "{message}");
}

#[test]
fn a_space_that_only_looks_like_one_is_named() {
    let message = accepted("\ngreeting =\u{a0}'Hello'".as_bytes()).unwrap_err();
    assert!(message.contains("line 2") && message.contains("no-break"), "{message}");
}
