//! What one reading of a file tells of it.

use std::collections::BTreeSet;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::reader::NO_SWEEP;
use super::{Columns, Identity, Row, RowReader};
use crate::batch::Shard;

/// A file in more pieces than this is sorted in memory.
const MAX_STRETCHES: usize = 8;

#[derive(Debug)]
pub(crate) struct Census {
    pub(super) name: String,
    pub(crate) columns: Arc<Columns>,
    /// `None` if it has no rows.
    pub(super) identity: Option<Identity>,
    pub(crate) rows: u64,
    /// The lengths of the stretches in which the rows' numbers rise, if there are few.
    pub(super) stretches: Option<Vec<usize>>,
    /// A row without the column `build` counts as the build `""`.
    pub(super) builds: BTreeSet<String>,
    pub(super) was_cut: bool,
}

impl Census {
    /// Shows `visit` each row, and adds its number to `runs`, where it must not be yet.
    pub(crate) fn take(
        mut reader: RowReader,
        runs: &mut RunSet,
        mut visit: impl FnMut(&Row, &Identity) -> Result<(), String>,
    ) -> Result<Self, String> {
        let (name, mut builds) = (reader.name.clone(), BTreeSet::new());
        let (mut first, mut rows, mut last_run, mut stretches) = (None, 0, u64::MAX, Vec::new());
        for row in reader.by_ref() {
            let row = row?;
            let identity = row.identity();
            let first = first.get_or_insert_with(|| identity.clone());
            if !identity.is_same_sweep(first) || identity.shards != first.shards {
                return Err(format!("{name}: its rows are from different sweeps"));
            }
            visit(&row, &identity)?;
            if !runs.insert(row.run) {
                return Err(format!("{name}: run {} is given twice", row.run));
            }
            if row.run < last_run && stretches.len() <= MAX_STRETCHES {
                stretches.push(0);
            }
            stretches.last_mut().into_iter().for_each(|length| *length += 1);
            builds.insert(row.text("build").to_lowercase());
            (rows, last_run) = (rows + 1, row.run);
        }
        let stretches = Some(stretches).filter(|stretches| stretches.len() <= MAX_STRETCHES);
        let RowReader { columns, was_cut, .. } = reader;
        Ok(Self { name, columns, identity: first, rows, stretches, builds, was_cut })
    }

    /// What would be lost if `shard` of the sweep `identity`, made by `build`, replaced `content`.
    pub(crate) fn worth(
        path: &Path,
        content: impl Read + 'static,
        (identity, shard): (&Identity, Shard),
        build: Option<&str>,
    ) -> Option<&'static str> {
        let mut is_other = false;
        let census = RowReader::new(path, content).and_then(|reader| {
            Self::take(reader, &mut RunSet::default(), |row, theirs| {
                is_other |= !theirs.is_same_sweep(identity) || row.run % shard.count != shard.index;
                Ok(())
            })
        });
        let census = match census {
            Ok(census) => census,
            Err(cause) => {
                return (!cause.ends_with(NO_SWEEP)).then_some("rows that cannot all be read");
            }
        };
        let is_of = |build| census.builds.iter().all(|theirs| theirs == build);
        match census.rows {
            0 => None,
            _ if is_other => Some("rows of a different sweep"),
            rows if rows < shard.share(identity.runs) => Some("rows of an unfinished sweep"),
            _ if !build.is_some_and(is_of) => Some("rows that another build may have made"),
            _ if census.columns.has_additions() => Some("columns that were added to it"),
            _ => None,
        }
    }
}

/// Numbers of runs, at a bit each.
#[derive(Debug, Default)]
pub(crate) struct RunSet(Vec<u64>);

impl RunSet {
    /// False if it was there already.
    pub(super) fn insert(&mut self, run: u64) -> bool {
        let (is_new, word) = (!self.contains(run), (run / 64) as usize);
        self.0.resize(self.0.len().max(word + 1), 0);
        self.0[word] |= 1 << (run % 64);
        is_new
    }

    pub(super) fn contains(&self, run: u64) -> bool {
        self.0.get((run / 64) as usize).is_some_and(|word| word >> (run % 64) & 1 == 1)
    }
}

/// Refuses rows of several builds, each given with a file that has it, unless that `is_allowed`.
/// Gives a warning if the rows may be of several.
pub(super) fn weigh_builds<'a>(
    builds: impl Iterator<Item = (&'a str, &'a str)>,
    is_allowed: bool,
) -> Result<Option<String>, String> {
    let (unknown, known): (Vec<_>, Vec<_>) = builds.partition(|(build, _)| build.is_empty());
    let Some(&(build, source)) = known.first() else { return Ok(None) };
    match known.iter().find(|other| other.0 != build) {
        Some((other, its_source)) => {
            let mix = format!(
                "different builds are mixed, whose rules may differ: {build} ({source}) and {other} ({its_source})"
            );
            if is_allowed {
                Ok(Some(mix))
            } else {
                Err(format!("{mix}; --allow-mixed-builds accepts that"))
            }
        }
        None => Ok(unknown.first().map(|(_, source)| {
            format!(
                "{source} has rows that do not say which build made them, so their rules may differ"
            )
        })),
    }
}
