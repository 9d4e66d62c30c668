//! Joins the files of a sharded sweep, and notices what is missing.

use std::collections::BTreeMap;

use super::{Row, RowReader};

/// Every row of the sweep once, in order; an error says why the files are not all of it.
pub(crate) fn merge(
    readers: Vec<RowReader>,
) -> Result<impl Iterator<Item = Result<Row, String>>, String> {
    let mut files = Files { heads: BTreeMap::new(), first: None };
    readers.into_iter().try_for_each(|reader| files.advance(reader, 0))?;
    let (first, _) = files.first.as_ref().ok_or("the files have no rows")?;
    let (runs, shards) = (first.runs, first.shards.max(1));
    Ok((0..runs).map(move |due| {
        let Some((row, reader)) = files.heads.remove(&due) else {
            let how = if due < shards { "missing" } else { "unfinished" };
            return Err(format!(
                "shard {}/{shards} is {how}: no file has run {due} of {runs}",
                due % shards
            ));
        };
        files.advance(reader, due + 1)?;
        Ok(Row { shards: 1, ..row })
    }))
}

struct Files {
    /// Each file's next row, by its number.
    heads: BTreeMap<u64, (Row, RowReader)>,
    /// The first row read, and the name of its file.
    first: Option<(Row, String)>,
}

impl Files {
    fn advance(&mut self, mut reader: RowReader, due: u64) -> Result<(), String> {
        let Some(row) = reader.next_row()? else { return Ok(()) };
        let (first, source) = self.first.get_or_insert_with(|| (row.clone(), reader.name.clone()));
        if (&row.sweep, row.runs, row.shards) != (&first.sweep, first.runs, first.shards) {
            return Err(format!("{} and {source} are from different sweeps", reader.name));
        }
        if !(due..row.runs).contains(&row.run) || self.heads.contains_key(&row.run) {
            return Err(format!("{}: run {} is out of order or given twice", reader.name, row.run));
        }
        self.heads.insert(row.run, (row, reader));
        Ok(())
    }
}
