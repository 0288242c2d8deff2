//! Tells a header, and a title above it, from the edges of a table.

use std::collections::HashSet;

use super::columns::{self, Certainty};
use super::records::{BLANKS, Record, Records};
use super::{Sheet, ends};
use crate::formats::error::{Fault, Result, shown};
use crate::formats::numbers::{is_integer, number};

/// The most lines that a title may have.
const TITLE_LINES: usize = 12;

/// Where a table keeps its edges.
#[derive(Debug, Clone, Default)]
pub(super) struct Layout<'a> {
    /// The records before the first edge.
    pub skipped: usize,
    pub header: Option<Record<'a>>,
    pub ends: [usize; 2],
    /// Cytoscape's column of names such as `a (pp) b`, which stands in for both ends.
    pub joined: bool,
    pub notes: Vec<String>,
}

impl<'a> Layout<'a> {
    fn new(skipped: usize, header: Option<Record<'a>>, ends: [usize; 2]) -> Self {
        Self { skipped, header, ends, ..Self::default() }
    }
}

/// The layout of a table whose header names the ends in words that no vertex would have.
pub(super) fn named<'a>(sheet: &Sheet<'a>) -> Option<Layout<'a>> {
    if sheet.options.header == Some(false) {
        return None;
    }
    sheet.sample.iter().take(TITLE_LINES).enumerate().find_map(|(place, header)| {
        let (certainty, ends) = columns::ends(header)?;
        let (name, rows) = (header.cell(ends[0]), &sheet.sample[place + 1..]);
        let is_vertex =
            || !columns::is_about_vertices(name) || rows.iter().any(|row| are_alike(name, row.cell(ends[0])));
        if certainty == Certainty::Marked && (rows.is_empty() || is_vertex()) {
            return None;
        }
        let is_usual = columns::words(header.cell(ends[0])) == "source" && certainty == Certainty::Plain;
        let is_title = |record: &Record<'_>| {
            is_usual && !is_integer(record.cell(0))
                || record.iter().filter(|cell| !cell.is_empty()).count() != header.cells.len()
        };
        // Above a title of several words stands no line that is as wide as the edges.
        let is_sentence =
            sheet.records.delimiter == BLANKS && !is_usual && header.width > sheet.usual_width();
        let is_sure =
            is_usual && place == 0 || sheet.options.header == Some(true) || !recurs(sheet, place, ends);
        (sheet.sample[..place].iter().all(is_title) && is_sure && !is_sentence).then(|| {
            let mut layout = Layout::new(place + 1, Some(header.clone()), ends);
            if certainty != Certainty::Plain && header.cells.len() > 2 {
                layout.notes.push(assumed(header, ends));
            }
            layout
        })
    })
}

/// The layout of any table.
pub(super) fn layout<'a>(sheet: &Sheet<'a>) -> Result<Layout<'a>> {
    let chosen = sheet.options.columns.as_ref();
    let heads = |record: &Record<'_>| {
        chosen.is_some_and(|names| {
            names.iter().all(|name| !is_integer(name) && columns::chosen(Some(record), name).is_ok())
        })
    };
    let mut layout = match sheet.sample.iter().take(TITLE_LINES).position(heads) {
        Some(place) => Layout::new(place + 1, Some(sheet.sample[place].clone()), [0, 1]),
        None if has_row_names(sheet) => {
            let mut header = sheet.sample[0].clone();
            header.cells.insert(0, "".into());
            header.width += 1;
            let mut layout = by_header(sheet, 1, header)?;
            layout.notes.retain(|_| sheet.sample[0].width > 2);
            // Under headings such as `from` and `to`, names of another kind leave no doubt.
            let is_plain = matches!(columns::ends(&sheet.sample[0]), Some((Certainty::Plain, _)));
            if !is_plain || !sheet.sample[0].quoted && is_integer(sheet.sample[1].cell(1)) {
                layout.notes.push("took the first column for the names of the rows".into());
            }
            layout
        }
        None => named(sheet).map_or_else(|| unnamed(sheet), Ok)?,
    };
    if let Some([source, target]) = chosen {
        let column = |name| columns::chosen(layout.header.as_ref(), name);
        (layout.ends, layout.joined) = ([column(source)?, column(target)?], false);
        layout.notes.clear();
        if [source, target].iter().all(|name| is_integer(name)) {
            return Ok(layout);
        }
    }
    pass_row_names(sheet, &mut layout)?;
    if let Some(header) = &layout.header
        && chosen.is_none()
        && layout.ends[0] > 0
        && columns::is_series(header, layout.ends)
    {
        let [u, v] = layout.ends.map(|column| column + 1);
        let cause = format!(
            "each row may list a vertex and its neighbours (--format adjlist --header), or hold one edge (--columns {u},{v})"
        );
        return Err(Fault::new(cause).on(header.line));
    }
    Ok(layout)
}

