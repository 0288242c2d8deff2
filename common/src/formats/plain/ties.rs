//! Tables with a row for every pair of vertices, and a column that says which pairs are edges.
//!
//! In a list of edges, a zero is a weight or a property. In a list of all pairs, it is the lack of an edge.

use super::heading::Layout;
use super::{Sheet, columns};
use crate::Vertex;
use crate::formats::error::{Result, refuse, shown};
use crate::formats::numbers::entry;

/// Words that end the heading of such a column, as in `tie` or `is_edge`.
const TIES: &[&str] =
    &["tie", "tied", "edge", "link", "linked", "connected", "adjacent", "adjacency", "exists", "present"];
/// Words for the entries of a matrix that was written out as pairs.
const ENTRIES: &[&str] = &["weight", "value", "freq", "count", "n"];
/// Words for a column whose zeros say something else.
const OTHERS: &[&str] = &["directed", "type", "id", "index", "distance", "dist", "cost"];

/// The value of a cell of such a column.
pub(in crate::formats) fn value(cell: &str) -> Option<f64> {
    let is = |words: [&str; 4]| words.iter().any(|word| cell.eq_ignore_ascii_case(word));
    entry(cell)
        .or(is(["yes", "y", "t", "wahr"]).then_some(1.0))
        .or(is(["no", "n", "f", "falsch"]).then_some(0.0))
}

/// How many of the possible pairs a table lists.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Coverage {
    Some,
    /// Nine in ten, or all of so few that it may be chance, or each of one column with each of the other.
    Doubtful,
    All,
}

fn coverage(pairs: &[(Vertex, Vertex)], count: usize) -> Coverage {
    let mut sides = vec![0u8; count];
    for &(u, v) in pairs {
        sides[u as usize] |= 1;
        sides[v as usize] |= 2;
    }
    let on = |side| sides.iter().filter(|&&other| other == side).count();
    let (sources, targets, both) = (on(1), on(2), on(3));
    let named = sources + targets + both;
    let is_two_mode = both == 0 && sources.min(targets) > 2;
    let possible = if is_two_mode { sources * targets } else { named * named.saturating_sub(1) / 2 };
    if named < 3 || 10 * pairs.len() < 9 * possible {
        return Coverage::Some;
    }
    let mut distinct: Vec<_> =
        pairs.iter().filter(|(u, v)| u != v).map(|&(u, v)| (u.min(v), u.max(v))).collect();
    distinct.sort_unstable();
    distinct.dedup();
    match distinct.len() {
        listed if listed == possible && !is_two_mode && pairs.len() > 3 => Coverage::All,
        listed if listed == possible || named > 5 && 10 * listed >= 9 * possible => Coverage::Doubtful,
        _ => Coverage::Some,
    }
}

/// What a column holds, in the rows that are no loops.
#[derive(Debug, Clone, Copy, Default)]
struct Tally {
    zeros: usize,
    ones: usize,
    numbers: usize,
    words: usize,
}

/// The column whose zeros are no edges, if the table has one. `pairs` are the ends of its rows, on `count` vertices.
pub(super) fn column(
    sheet: &Sheet<'_>,
    layout: &Layout<'_>,
    pairs: &[(Vertex, Vertex)],
    count: usize,
) -> Result<Option<usize>> {
    let width = sheet.sample.iter().skip(layout.skipped).map(|row| row.width).max().unwrap_or(0).min(200);
    if sheet.options.every_row || layout.joined || width < 3 {
        return Ok(None);
    }
    let heading = |column: usize| layout.header.as_ref().map_or("", |header| header.cell(column));
    let names_ties = |column: usize| {
        columns::words(heading(column)).rsplit(' ').next().is_some_and(|word| TIES.contains(&word))
    };
    let is_other =
        |column: usize| columns::has_word(heading(column), OTHERS) || columns::is_measure(heading(column));
    let coverage = coverage(pairs, count);
    let is_candidate = |&column: &usize| {
        !layout.ends.contains(&column)
            && (names_ties(column) || coverage != Coverage::Some && !is_other(column))
    };
    let mut tallies: Vec<_> =
        (0..width).filter(is_candidate).map(|column| (column, Tally::default())).collect();
    if tallies.is_empty() {
        return Ok(None);
    }
    sheet.records.after(layout.skipped).each(|row| {
        let [u, v] = layout.ends.map(|end| row.cell(end));
        let is_pair = u != v
            && !u.is_empty()
            && !v.is_empty()
            && layout.header.as_ref().is_none_or(|header| header.cells != row.cells);
        for (column, tally) in tallies.iter_mut().filter(|_| is_pair) {
            match value(row.cell(*column)) {
                // A weight that is left out is 1.
                _ if row.cell(*column).is_empty() && !names_ties(*column) => {}
                Some(0.0) => tally.zeros += 1,
                Some(1.0) => tally.ones += 1,
                Some(_) => tally.numbers += 1,
                None => tally.words += 1,
            }
        }
        Ok(())
    })?;

    tallies.retain(|&(column, Tally { zeros, ones, numbers, words })| {
        let has_entries = columns::has_word(heading(column), ENTRIES) || names_ties(column);
        let is_binary = numbers == 0 && ones > 0;
        let is_valued = numbers > 0
            && coverage != Coverage::Some
            && (zeros > 1 || has_entries && coverage == Coverage::All);
        zeros > 0 && words == 0 && (is_binary || is_valued || names_ties(column) && coverage == Coverage::All)
    });
    if tallies.iter().any(|(_, tally)| tally.numbers == 0) {
        tallies.retain(|(_, tally)| tally.numbers == 0);
    }
    let name = |column: usize| {
        if heading(column).is_empty() { format!("column {}", column + 1) } else { shown(heading(column)) }
    };
    let named: Vec<_> =
        tallies.iter().map(|&(column, _)| column).filter(|&column| names_ties(column)).collect();
    match (&tallies[..], &named[..]) {
        ([], _) => Ok(None),
        (_, &[column]) if coverage != Coverage::Some => Ok(Some(column)),
        (&[(column, Tally { numbers: 0, .. })], _) if coverage == Coverage::All => Ok(Some(column)),
        (&[(column, _)], _) => refuse!(
            "a row with a zero in {} may be no edge (--tie-column {}), or an edge like the others (--every-row)",
            name(column),
            column + 1
        ),
        (&[(first, _), (second, _), ..], _) => refuse!(
            "the edges may be the rows that {} marks (--tie-column {}), those that {} marks (--tie-column {}), or all (--every-row)",
            name(first),
            first + 1,
            name(second),
            second + 1
        ),
    }
}
