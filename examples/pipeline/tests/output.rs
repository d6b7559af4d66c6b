//! Runs the pipeline, and reads its log.

use std::process::Command;

const REQUESTS: &str = r#"> /tides
  view number 1
< 200 an article, "Why tides turn"
> /harbour
  view number 2
  a fee is due for /harbour
< 200 a photo, 800 by 600
> /moon
< 404 nothing here
> /tides
< 401 sign in first
"#;

const STARTUP: &str = r#"Schema: OpenLedger
  commit ["opened"]
Data: AddStock
  commit ["stocked prints"]
Report: CountEntries
  the ledger has 2 entries
"#;

const MESSAGES: &str = r#"orders: print
  built CountOrder
  commit ["counted a print"]
  built Ship
  commit ["shipped a print"]
  built Thank
  commit ["thanked for a print"]
orders: poster
  built CountOrder
  commit ["counted a poster"]
  built Ship
  roll back ["shipped a poster"]
  Ship failed: no poster is in stock
  built Thank
  commit ["thanked for a poster"]
comments: Lovely
  built Publish
  commit ["published Lovely"]
likes: +1
  no consumer has this topic
"#;

const LEDGER: &str = "opened
stocked prints
counted a print
shipped a print
thanked for a print
counted a poster
thanked for a poster
published Lovely
";

fn log() -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_pipeline")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The lines of the log under one heading.
fn section(heading: &str) -> String {
    log().split("# ").find_map(|part| part.strip_prefix(heading)).unwrap().trim_start().to_owned()
}

#[test]
fn jobs_are_built_and_run_in_the_order_of_their_stages() {
    assert_eq!(section("Start-up"), STARTUP);
}

#[test]
fn each_request_passes_the_middleware_to_its_own_handler_and_subscribers() {
    assert_eq!(section("Requests"), REQUESTS);
}

#[test]
fn a_message_builds_only_the_consumers_of_its_topic() {
    assert_eq!(section("Messages"), MESSAGES);
    let built = |log: &str| log.matches("  built ").count();
    assert_eq!(built(&log()), built(MESSAGES), "a consumer was built before any message came");
}

#[test]
fn a_failed_consumer_loses_only_its_own_entries() {
    assert_eq!(section("Ledger"), LEDGER);
}
