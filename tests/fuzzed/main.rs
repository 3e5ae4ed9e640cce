//! Quick seeded runs of the fuzz targets, and the inputs that fuzzing has found faults with.
#![allow(dead_code)]

include!("modules.rs");

use common::generate::for_seeds;
use fastrand::Rng;

/// Runs `check` on the kept inputs and on seeded ones, a good share of which must get past the first refusal.
fn exercise(name: &str, check: fn(&[u8]) -> bool, count: u64, input: impl Fn(&mut Rng) -> Vec<u8>) {
    let kept = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fuzzed/found"))
        .unwrap()
        .map(Result::unwrap);
    for file in kept.filter(|file| file.file_name().to_string_lossy().starts_with(name)) {
        check(&std::fs::read(file.path()).unwrap());
    }
    let mut passed = 0;
    for_seeds(count, |random| passed += u64::from(check(&input(random))));
    assert!(20 * passed > count, "only {passed} of {count} got far");
}

fn words(random: &mut Rng, words: &[&str], most: usize) -> Vec<u8> {
    (0..random.usize(1..most)).flat_map(|_| words[random.usize(..words.len())].bytes()).collect()
}

fn noise(random: &mut Rng) -> Vec<u8> {
    (0..500).map(|_| random.u8(..)).collect()
}

#[test]
fn numbers() {
    let parts = [
        "0",
        "1",
        "25",
        "999999999",
        "00",
        ".",
        "e",
        "D",
        "-",
        "+",
        "/",
        " ",
        "\u{2212}",
        "3",
        "18446744073709551615",
    ];
    exercise("number", number::check, 20_000, |random| words(random, &parts, 8));
}

#[test]
fn tables() {
    let parts = [
        "1,2\n", "3.5,4\n", "5;6\n", "7 8\n", "x,y\n", "title\n", "\n", ",", "\"", "#", "9", "\r", "\t",
        "[[", "]", "é", "1,2\n",
    ];
    exercise("table", table::check, 20_000, |random| {
        [vec![random.u8(..)], words(random, &parts, 7)].concat()
    });
}

#[test]
fn damaged_files_of_every_format() {
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files")).unwrap();
    let mut files: Vec<Vec<u8>> = folder.map(|file| std::fs::read(file.unwrap().path()).unwrap()).collect();
    files.sort();
    exercise("table", table::check, 20_000, |random| {
        let mut bytes = files[random.usize(..files.len())].clone();
        for _ in 0..random.usize(1..4) {
            let (at, from) = (random.usize(..bytes.len()), random.usize(..bytes.len()));
            match random.u8(..4) {
                0 => bytes[at] = random.u8(..),
                1 => bytes[at] = bytes[from],
                2 => drop(bytes.splice(at..at, *b"9999999999")),
                _ => bytes.truncate(at.max(from) + 1),
            }
        }
        [vec![random.u8(..)], bytes].concat()
    });
}

#[test]
fn points_written_in_every_format() {
    exercise("formats", formats::check, 3000, noise);
}

#[test]
fn sequences_of_c_calls() {
    exercise("calls", calls::check, 1500, noise);
}

#[test]
fn against_the_reference() {
    exercise("reference", reference::check, 300, noise);
}
