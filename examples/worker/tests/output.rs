//! Runs the worker, and reads what it prints.

use std::process::Command;

const EXPECTED: &str = r#"connected
ada pays bob 30
  committed
  balances: {"ada": 70, "bob": 30}
ada pays eve 20
  rolled back (Failure)
  failed: eve has no account
  balances: {"ada": 70, "bob": 30}
ada pays frozen 10
  timed out
  rolled back (Dropped)
  balances: {"ada": 70, "bob": 30}
bob pays ada 5
  committed
  balances: {"ada": 75, "bob": 25}
disconnected
"#;

#[test]
fn only_the_jobs_that_succeed_are_committed() {
    let output = Command::new(env!("CARGO_BIN_EXE_example-worker")).output().unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    assert_eq!(String::from_utf8_lossy(&output.stdout), EXPECTED);
    assert!(output.status.success());
}