/// Whether each row has one cell more than the header, and starts with a name of its own.
fn outgrow(header: &Record<'_>, rows: &[Record<'_>]) -> bool {
    let mut names = HashSet::new();
    !rows.is_empty()
        && rows
            .iter()
            .all(|row| row.width == header.width + 1 && row.cells.len() > 2 && names.insert(row.cell(0)))
}

/// Whether the rows surely start with names that the header leaves out, as R and pandas write and print them.
fn are_row_names(header: &Record<'_>, rows: &[Record<'_>]) -> bool {
    let has_loop = |column| rows.iter().any(|row| row.cell(column) == row.cell(column + 1));
    let has_words = || rows.iter().all(|row| row.iter().skip(1).take(2).all(|cell| number(cell).is_none()));
    outgrow(header, rows)
        && (header.quoted && rows.iter().all(|row| row.quoted)
            || rows[0].cell(0) == "[1,]"
            || rows.len() > 1 && rows.iter().all(|row| is_integer(row.cell(0))) && has_words()
            || ends::are_numbered(rows) && columns::ends(header).is_some() && has_loop(0) && !has_loop(1)
            || rows.len() > if columns::ends(header).is_some() { 2 } else { 5 }
                && ends::are_numbered_edges(rows))
}

fn has_row_names(sheet: &Sheet<'_>) -> bool {
    let [header, rows @ ..] = &sheet.sample[..] else { return false };
    // An edge that lacks its weight is as short as a header, but its names recur.
    let is_new =
        |name: &str| number(name).is_none() && !rows.iter().any(|row| row.iter().any(|cell| cell == name));
    sheet.options.header != Some(false)
        && header.width > 1
        && are_row_names(header, rows)
        && (header.iter().all(is_new) || is_default(header) && rows[0].cell(0) == "0")
}

/// Whether the cells count the columns from 0, as pandas heads those without a name.
fn is_default(header: &Record<'_>) -> bool {
    header.iter().zip(0..).all(|(cell, i)| cell.parse() == Ok(i))
}

/// Passes over row names below a title or under chosen headings, and refuses where they are in doubt.
fn pass_row_names(sheet: &Sheet<'_>, layout: &mut Layout<'_>) -> Result<()> {
    let (above, rows) = sheet.sample.split_at(layout.skipped.min(sheet.sample.len()));
    let Some(header) = layout.header.as_ref().or(above.last()).filter(|header| outgrow(header, rows)) else {
        return Ok(());
    };
    let numbers: Option<Vec<u64>> = rows.iter().map(|row| row.cell(0).parse().ok()).collect();
    let is_sure = are_row_names(header, rows);
    // Without a header, the short line was taken for a title.
    let is_doubtful = if layout.header.is_some() {
        numbers.is_some_and(|numbers| numbers.is_sorted() || numbers.len() > 3)
    } else {
        rows.len() > 1 && ends::are_numbered(rows)
    };
    if let Some(header) = layout.header.as_mut().filter(|_| is_sure) {
        header.cells.insert(0, "".into());
        header.width += 1;
        layout.ends = layout.ends.map(|column| column + 1);
    } else if is_doubtful || is_sure {
        let [u, v] = layout.ends.map(|column| column + 1);
        let cause = format!(
            "the rows have one cell more than the header: the first may number them (--columns {},{}), or the last \
             may have no heading (--columns {u},{v})",
            u + 1,
            v + 1
        );
        return Err(Fault::new(cause).on(rows[0].line));
    }
    Ok(())
}

