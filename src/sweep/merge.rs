//! Joins the files of a sharded sweep, and notices what is missing.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::census::weigh_builds;
use super::{Census, Columns, Identity, Input, Row, RunSet};
use crate::batch::{self, Shard};

type Rows = Box<dyn Iterator<Item = Result<Row, String>>>;

/// Files that have each run of one sweep once.
#[derive(Debug)]
pub(crate) struct Merged {
    files: Vec<(Input, Census)>,
    pub(crate) identity: Identity,
    /// Ours alone.
    pub(crate) columns: Arc<Columns>,
    /// With those that a user has added to the first file.
    pub(crate) all_columns: Columns,
    pub(crate) warning: Option<String>,
}

impl Merged {
    /// An error says why `inputs` are not all of one sweep.
    pub(crate) fn new(inputs: Vec<Input>, allows_mixed_builds: bool) -> Result<Self, String> {
        let (mut files, mut runs, mut rows_of_shard) =
            (Vec::new(), RunSet::default(), BTreeMap::new());
        let mut first: Option<(Identity, String)> = None;
        for input in inputs {
            let name = input.path.display().to_string();
            let census = Census::take(input.rows()?, &mut runs, |row, identity| {
                let (first, source) = first.get_or_insert_with(|| (identity.clone(), name.clone()));
                if let Some(difference) = difference(identity, first) {
                    return Err(format!(
                        "{name} and {source} are from different sweeps{difference}"
                    ));
                }
                if first.grid.is_empty() {
                    *first = identity.clone();
                }
                *rows_of_shard.entry(row.run % identity.shards).or_insert(0) += 1;
                Ok(())
            })?;
            files.extend((census.rows > 0).then_some((input, census)));
        }
        let (identity, _) = first.ok_or("the files have no rows")?;
        let builds = files
            .iter()
            .flat_map(|(_, census)| census.builds.iter().map(|build| (&**build, &*census.name)));
        let warning = weigh_builds(builds, allows_mixed_builds)?;
        refuse_gaps(&identity, &rows_of_shard)?;

        let columns =
            Columns::union(&files.iter().map(|(_, census)| &*census.columns).collect::<Vec<_>>());
        let all_columns = columns.followed_by(&files[0].1.columns);
        let identity = Identity { shards: 1, ..identity };
        Ok(Self { files, identity, columns: Arc::new(columns), all_columns, warning })
    }

    /// The build that made every row, if one is known to have.
    pub(crate) fn build(&self) -> Option<&str> {
        let mut builds = self.files.iter().flat_map(|(_, census)| &census.builds);
        let first = builds.next()?;
        builds.all(|build| build == first).then_some(first)
    }

    /// In order, as if they had never been in shards.
    pub(crate) fn rows(&self) -> Result<impl Iterator<Item = Result<Row, String>>, String> {
        let columns = Arc::new(self.all_columns.followed_by(&self.columns));
        let mut rows = in_order(&self.files)?;
        Ok((0..self.identity.runs).map(move |due| {
            let row = rows.next().transpose()?.filter(|row| row.run == due);
            Ok(row.ok_or("a file has changed while it was merged")?.moved(
                due,
                &self.identity,
                &columns,
            ))
        }))
    }
}

fn difference(identity: &Identity, other: &Identity) -> Option<String> {
    if identity.runs != other.runs {
        Some(format!(": one has {} runs, and the other {}", identity.runs, other.runs))
    } else if identity.shards != other.shards {
        Some(format!(": one is in {} shards, and the other in {}", identity.shards, other.shards))
    } else {
        (!identity.is_same_sweep(other)).then(String::new)
    }
}

fn refuse_gaps(identity: &Identity, rows_of_shard: &BTreeMap<u64, u64>) -> Result<(), String> {
    let (runs, count) = (identity.runs, identity.shards);
    let found = rows_of_shard
        .iter()
        .map(|(&index, &rows)| (index, rows == Shard { index, count }.share(runs)));
    let Some(lacking) = batch::lacking_shards(count, runs, &found.collect()) else { return Ok(()) };
    let rows: u64 = rows_of_shard.values().sum();
    Err(match count {
        1 => format!(
            "the sweep is unfinished, with {rows} of {runs} runs; its command with --resume goes on"
        ),
        _ => lacking,
    })
}

/// The rows of all `files` by rising number. Only a file that is badly out of order is held in memory.
pub(crate) fn in_order(files: &[(Input, Census)]) -> Result<Rows, String> {
    let mut stretches: Vec<Rows> = Vec::new();
    for (input, census) in files {
        let Some(lengths) = &census.stretches else {
            let mut rows = input.rows()?.collect::<Result<Vec<_>, _>>()?;
            rows.sort_unstable_by_key(|row| row.run);
            stretches.push(Box::new(rows.into_iter().map(Ok)));
            continue;
        };
        let mut before = 0;
        for &length in lengths {
            stretches.push(Box::new(input.rows()?.skip(before).take(length)));
            before += length;
        }
    }
    // Each stretch waits under the number of its next row.
    let mut waiting = BTreeMap::new();
    let enter = |waiting: &mut BTreeMap<u64, (Row, Rows)>, mut rows: Rows| {
        let next = rows.next().transpose()?;
        waiting.extend(next.map(|row| (row.run, (row, rows))));
        Ok::<(), String>(())
    };
    stretches.into_iter().try_for_each(|rows| enter(&mut waiting, rows))?;
    Ok(Box::new(std::iter::from_fn(move || {
        let (_, (row, rows)) = waiting.pop_first()?;
        Some(enter(&mut waiting, rows).map(|()| row))
    })))
}
