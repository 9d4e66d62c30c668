//! A swarm as a few lines of text.

use std::collections::BTreeMap;

use crate::model::{Body, Node, Observation};

const COLUMNS: i64 = 96;
const ROWS: i64 = 32;

pub(super) const LEGEND: &str =
    "o particle   x crashed   L leader   S seed   = tail of an expanded particle";

fn mark(body: &Body) -> char {
    match body.role {
        _ if body.crashed => 'x',
        "leader" => 'L',
        "seed" => 'S',
        _ => 'o',
    }
}

/// Rows are offset by half a node, as on the grid. A large swarm is drawn to scale, with the rarest
/// kind of mark in each cell.
pub(super) fn draw(swarm: &Observation) -> Vec<String> {
    let on_paper = |node: Node| (-i64::from(node.r), 2 * i64::from(node.q) + i64::from(node.r));
    let marks = || {
        swarm.bodies.iter().flat_map(|body| {
            let tail = body
                .place
                .is_expanded()
                .then(|| (on_paper(body.place.tail()), if body.crashed { 'x' } else { '=' }));
            tail.into_iter().chain([(on_paper(body.place.head()), mark(body))])
        })
    };
    let extent = |pick: fn((i64, i64)) -> i64| {
        let values = || marks().map(|(at, _)| pick(at));
        (values().min().unwrap_or(0), values().max().unwrap_or(0))
    };
    let ((top, bottom), (left, right)) = (extent(|at| at.0), extent(|at| at.1));
    let (row_scale, column_scale) = ((bottom - top) / ROWS + 1, (right - left) / COLUMNS + 1);

    let rarity = |mark: char| "o=xSL".find(mark);
    let mut cells: BTreeMap<(i64, i64), char> = BTreeMap::new();
    for ((y, x), mark) in marks() {
        let cell = cells.entry(((y - top) / row_scale, (x - left) / column_scale)).or_insert(mark);
        *cell = std::cmp::max_by_key(*cell, mark, |&mark| rarity(mark));
    }
    let mut lines = vec![String::new(); ((bottom - top) / row_scale + 1) as usize];
    for ((row, column), mark) in cells {
        let line = &mut lines[row as usize];
        line.extend(std::iter::repeat_n(' ', column as usize - line.len()).chain([mark]));
    }
    if column_scale > 2 || row_scale > 1 {
        lines.push(format!(
            "(to scale: a character is about {} by {row_scale} nodes)",
            (column_scale + 1) / 2
        ));
    }
    lines
}
