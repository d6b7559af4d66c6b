//! Runs the pipeline, and reads its log.

use std::process::Command;

const LOG: &str = r#"> /tides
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

#[test]
fn each_request_passes_the_middleware_to_its_own_handler_and_subscribers() {
    let output = Command::new(env!("CARGO_BIN_EXE_pipeline")).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(String::from_utf8_lossy(&output.stdout), LOG);
}
