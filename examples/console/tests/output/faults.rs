//! A faulty script is reported with its file and line, and costs no other command.

use crate::running::Running;

/// Each case is a script, the line of its fault, and a part of the message.
fn assert_reported(cases: &[(&str, usize, &str)]) {
    let mut console = Running::start();
    console.save("good.rhai", "6 * 7");
    for (script, line, message) in cases {
        console.save("bad.rhai", script);
        let answer = console.ask("bad");
        let is_reported = answer.starts_with(&format!("bad.rhai:{line}: ")) && answer.contains(message);
        assert!(is_reported, "{script}\ngave: {answer}");
        assert_eq!(console.ask("good"), "42");
        assert_eq!(console.ask("sum 1 2"), "3.00");
    }
    console.save("bad.rhai", r#""mended""#);
    assert_eq!(console.ask("bad"), "mended");
}

#[test]
fn mistakes() {
    assert_reported(&[
        ("// about\n\nlet x = ;", 3, "Syntax error"),
        ("\u{feff}// about\r\n\r\nlet x = ;\r\n", 3, "Syntax error"),
        ("#!/usr/bin/env rhai\n1 / 0", 2, "Division by zero"),
        ("fn inner(a) {\n  a.missing()\n}\ninner(1)", 2, "Function not found: missing"),
        ("let step = 1;\n[1].map(|x| x + step)", 2, "sees only its parameters"),
        ("\nthrow \"\\x1b[2J\"", 2, "\\u{1b}[2J"),
    ]);
}

#[test]
fn endless_loops() {
    assert_reported(&[
        ("\nloop {}", 2, "200000 operations"),
        ("\nloop { try { loop {} } catch {} }", 2, "200000 operations"),
        ("\nfor i in 0..9 { [1].map(|x| { for j in 0..100_000 {} }) }", 2, "200000 operations"),
    ]);
}

#[test]
fn an_endless_comparison_gives_no_unsorted_result() {
    let mut console = Running::start();
    console.save("bad.rhai", "let list = [3, 1, 2];\nlist.sort(|a, b| { loop {} })");
    let answer = console.ask("bad");
    assert!(answer.starts_with("bad.rhai:") && answer.ends_with("is a loop endless?"), "{answer}");
}

#[test]
fn deep_nesting_does_not_overflow_the_stack() {
    let nested =
        |open: &str, close: &str| format!("fn f(n) {{ {}f(n){} }}\nf(0)", open.repeat(28), close.repeat(28));
    assert_reported(&[
        ("fn f(n) { f(n + 1) }\nf(0)", 2, "more than 64 deep"),
        ("fn f(n) { [1].map(|x| f(x)) }\nf(0)", 1, "more than 64 deep"),
        (&nested("abs(", ")"), 2, "more than 64 deep"),
        (&nested("{", "}"), 2, "more than 64 deep"),
        (&"(".repeat(20_000), 1, "maximum complexity"),
    ]);
}

#[test]
fn values_that_keep_growing() {
    assert_reported(&[
        ("let text = \"a\";\nloop { text += text }", 2, "string too large"),
        ("let text = \"a\";\ntext.pad(1 << 40, \"ab\")", 2, "string too large"),
        ("let list = [1];\nloop { list += list }", 2, "array/BLOB too large"),
        ("let map = #{};\nloop { map.a = map; map.b = map }", 2, "map too large"),
        ("\nfor i in 0..5000 { write_note(`${i}`, i) }", 2, "at most 1000 notes"),
    ]);
}

#[test]
fn what_would_escape_the_limits() {
    assert_reported(&[
        ("\nimport \"good\" as good;", 2, "cannot import"),
        ("\neval(\"1\")", 2, "'eval' is disabled"),
        ("\ncurry(Fn(\"abs\"), 1)", 2, "'curry' is disabled"),
        ("\nsleep(1)", 2, "cannot sleep"),
        ("\nsleep(0.5)", 2, "cannot sleep"),
    ]);
}

#[test]
fn padding_ends_even_if_it_is_empty() {
    let mut console = Running::start();
    console.save("pad.rhai", r#"let text = "é"; text.pad(9, ""); text.pad(4, "ab"); text"#);
    assert_eq!(console.ask("pad"), "éaba");
}

#[test]
fn a_broken_replacement_does_not_fall_back_to_the_compiled_command() {
    let mut console = Running::start();
    for script in [&b"let = ;"[..], b"\"caf\xe9\""] {
        console.save("echo.rhai", script);
        assert!(console.ask("echo hi").starts_with("echo.rhai:1: "));
    }
}