/// The layout of a table whose first row may be a header or an edge.
fn unnamed<'a>(sheet: &Sheet<'a>) -> Result<Layout<'a>> {
    let title = title_lines(sheet);
    let Some(first) = sheet.sample.get(title) else { return Ok(Layout::new(0, None, [0, 1])) };
    let is_header = match sheet.options.header {
        Some(is_header) => Some(is_header),
        None => is_header(sheet, title),
    };
    let pair = format!("{} and {}", shown(first.cell(0)), shown(first.cell(1)));
    let doubt =
        format!("{pair} occur nowhere else, so they may be a header (--header) or an edge (--no-header)");
    let mut layout = match is_header {
        Some(true) => by_header(sheet, title + 1, first.clone())?,
        None if sheet.records.delimiter != BLANKS => return Err(Fault::new(doubt).on(first.line)),
        // A lone name above the edges is a title only if it stands above a header.
        _ => {
            let skipped =
                if sheet.sample[..title].iter().all(|line| line.cell(0).contains(' ') || line.width > 1) {
                    title
                } else {
                    0
                };
            commented(sheet, skipped).unwrap_or_else(|| Layout::new(skipped, None, [0, 1]))
        }
    };
    if is_header.is_none() {
        layout.notes.push(format!("{doubt}: read as an edge"));
    }
    if layout.header.is_none() && sheet.options.header.is_none() && may_be_default(sheet, title) {
        layout.notes.push(
            "read 0,1 as an edge (--no-header), though it may be the header of pandas (--header)".into(),
        );
    }
    let is_evident =
        is_header == Some(true) && (sheet.options.header.is_some() || columns::ends(first).is_some());
    if layout.skipped > 0 && !is_evident {
        let last = sheet.sample[layout.skipped - 1].line;
        layout.notes.push(format!("took line {last} for a heading, not an edge"));
    }
    Ok(layout)
}

/// Whether the record at `place` is `0,1`, as pandas heads two columns, and the rest is numbered from 1 or more.
fn may_be_default(sheet: &Sheet<'_>, place: usize) -> bool {
    let is_new = |row: &Record<'_>| row.iter().all(|cell| cell != "0");
    let is_apart = || sheet.sample[place + 1..].iter().all(|row| row.iter().all(|cell| cell != "1"));
    sheet.records.delimiter == b','
        && sheet.sample[place].cells == ["0", "1"]
        && (sheet.sample.len() > place + 8 || sheet.sample.len() > place + 3 && is_apart())
        && sheet.records.after(place + 1).all(is_new)
}

/// The lines at the top that are too short for edges, or are words above nothing but numbers.
fn title_lines(sheet: &Sheet<'_>) -> usize {
    let top = sheet.sample.iter().take(TITLE_LINES.min(sheet.sample.len().saturating_sub(1)));
    let is_numeric = |record: &Record<'_>| record.iter().take(2).all(is_integer);
    let words = sheet.sample.iter().take_while(|record| !is_numeric(record)).count();
    let over_numbers = words < sheet.sample.len() && sheet.sample[words..].iter().all(is_numeric);
    let width = sheet.usual_width();
    let is_title = |record: &&Record<'_>| {
        !is_integer(record.cell(0))
            && (record.cells.len() == 1
                || over_numbers && sheet.records.delimiter == BLANKS && record.width != width)
    };
    top.take_while(is_title).count()
}

/// Whether the record at `place` is a header, if that can be told.
fn is_header(sheet: &Sheet<'_>, place: usize) -> Option<bool> {
    let (first, rows) = (&sheet.sample[place], &sheet.sample[place + 1..]);
    let column = |column: usize| rows.iter().map(move |row| row.cell(column)).filter(|cell| !cell.is_empty());
    let is_numeric = |i: usize| column(i).next().is_some() && column(i).all(|cell| number(cell).is_some());
    let is_word = |i: usize| number(first.cell(i)).is_none() && !first.cell(i).is_empty();
    if rows.is_empty() || first.cells.len() < 2 {
        return Some(false);
    }
    // pandas and R leave the heading of their row numbers empty.
    if first.cell(0).is_empty() {
        return Some(first.cells.len() > 2 && column(0).next().is_some());
    }
    let heads_numbers = (2..first.cells.len().min(50)).any(|i| is_word(i) && is_numeric(i));
    // pandas' own headings for a stacked matrix are `level_0,level_1,0`.
    if heads_numbers && is_word(0) && is_word(1) || first.cells == ["level_0", "level_1", "0"] {
        return Some(true);
    }
    if recurs(sheet, place, [0, 1]) {
        return Some(false);
    }
    if !is_word(0) || !is_word(1) {
        return Some(is_default(first) && column(0).chain(column(1)).all(|cell| number(cell).is_none()));
    }
    if is_numeric(0)
        || is_numeric(1)
        || columns::pairs(first).iter().any(|pair| pair.names_ends || pair.names_sites)
    {
        return Some(true);
    }
    if (2..first.cells.len().min(50))
        .any(|i| !is_word(i) && is_numeric(i) || column(i).any(|cell| cell == first.cell(i)))
    {
        return Some(false);
    }
    // `v1 v2` is an edge among `v3` and `v4`, and so is `a b` among single letters.
    let is_alike = |name: &str| column(0).chain(column(1)).any(|other| are_alike(name, other));
    match (is_alike(first.cell(0)) && is_alike(first.cell(1)), columns::ends(first)) {
        (true, _) => Some(false),
        (false, Some(_)) => Some(true),
        (false, None) if first.iter().take(2).all(|name| name.contains(|c: char| c.is_ascii_digit())) => {
            Some(false)
        }
        (false, None) => {
            let styles: HashSet<_> = column(0).chain(column(1)).map(style).collect();
            let is_heading = |name: &str| columns::is_about_vertices(name) || !styles.contains(&style(name));
            (rows.len() > 1 && first.iter().take(2).all(is_heading)).then_some(true)
        }
    }
}

