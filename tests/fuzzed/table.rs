//! The table reader: it never panics, and no line with a digit goes missing without a word.

use crate::input;
use clap::Parser;

#[derive(Parser)]
struct Flags {
    #[command(flatten)]
    input: input::InputFlags,
}

const FLAGS: [&str; 6] =
    ["", "--header", "--columns 2,1", "--decimal comma", "--separator space", "--columns x"];

thread_local! {
    static PARSED: [Flags; 6] = FLAGS.map(|flags| Flags::parse_from(format!("nbm - -t auto --max-digits 500 {flags}").split_whitespace()));
}

/// Whether the text was a table. The first byte picks the flags.
pub fn check(bytes: &[u8]) -> bool {
    let Some((&choice, bytes)) = bytes.split_first() else { return false };
    let read = PARSED.with(|flags| input::parse(bytes, &flags[usize::from(choice) % FLAGS.len()].input));
    let titles = crate::NOTES.take().iter().filter(|note| note.contains("is taken as a title")).count();
    let Ok(table) = read else { return false };
    assert_eq!(table.names.len(), table.points.dimension());
    if let Some(text) = std::str::from_utf8(bytes)
        .ok()
        .filter(|text| text.is_ascii() && !text.contains(['\0', '[', '{', '(']))
    {
        let is_row = |line: &&str| {
            line.contains(|c: char| c.is_ascii_digit())
                && !line.contains(['#', '`'])
                && !line.starts_with("sep=")
        };
        let rows = text.split(['\n', '\r']).filter(is_row).count();
        assert!(
            table.points.count()
                + titles
                + usize::from(choice % 6 == 1 || table.names.iter().any(|name| !name.is_empty()))
                >= rows,
            "{text:?}"
        );
    }
    true
}
