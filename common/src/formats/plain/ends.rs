//! Tells the ends from the cells of a table, where its header does not name them.
//!
//! The two ends draw on the same names, so their columns share some. A column of ids or times shares few.

use std::collections::HashSet;

use super::columns::{self, Pair};
use super::records::Record;
use crate::formats::error::{Fault, Result};
use crate::formats::numbers::{is_integer, number};

/// Headings of a number that follows the ends.
const AMOUNTS: &[&str] =
    &["weight", "w", "value", "count", "score", "rating", "cost", "length", "distance", "n"];

struct Cells<'r, 'a>(&'r [Record<'a>]);

impl Cells<'_, '_> {
    fn names(&self, column: usize) -> HashSet<&str> {
        self.0.iter().map(|row| row.cell(column)).collect()
    }

    fn share(&self, [a, b]: [usize; 2]) -> bool {
        !self.names(a).is_disjoint(&self.names(b))
    }

    fn are_words(&self, column: usize) -> bool {
        self.0.iter().all(|row| !row.cell(column).is_empty() && number(row.cell(column)).is_none())
    }

    fn are_distinct(&self, column: usize) -> bool {
        self.names(column).len() == self.0.len()
    }

    fn are_flags(&self, column: usize) -> bool {
        self.0.len() > 4 && self.0.iter().all(|row| matches!(row.cell(column), "0" | "1"))
    }

    /// Whether the first cells are dates, or seconds since 1970 in order.
    fn start_with_times(&self) -> bool {
        let is_date = |cell: &str| {
            let parts = cell.split([' ', 'T']).next().unwrap_or_default().split(['-', '/']);
            parts.clone().count() == 3
                && parts.clone().all(is_integer)
                && parts.map(str::len).max() == Some(4)
        };
        let firsts = || self.0.iter().map(|row| row.cell(0));
        let are_seconds = firsts().all(|cell| cell.len() > 8 && is_integer(cell)) && firsts().is_sorted();
        (are_seconds || firsts().all(is_date)) && !self.share([0, 1]) && !self.share([0, 2])
    }

    fn have_fractions(&self, column: usize) -> bool {
        self.0.iter().any(|row| number(row.cell(column)).is_some_and(|value| value.fract() != 0.0))
    }
}

