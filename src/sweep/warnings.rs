//! The warnings of all runs, each once and with a count.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::Row;
use crate::scenario::quoted;

#[derive(Debug, Serialize)]
pub(crate) struct Warning {
    pub(crate) text: String,
    pub(crate) runs: u64,
}

/// Warnings that differ only in the round that they name count as one, which names a range.
#[derive(Debug, Default)]
pub(super) struct Warnings {
    /// By the text before and after the round.
    said: BTreeMap<(String, String), Count>,
    /// For each column, how many rows are damaged, and the first of those cells.
    damaged: BTreeMap<String, (u64, String)>,
}

#[derive(Debug, Default)]
struct Count {
    runs: u64,
    rounds: Option<(u64, u64)>,
}

impl Warnings {
    pub(super) fn add(&mut self, row: &Row) {
        for text in row.warnings().collect::<BTreeSet<_>>() {
            let (before, round, after) = split_at_round(text)
                .map_or((text, None, ""), |(before, round, after)| (before, Some(round), after));
            let count = self.said.entry((before.to_owned(), after.to_owned())).or_default();
            count.runs += 1;
            count.rounds = round.map(|round| {
                count
                    .rounds
                    .map_or((round, round), |(first, last)| (first.min(round), last.max(round)))
            });
        }
        for column in row.damaged() {
            self.damaged
                .entry(column.to_owned())
                .or_insert_with(|| (0, quoted(row.text(column))))
                .0 += 1;
        }
    }

    /// Damage, and then the commonest first.
    pub(super) fn finish(self) -> Vec<Warning> {
        let said = self.said.into_iter().map(|((before, after), Count { runs, rounds })| {
            let rounds = match rounds {
                Some((first, last)) if first < last => format!("{first}..{last}"),
                rounds => rounds.map_or_else(String::new, |(round, _)| round.to_string()),
            };
            Warning { text: format!("{before}{rounds}{after}"), runs }
        });
        let mut said: Vec<Warning> = said.collect();
        said.sort_by_key(|warning| std::cmp::Reverse(warning.runs));
        let damaged = self.damaged.into_iter().map(|(column, (runs, cell))| Warning {
            text: format!(
                "a spreadsheet has damaged the column `{column}`, as in {cell}; import it as text"
            ),
            runs,
        });
        damaged.chain(said).collect()
    }
}

fn split_at_round(text: &str) -> Option<(&str, u64, &str)> {
    text.match_indices("round ").find_map(|(start, word)| {
        let (before, rest) = text.split_at(start + word.len());
        let after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        Some((before, rest[..rest.len() - after.len()].parse().ok()?, after))
    })
}