/// Whether a name has capitals, small letters and digits.
fn style(name: &str) -> [bool; 3] {
    [char::is_uppercase, char::is_lowercase, char::is_numeric].map(|kind| name.contains(kind))
}

fn are_alike(name: &str, other: &str) -> bool {
    let stem = |name: &str| name.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
    let lettered = |name: &str| Some(name.split_at_checked(name.len().checked_sub(1)?)?.0.to_owned());
    stem(name) == stem(other) && stem(name) != name
        || lettered(name).is_some_and(|stem| Some(stem) == lettered(other))
}

/// Whether a name in these columns of the record at `place` is the end of a later edge.
fn recurs(sheet: &Sheet<'_>, place: usize, ends: [usize; 2]) -> bool {
    let (first, later) = (&sheet.sample[place], sheet.records.after(place + 1));
    let names = ends.map(|column| first.cell(column));
    // Files that were joined repeat their header.
    let is_new = |row: &Record<'_>| {
        row.cells == first.cells || !ends.iter().any(|&end| names.contains(&row.cell(end)))
    };
    names.iter().any(|name| later.rest().contains(name)) && !later.all(is_new)
}

/// SNAP, STRING and BioGRID write their header as the last comment.
fn commented<'a>(sheet: &Sheet<'a>, skipped: usize) -> Option<Layout<'a>> {
    let comment = sheet.comments.last().filter(|_| sheet.options.header != Some(false))?;
    let header = Records::new(comment, sheet.records.delimiter).sample().pop()?;
    let (_, ends) = columns::ends(&header).filter(|_| header.width == sheet.sample[skipped].width)?;
    let mut layout = Layout::new(skipped, None, ends);
    layout.notes.extend((ends != [0, 1]).then(|| assumed(&header, ends)));
    layout.header = Some(header);
    Some(layout)
}

/// The ends under a header that does not name them plainly.
fn by_header<'a>(sheet: &Sheet<'a>, skipped: usize, header: Record<'a>) -> Result<Layout<'a>> {
    let mut layout = Layout::new(skipped, Some(header.clone()), [0, 1]);
    let rows = &sheet.sample[skipped..];
    if sheet.options.columns.is_some() {
        return Ok(layout);
    }
    // In a matrix with a flaw, a column still repeats the header.
    let headings: HashSet<_> = header.iter().filter(|heading| !heading.is_empty()).collect();
    let repeated = |column| {
        rows.iter()
            .map(|row| row.cell(column))
            .filter(|cell| headings.contains(cell))
            .collect::<HashSet<_>>()
            .len()
    };
    if [0, header.width - 1].into_iter().any(|column| repeated(column) >= 3.max(rows.len() / 2))
        && sheet.options.format.is_none()
    {
        let cause =
            "this may be a matrix with a flaw (--format matrix shows it), or a table of edges (--format csv)";
        return Err(Fault::new(cause).on(header.line));
    }
    if let Some((_, ends)) = columns::ends(&header) {
        layout.ends = ends;
    } else if let Some(name) = columns::find(&header, &["name", "shared name"])
        && let Some(kind) = columns::find(&header, &["interaction", "shared interaction"])
    {
        return Ok(Layout { ends: [name, kind], joined: true, ..layout });
    } else {
        layout.ends = ends::under(&header, rows)?;
    }
    let [_, target] = layout.ends;
    if ["neighbors", "neighbours"].contains(&columns::words(header.cell(target)).as_str())
        && sheet.options.format.is_none()
    {
        let cause =
            "this may be an adjacency list (--format adjlist --header), or a table of edges (--format csv)";
        return Err(Fault::new(cause).on(header.line));
    }
    layout.notes.extend((header.cells.len() > 2).then(|| assumed(&header, layout.ends)));
    Ok(layout)
}

fn assumed(header: &Record<'_>, ends: [usize; 2]) -> String {
    let [source, target] = ends.map(|column| shown(header.cell(column)));
    format!("took the columns {source} and {target} for the ends (--columns names others)")
}
