//! Cytoscape's SIF: a vertex, a kind of interaction, and any number of partners.

use std::collections::HashSet;

use super::adjacency::Likeness;
use super::columns::words;
use super::records::BLANKS;
use super::{Sheet, names};
use crate::formats::builder::{Builder, Draft};
use crate::formats::error::{Result, refuse};
use crate::formats::index::Index;
use crate::formats::numbers::number;

/// Kinds of interaction that no vertex would be named after. Arrows such as `->` have no words.
const KINDS: &[&str] =
    &["", "pp", "pd", "pr", "gl", "interacts", "interacts with", "activates", "inhibits", "binds"];
/// What heads the second column, if the file has a header.
const HEADINGS: [&str; 6] =
    ["interaction", "interaction type", "type", "edge type", "relation", "relationship"];

/// By the format's rule, one tab anywhere makes spaces part of names.
pub(super) fn delimiter(text: &str) -> u8 {
    if text.lines().any(|line| line.trim().contains('\t')) { b'\t' } else { BLANKS }
}

pub(super) fn read(sheet: &Sheet<'_>) -> Result<Draft> {
    let (mut index, mut builder) = (Index::new(sheet.records.rest().len()), Builder::default());
    let is_heading = |cell: &str| HEADINGS.contains(&words(cell).as_str());
    let has_header = sheet.options.header.unwrap_or_else(|| match &sheet.sample[..] {
        [first, rest @ ..] => {
            is_heading(first.cell(1)) && !rest.iter().any(|row| is_heading(row.cell(1))) && !rest.is_empty()
        }
        [] => false,
    });
    if has_header && sheet.options.header.is_none() {
        builder.note(format!("took line {} for a heading, not an edge", sheet.sample[0].line));
    }
    // Pathway Commons extends the format with columns that are not partners.
    let partners = if has_header { 1 } else { usize::MAX };
    sheet.records.after(usize::from(has_header)).each(|row| {
        let mut cells = row.iter().filter(|cell| !cell.is_empty());
        let u = index.vertex(cells.next().unwrap_or_default())?;
        if row.cells.len() == 1
            && row.cell(0).split(' ').nth(1).is_some_and(|kind| KINDS[1..].contains(&kind))
        {
            refuse!("this line is separated by spaces, and others by tabs: use one of them throughout");
        }
        builder.directed |= cells.next() == Some("->");
        if row.cells.len() > 1 && cells.clone().next().is_none() {
            refuse!(
                "an interaction has no partner: the file is cut short, or is an edge list (--format edgelist)"
            );
        }
        if cells.clone().any(|cell| ["->", "--"].contains(&cell)) {
            refuse!(
                "a chain of arrows may be a path (wrap the lines in `graph {{ }}`), or a list of neighbours"
            );
        }
        cells.take(partners).try_for_each(|name| builder.edge(u, index.vertex(name)?))
    })?;
    names::check(&index, true, &mut builder)?;
    Ok(index.sorted(builder))
}

/// Compares a table without a header with SIF. The other reading is edges with further cells.
pub(super) fn likeness(sheet: &Sheet<'_>, skipped: usize) -> Likeness {
    let rows: Vec<_> = sheet.sample[skipped..].iter().filter(|row| row.cells.len() > 1).collect();
    let column = |column| rows.iter().map(|row| row.cell(column)).collect::<HashSet<_>>();
    let (sources, kinds, targets) = (column(0), column(1), column(2));
    if rows.is_empty()
        || targets.contains("")
        || kinds.contains("")
        || targets.iter().any(|cell| cell.starts_with('{'))
        || !kinds.is_disjoint(&sources)
        || !kinds.is_disjoint(&targets)
    {
        return Likeness::Unlike;
    }
    let has_words = |cells: &HashSet<&str>| cells.iter().all(|cell| number(cell).is_none());
    if kinds.iter().all(|kind| KINDS.contains(&words(kind).as_str())) {
        Likeness::Sure
    } else if (has_words(&kinds) || has_words(&targets))
        && (!sources.is_disjoint(&targets) || kinds.len() == 1 && targets.len() > 1 && has_words(&targets))
    {
        Likeness::Doubtful
    } else {
        Likeness::Unlike
    }
}
