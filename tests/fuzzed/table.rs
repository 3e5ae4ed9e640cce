//! The reader, on any bytes: it never panics, and no line of a table with a digit goes missing without a word.

use crate::input;
use clap::Parser;

#[derive(Parser)]
struct Flags {
    #[command(flatten)]
    input: input::InputFlags,
}

const FLAGS: [&str; 10] = [
    "",
    "--header",
    "--columns 2,1",
    "--decimal comma",
    "--separator space",
    "--columns x",
    "--skip-missing",
    "--transpose",
    "--tolerance-columns 0,2",
    "--skip-points 2",
];

thread_local! {
    static PARSED: [Flags; 10] = FLAGS.map(|flags| Flags::parse_from(format!("nbm - -t auto --max-digits 500 {flags}").split_whitespace()));
}

/// Reads with the flags that `choice` picks. Whatever comes of it, no message may disturb a terminal.
pub fn read(choice: u8, bytes: &[u8]) -> (Option<input::Table>, Vec<String>) {
    let read = PARSED.with(|flags| {
        input::read_with(&flags[usize::from(choice) % FLAGS.len()].input, || Ok(bytes.to_vec()))
    });
    let notes = crate::NOTES.take();
    for message in notes.iter().chain(read.as_ref().err().map(|failure| &failure.message)) {
        assert!(!message.contains(char::is_control) && !message.ends_with("--columns "), "{message:?}");
    }
    assert!(read.iter().all(|table| table.names.len() == table.points.dimension()));
    (read.ok(), notes)
}

/// How many lines a note accounts for.
fn lines_in(note: &str) -> usize {
    let numbers: Vec<usize> = note.split(' ').filter_map(|word| word.parse().ok()).collect();
    match note {
        _ if note.contains("lines are taken as titles") || note.starts_with("--skip-missing") => numbers[0],
        _ => usize::from(note.contains("is taken as a title") || note.contains("is taken as units")),
    }
}

/// Whether the text was read. The first byte picks the flags.
pub fn check(bytes: &[u8]) -> bool {
    let Some((&choice, bytes)) = bytes.split_first() else { return false };
    let (Some(table), notes) = read(choice, bytes) else { return false };
    let flags = FLAGS[usize::from(choice) % FLAGS.len()];
    // Other formats have lines that are no points, and a quoted cell can join lines.
    let is_table = |text: &&str| {
        text.is_ascii()
            && !text.contains(['\0', '[', '{', '(', '"', 'v'])
            && !["ply", "off", "data"].iter().any(|word| text.to_lowercase().contains(word))
    };
    if let Some(text) = std::str::from_utf8(bytes).ok().filter(is_table).filter(|_| flags != "--transpose") {
        let is_row = |line: &&str| {
            line.contains(|c: char| c.is_ascii_digit())
                && !line.contains(['#', '`', '%', '>', '=', '*'])
                && !line.contains("//")
        };
        let rows = text.split(['\n', '\r']).filter(is_row).count();
        let has_header = flags == "--header"
            || table.names.iter().any(|name| !name.is_empty())
            || notes.iter().any(|note| note.contains("row names,"));
        // A header may have its names over other columns than those in use; a count has a remark after it.
        let above = usize::from(has_header || flags.contains("columns"))
            + usize::from(table.names.first().is_some_and(|name| name == "x"));
        let told = notes.iter().map(|note| lines_in(note)).sum::<usize>()
            + usize::from(flags.starts_with("--skip-points"));
        assert!(table.points.count() + told + above >= rows, "{text:?}");
    }
    true
}