/// Whether the first cells count the rows, from 0 or 1.
pub(super) fn are_numbered(rows: &[Record<'_>]) -> bool {
    [0usize, 1].into_iter().any(|first| rows.iter().zip(first..).all(|(row, i)| row.cell(0).parse() == Ok(i)))
}

/// Whether numbered rows go on as the edges of a simple graph, and not as a path with weights.
pub(super) fn are_numbered_edges(rows: &[Record<'_>]) -> bool {
    let (cells, mut pairs) = (Cells(rows), HashSet::new());
    are_numbered(rows)
        && cells.share([1, 2])
        && rows.iter().all(|row| row.cell(1) != row.cell(2) && pairs.insert([row.cell(1), row.cell(2)]))
        && cells.names(1).union(&cells.names(2)).count() <= rows.len() + 1
        && !rows.windows(2).all(|pair| pair[0].cell(1) == pair[1].cell(0))
}

/// Whether rows without a header surely start with a number or a time of their own. `line` is the first, as written.
pub(super) fn follow_labels(rows: &[Record<'_>], line: &str) -> bool {
    if rows.len() < 2 || rows.iter().any(|row| row.cells.len() < 3) {
        return false;
    }
    let (cells, is_numbered) = (Cells(rows), are_numbered(rows));
    // R quotes the names of rows, and no numbers.
    is_numbered && rows[0].quoted && line.matches('"').count() == 2
        || (is_numbered || cells.start_with_times())
            && cells.are_words(1)
            && cells.are_words(2)
            && cells.share([1, 2])
}

/// Whether the second and third headings end alike, as `fbus` and `tbus` do, and the first otherwise.
fn end_alike(header: &Record<'_>, first: usize) -> bool {
    let ending =
        |column| header.cell(first + column).to_lowercase().chars().rev().take(3).collect::<String>();
    let is_amount = |heading| columns::has_word(heading, AMOUNTS) || columns::is_measure(heading);
    ending(1) == ending(2)
        && ending(0) != ending(1)
        && !columns::is_about_vertices(header.cell(first))
        && !is_amount(header.cell(first + 2))
}

/// The columns of the ends, under a header that has at most a possible pair.
pub(super) fn under(header: &Record<'_>, rows: &[Record<'_>]) -> Result<[usize; 2]> {
    let (cells, first) = (Cells(rows), columns::first_named(header));
    // pandas lists a matrix under `index,variable,value` or `,,0`, and then its row names are vertices.
    let lists_matrix = columns::has_word(header.cell(2), AMOUNTS) || header.cell(1).is_empty();
    if first == 1
        && (lists_matrix && !cells.are_distinct(0) || columns::is_fact(header.cell(2)))
        && cells.share([0, 1])
    {
        return Ok([0, 1]);
    }
    let leading = [first, first + 1];
    let overlap = cells.share(leading);
    let only_numbers_follow =
        rows.iter().all(|row| row.iter().skip(first + 2).all(|cell| number(cell).is_some()));
    let is_unclear = !overlap && (first > 0 || !only_numbers_follow) && header.cells.len() > first + 2;

    let has_names = |pair: &Pair| {
        !pair.columns.iter().any(|&column| cells.have_fractions(column) || cells.are_flags(column))
    };
    if let Some(Pair { columns: pair, names_ends, names_sites, .. }) =
        columns::pairs(header).into_iter().find(has_names)
    {
        let is_next = pair.contains(&(first + 1));
        let is_linked = cells.share(pair);
        // In `node,child1,child2` the first column holds vertices too.
        let is_apart = pair.iter().all(|&column| !cells.share([first, column]));
        if names_sites && (is_next || !overlap || !cells.are_words(first))
            || is_next && (names_ends || is_linked && is_apart)
            || is_unclear && is_linked && (names_ends || cells.are_words(pair[0]))
        {
            return Ok(pair);
        }
        if is_next || names_ends && is_linked && !overlap {
            return Err(two_readings(leading, pair).on(header.line));
        }
    }
    let next = [first + 1, first + 2];
    let have_words = !overlap && rows.len() > 2 && next.iter().all(|&column| cells.are_words(column));
    let has_loop = rows.iter().any(|row| row.cell(next[0]) == row.cell(next[1]));
    if (have_words || end_alike(header, first) && !has_loop) && cells.are_distinct(first) && cells.share(next)
    {
        return Ok(next);
    }
    let lists_vertices =
        columns::words(header.cell(0)) == "id" && columns::find(header, &["label", "name"]).is_some();
    let follows_measure =
        header.iter().take(first).any(|heading| columns::is_measure(heading) && !columns::is_fact(heading));
    if lists_vertices
        || is_unclear
        || !overlap && (follows_measure || header.iter().skip(first).take(2).any(columns::is_fact))
    {
        let cause = "the header does not say which columns are the ends of the edges: name them with --columns A,B. \
            A table of vertices holds no edges";
        return Err(Fault::new(cause).on(header.line));
    }
    if first == 0 && !columns::has_word(header.cell(2), AMOUNTS) && !columns::is_measure(header.cell(2)) {
        refuse_shifted(rows)?;
    }
    Ok(leading)
}

fn two_readings([a, b]: [usize; 2], [c, d]: [usize; 2]) -> Fault {
    let [a, b, c, d] = [a, b, c, d].map(|column| column + 1);
    Fault::new(format_args!(
        "the ends may be in columns {a} and {b} (--columns {a},{b}), or in {c} and {d} (--columns {c},{d})"
    ))
}

/// A time or a row number may stand before the ends. Then columns 2 and 3 share names, and 1 and 2 hardly.
pub(super) fn refuse_shifted(rows: &[Record<'_>]) -> Result<()> {
    if rows.iter().any(|row| row.cells.len() < 3 || row.cell(1) == row.cell(2)) {
        return Ok(());
    }
    let cells = Cells(rows);
    let [first, second, third] = [0, 1, 2].map(|column| cells.names(column));
    let (shared, most) = (second.intersection(&third).count(), second.len().max(third.len()));
    let least = if third.iter().all(|cell| is_integer(cell)) { 3 } else { 1 };
    // Row numbers share the names of numbered vertices, but outnumber them.
    let counts_rows = rows.len() > 5
        && are_numbered(rows)
        && rows.len() > second.union(&third).count() + 1
        && 2 * shared >= most;
    let shares_less = 4 * first.intersection(&second).count() < shared.min(first.len());
    let makes_loop = rows.iter().any(|row| row.cell(0) == row.cell(1)) && are_numbered_edges(rows);
    if first.len() > 1 && shared >= least.max(most.div_ceil(3)) && shares_less
        || counts_rows && (shared >= least || are_numbered_edges(rows))
        || makes_loop
        || shared > 0 && cells.start_with_times()
    {
        return Err(two_readings([0, 1], [1, 2]).on(rows[0].line));
    }
    Ok(())
}
