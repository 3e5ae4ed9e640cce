// Included by this test and by each fuzz target. The command's reader is compiled in, so that it runs in process.
#[path = "../common/mod.rs"]
mod common;

#[path = "../../src/bin/nbm/failure.rs"]
mod failure;
#[path = "../../src/bin/nbm/input/mod.rs"]
mod input;

mod bytes;
mod calls;
mod formats;
mod number;
mod reference;
mod table;

thread_local!(static NOTES: std::cell::RefCell<Vec<String>> = const { std::cell::RefCell::new(Vec::new()) });

/// In place of the command's standard error.
fn note(message: impl std::fmt::Display) {
    NOTES.with_borrow_mut(|notes| notes.push(message.to_string()));
}
