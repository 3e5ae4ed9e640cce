//! A script and a reader of JSON that were written for release 1.0.0.

use serde_json::Value;
use std::process::Command;

/// These may change in any release: which witness is found, how a verdict was reached, and the last digits of measures.
const FREE: [&str; 7] =
    ["witness", "joint_witness", "precision", "point", "ratio", "measures", "flip_factor"];

/// A reader finds every key that it knew, with a value of the same type, and the same value unless that is free.
fn check(released: &Value, now: Option<&Value>, path: &str, free: bool) {
    match (released, now.unwrap_or_else(|| panic!("{path} is gone"))) {
        (Value::Object(released), now @ Value::Object(_)) => {
            for (key, value) in released {
                check(value, now.get(key), &format!("{path}.{key}"), free || FREE.contains(&key.as_str()));
            }
        }
        (Value::Array(released), Value::Array(now)) => {
            assert!(released.len() == now.len() || (free && !now.is_empty()), "{path}");
            released
                .iter()
                .zip(now)
                .for_each(|(released, now)| check(released, Some(now), &format!("{path}[]"), free));
        }
        (Value::Number(a), Value::Number(b)) if a.is_f64() || free => {
            let (a, b) = (a.as_f64().unwrap(), b.as_f64().unwrap());
            assert!(free || (a - b).abs() <= 1e-8 * a.abs().max(1.0), "{path}: {a} is now {b}");
        }
        (Value::String(_), Value::String(_)) | (Value::Null, _) if free => {}
        (released, now) => assert_eq!(released, now, "{path}"),
    }
}

#[test]
fn a_script_for_the_first_release_runs_and_its_json_is_read_as_before() {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/abi/frozen.sh");
    let output = Command::new("sh").args([script, env!("CARGO_BIN_EXE_nbm")]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let results =
        |text: &str| text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap()).collect();
    let now = Value::Array(results(std::str::from_utf8(&output.stdout).unwrap()));
    check(&Value::Array(results(include_str!("../abi/frozen.jsonl"))), Some(&now), "", false);
}
