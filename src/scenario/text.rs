//! From a file, as people save it, to a table of values.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use toml::de::DeTable;

use super::value::{self, Flaw, Table};

const MAX_MEBIBYTES: usize = 16;
const MAX_BYTES: usize = MAX_MEBIBYTES << 20;

fn too_large() -> String {
    format!("it is larger than the limit of {MAX_MEBIBYTES} MiB")
}

/// The text, and whether it was in an encoding of Unicode.
pub(super) fn read(path: &Path) -> Result<(String, bool), String> {
    let mut bytes = Vec::new();
    let read =
        File::open(path).and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes));
    read.map_err(|error| format!("cannot read it: {error}"))?;
    if bytes.len() > MAX_BYTES {
        return Err(too_large());
    }
    let (text, encoding, damaged) = guess_encoding(&bytes).decode(&bytes);
    if damaged {
        return Err(format!("it is not valid {} text", encoding.name()));
    }
    Ok((text.into_owned(), encoding != WINDOWS_1252))
}

/// A byte-order mark overrides this guess. Keys are ASCII, so a wrong code page can change only
/// comments and the name.
pub(crate) fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [0, 1..=255, ..] => UTF_16BE,
        [1..=255, 0, ..] => UTF_16LE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    }
}

/// The text that offsets refer to, and its top-level table.
pub(super) fn parse(text: &str) -> (String, Result<Table, Flaw>) {
    if text.len() > MAX_BYTES {
        return (String::new(), Err(Flaw { offset: 0, cause: too_large() }));
    }
    let text = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}')
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    let table = parse_toml(&text);
    if table.is_err() {
        let plain: String = text.chars().filter_map(untypeset).collect();
        if let Ok(table) = parse_toml(&plain) {
            return (plain, Ok(table));
        }
    }
    (text, table)
}

/// Undoes what word processors and web pages do to typed text.
fn untypeset(character: char) -> Option<char> {
    match character {
        '\u{201c}' | '\u{201d}' | '\u{201e}' => Some('"'),
        '\u{2018}' | '\u{2019}' => Some('\''),
        '\u{2212}' => Some('-'),
        '\u{200b}' | '\u{feff}' => None,
        '\n' => Some('\n'),
        space if space.is_whitespace() => Some(' '),
        other => Some(other),
    }
}

fn parse_toml(text: &str) -> Result<Table, Flaw> {
    match DeTable::parse(text) {
        Ok(table) => Ok(value::from_toml(table.get_ref())),
        Err(error) => Err(Flaw {
            offset: error.span().map_or(0, |span| span.start),
            cause: format!("this is not TOML: {}", error.message().trim()),
        }),
    }
}
