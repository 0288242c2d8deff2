//! Layouts that would pass for a list of edges, and give another graph than was meant.

use std::collections::HashSet;

use super::Sheet;
use super::records::{Record, open_brackets};
use crate::formats::error::{Result, refuse, shown};
use crate::formats::literal::signs;
use crate::formats::numbers::{is_integer, number};

/// Refuses formats that are not read, and that no keyword marks.
pub(super) fn refuse_foreign(sheet: &Sheet<'_>) -> Result<()> {
    if sheet.sample.iter().any(|row| row.cell(1) == "{}" || row.cell(1).starts_with("{'")) {
        refuse!("NetworkX's multiline adjacency list is not read: save the graph with write_adjlist");
    }
    if is_abridged(&sheet.sample) {
        refuse!("this table was printed in parts, or with rows left out: save it to a file, as CSV");
    }
    if is_lgl(sheet) {
        refuse!(
            "this may be LGL, which is not read, or edges with comments between them (--format edgelist)"
        );
    }
    if is_lad(&sheet.sample) {
        refuse!("this may be LAD, which is not read, or edges with further columns (--format edgelist)");
    }
    Ok(())
}

/// Refuses code and printed objects that no reader of literals took, and edges that do not lie one to a row.
pub(super) fn refuse_printed(rows: &[Record<'_>]) -> Result<()> {
    let first = &rows[0];
    if first.cell(0) == "IGRAPH" && first.cells.len() > 3
        || first.cell(0).starts_with("IGRAPH ")
        || first.cell(0) == "+" && first.cell(2).starts_with("edge")
    {
        refuse!("this is what igraph prints, which may leave edges out: save the graph as GraphML");
    }
    if rows.iter().take(3).any(|row| row.cell(0) == "[1]")
        && first.cell(0).starts_with(['$', '['])
        && first.width == 1
    {
        refuse!("this is a list as R prints it: save the edges or the matrix with write.csv");
    }
    if rows.iter().take(3).any(|row| row.cell(1) == "&" && row.cell(3) == "&") {
        refuse!("this is a table of LaTeX: delete its `&` and `\\\\`");
    }
    let opened = |row: &Record<'_>| row.iter().map(open_brackets).sum::<isize>();
    let is_call = !first.quoted && open_brackets(first.cell(0)) > 0 && first.cells.len() > 3;
    let is_assignment = |row: &Record<'_>| row.cell(1) == "=" && row.cell(2).contains(['(', '[', '{']);
    if is_call && rows.iter().map(opened).sum::<isize>() == 0 || rows.iter().any(is_assignment) {
        refuse!(
            "this looks like code, of which only the value is read: keep just the edges, neighbours or matrix"
        );
    }
    if rows.len() == 1 && !first.quoted && first.iter().all(|cell| cell.matches(',').count() == 1) {
        let pair = shown(first.cell(0));
        if first.cells.len() > 1 && first.cell(0).starts_with(['(', '[', '{']) {
            refuse!("{pair} may be an edge (--format literal), or a name (--format edgelist)");
        }
        if first.cells.len() > 2 {
            refuse!("{pair} may be an edge (put each on its own line), or a name (--format edgelist)");
        }
    }
    let is_long = |row: &Record<'_>| row.width == first.width && row.width > 4 && row.iter().all(is_integer);
    if rows.len() == 2 && rows.iter().all(is_long) && first.iter().any(|cell| !matches!(cell, "0" | "1")) {
        refuse!("each column may be an edge (transpose the table), or each row (--format edgelist)");
    }
    let has_weight = |row: &Record<'_>| {
        row.cells.len() == 4
            && matches!(row.cell(1), "->" | "--" | "-" | "<->")
            && number(row.cell(3)).is_some()
    };
    if rows.iter().all(has_weight) {
        refuse!("the last number may be a weight (--columns 1,3), or a second neighbour (--format sif)");
    }
    Ok(())
}

/// LGL gives each vertex as `# name`, and then a line for each neighbour.
fn is_lgl(sheet: &Sheet<'_>) -> bool {
    let lines = || sheet.records.rest().lines().take(1000);
    let heads: HashSet<_> = lines().filter_map(|line| line.strip_prefix("# ")).map(str::trim).collect();
    lines().next().is_some_and(|first| first.starts_with("# "))
        && heads.iter().all(|head| !head.contains([' ', '\t', ',']))
        && sheet.sample.iter().all(|row| row.width <= 2)
        && (heads.iter().all(|head| is_integer(head)) && heads.len() > 2
            || sheet.sample.iter().any(|row| heads.contains(row.cell(0))) && heads.len() > 1)
}

/// LAD gives the number of vertices, and then each one's degree and neighbours.
fn is_lad(sample: &[Record<'_>]) -> bool {
    let [first, rows @ ..] = sample else { return false };
    first.width == 1
        && first.cell(0).parse().is_ok_and(|count: usize| count >= rows.len())
        && rows.iter().all(|row| row.cell(0).parse() == Ok(row.cells.len() - 1))
        && rows.iter().any(|row| row.cells.len() > 2)
}

/// Many formats tag their lines as DIMACS does.
pub(super) fn refuse_tagged(sheet: &Sheet<'_>) -> Result<()> {
    let is_tagged = |row: &&Record<'_>| {
        ["e", "v", "E", "V"].contains(&row.cell(0)) && is_integer(row.cell(1)) && row.cells.len() > 2
    };
    if 2 * sheet.sample.iter().filter(is_tagged).count() > sheet.sample.len() {
        refuse!(
            "this may be DIMACS without its line `p edge N M` (add it), or edges from a vertex `e` or `v` \
             (--format edgelist)"
        );
    }
    Ok(())
}

/// With one odd cell or a column of remarks, a matrix would pass for edges that all end at 0 or 1.
pub(super) fn refuse_flawed_matrix(rows: &[Record<'_>], target: usize) -> Result<()> {
    let first = rows.first().map_or(0, |row| row.width.saturating_sub(3)).min(target).max(1);
    let cells = rows.iter().flat_map(|row| (first..first + 3).map(|column| row.cell(column)));
    if rows.len() > 3 && cells.filter(|cell| !matches!(*cell, "0" | "1")).count() <= 1 + rows.len() / 20 {
        refuse!(
            "this may be a matrix with a flaw (--format matrix shows it), or a table of edges (--format csv)"
        );
    }
    Ok(())
}

/// Cells such as `1-2` or `a->b` may be whole edges, which a table would take for names.
pub(super) fn refuse_joined(rows: &[Record<'_>]) -> Result<()> {
    let ends = |cell| signs::split(cell).map(|(ends, _)| ends);
    let is_list = rows.iter().all(|row| row.iter().all(|cell| ends(cell).is_some()))
        && (rows.len() == 1 || rows.iter().any(|row| row.cells.len() > 2));
    let firsts: Vec<_> = rows.iter().map_while(|row| ends(row.cell(0).trim_end_matches(':'))).collect();
    let sources: HashSet<_> = firsts.iter().map(|[u, _]| u).collect();
    let has_weights = firsts.len() == rows.len()
        && rows.iter().all(|row| row.cells.len() == 2 && number(row.cell(1)).is_some())
        && firsts.iter().any(|[_, v]| sources.contains(v));
    let has_arrow = |row: &&Record<'_>| {
        !row.quoted && row.iter().take(2).any(|cell| cell.contains("->") || cell.contains("--"))
    };
    let Some(first) = rows.first().filter(|first| first.cells.len() > 1) else { return Ok(()) };
    if has_weights {
        refuse!(
            "{} may be an edge with a weight (delete those), or a name (--format edgelist)",
            shown(first.cell(0))
        );
    }
    if is_list {
        refuse!("{} may be an edge (--format literal), or a name (--format edgelist)", shown(first.cell(0)));
    }
    if 2 * rows.iter().filter(has_arrow).count() > rows.len() {
        refuse!(
            "the arrows may join ends (write one edge for each, and nothing else), or be parts of names (--format edgelist)"
        );
    }
    Ok(())
}

/// The parts of a wide matrix may not fit together, and pandas leaves out the middle of a long table.
fn is_abridged(sample: &[Record<'_>]) -> bool {
    sample.iter().skip(1).any(|row| row.cell(0).starts_with("[,") && row.cell(0).ends_with(']'))
        || sample.iter().any(|row| row.cell(0) == "Columns" && row.cell(2) == "through")
        || sample.iter().any(|row| row.cells.len() > 2 && row.iter().all(|cell| matches!(cell, ".." | "...")))
}
