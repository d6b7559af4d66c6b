//! Runs the example.

use std::process::Command;

#[test]
fn each_call_is_settled_before_the_client_hears_of_it() {
    let output = Command::new(env!("CARGO_BIN_EXE_example-tonic")).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let expected = [
        "server: commit",
        "client: tea costs 10",
        "server: commit",
        "client: tea costs 8",
        "server: roll back",
        "client: we sell only tea",
    ];
    assert_eq!(String::from_utf8(output.stdout).unwrap().lines().collect::<Vec<_>>(), expected);
}
