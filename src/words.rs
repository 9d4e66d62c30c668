//! Small pieces of the sentences that users read.

use std::fmt::Display;

/// "1 round", "2 rounds". `noun` must form its plural with an "s".
pub(crate) fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}
