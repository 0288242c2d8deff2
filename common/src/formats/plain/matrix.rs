//! Adjacency matrices, with labels on the rows, the columns, both or neither, and two-mode matrices.

use std::collections::HashSet;

use unicode_normalization::UnicodeNormalization;

use super::Sheet;
use super::adjacency::Likeness;
use super::records::Record;
use crate::Vertex;
use crate::formats::builder::{Builder, Draft};
use crate::formats::error::{Fault, Result, refuse, shown};
use crate::formats::index::Index;
use crate::formats::numbers::{entry, is_integer};
use crate::formats::roster::Roster;
use crate::formats::{Format, limits, two_mode};

/// Where a table would keep a matrix.
#[derive(Debug)]
pub(super) struct Frame<'s, 'a> {
    /// The records above the first row.
    skipped: usize,
    labels: Option<Vec<&'s str>>,
    has_row_labels: bool,
    size: usize,
    rows: &'s [Record<'a>],
}

fn is_serial<'c>(cells: impl Iterator<Item = &'c str> + Clone) -> bool {
    [0usize, 1].into_iter().any(|first| cells.clone().zip(first..).all(|(cell, i)| cell.parse() == Ok(i)))
}

/// Whether the rows, from this column on, are the start of a symmetric matrix with a zero diagonal.
fn is_undirected(rows: &[Record<'_>], first: usize) -> bool {
    let at = |i: usize, j: usize| entry(rows[i].cell(first + j));
    rows.len() > 2
        && rows.iter().all(|row| row.width == rows[0].width && row.width >= first + rows.len())
        && (0..rows.len()).all(|i| at(i, i) == Some(0.0) && (0..i).all(|j| at(i, j) == at(j, i)))
}

fn is_binary(cell: &str) -> bool {
    matches!(entry(cell), Some(0.0 | 1.0))
}

fn are_distinct<'c>(mut cells: impl Iterator<Item = &'c str>) -> bool {
    let mut seen = HashSet::new();
    cells.all(|cell| seen.insert(cell))
}

impl<'s, 'a> Frame<'s, 'a> {
    pub fn of(sheet: &'s Sheet<'a>) -> Option<Self> {
        // A title, or the size, may stand above.
        let width = sheet.usual_width();
        let is_title = |row: &&Record<'_>| {
            row.width + 1 < width
                || row.width == 2 && row.cell(1) == "="
                || row.width == 2 && width > 2 && row.cell(0).parse() == Ok(width)
                || row.cells.len() == 1 && width > 1 && (entry(row.cell(0)).is_none() || row.width == 1)
        };
        let top = sheet.sample.iter().take_while(is_title).count();
        let (first, below) = sheet.sample.get(top..)?.split_first()?;
        let is_words = first.iter().skip(1).any(|cell| entry(cell).is_none())
            || first.cells.len() == 1 && first.width == 1 && entry(first.cell(0)).is_none();
        let has_corner = first.cell(0).is_empty() && is_serial(first.iter().skip(1)) && first.cells.len() > 2
            || below.first().is_some_and(|row| row.width == first.width + 1);
        let is_numbered = first.width > 2
            && !is_undirected(&sheet.sample[top..], 1)
            && (is_serial(first.iter().skip(1)) && entry(first.cell(0)).is_none()
                || is_serial(first.iter()) && below.len() == first.width);
        let repeats_labels = below.len() > 1
            && first.iter().skip(1).zip(below).all(|(label, row)| label == row.cell(0))
            && (first.cell(0).is_empty() || entry(first.cell(0)).is_none())
            && first.cells.len() > 2
            && are_distinct(first.iter());
        // Labels may be any numbers. Then only what they frame tells them from entries.
        let heads_matrix = are_distinct(first.iter())
            && below.first().is_some_and(|row| row.width == first.width)
            && (is_undirected(below, 0)
                || below.len() == first.width
                    && first.width > 2
                    && below.iter().all(|row| row.iter().all(is_binary)));
        let has_header = sheet
            .options
            .header
            .unwrap_or(is_words || has_corner || is_numbered || repeats_labels || heads_matrix);
        let rows = if has_header { below } else { &sheet.sample[top..] };
        let mut labels = has_header.then(|| first.iter().collect::<Vec<_>>());
        let width = rows.first()?.width;
        let has_row_labels = rows.iter().any(|row| entry(row.cell(0)).is_none())
            || !has_header && are_distinct(rows.iter().map(|row| row.cell(0))) && is_undirected(rows, 1)
            || has_header
                && width > 3
                && rows.len() > 2
                && are_distinct(rows.iter().map(|row| row.cell(0)))
                && rows.iter().all(|row| row.iter().skip(1).all(is_binary))
            || labels.as_ref().is_some_and(|labels| {
                labels[0].is_empty()
                    || width == first.width + 1
                    || rows.len() + 1 == labels.len()
                        && labels[1..].iter().zip(rows).all(|(label, row)| *label == row.cell(0))
            });
        if let Some(labels) = labels.as_mut().filter(|_| has_row_labels && width <= first.width) {
            labels.remove(0);
        }
        // Some programs end each row with a delimiter.
        let filled = rows.iter().map(|row| row.cells.len()).max()?;
        let bare_size = if filled + 1 == width && rows.len() != width { filled } else { width }
            - usize::from(has_row_labels);
        let size = labels.as_ref().map_or(bare_size, Vec::len);
        Some(Self { skipped: top + usize::from(has_header), labels, has_row_labels, size, rows })
    }

    fn entries(&self) -> impl Iterator<Item = &str> {
        self.rows.iter().flat_map(|row| row.iter().skip(usize::from(self.has_row_labels)))
    }

    /// Whether the rows have the labels of the columns, as in no table of edges.
    pub fn has_matching_labels(&self) -> bool {
        let Some(labels) = self.labels.as_ref().filter(|_| self.has_row_labels) else { return false };
        let labels: HashSet<_> = labels.iter().collect();
        self.rows.len() <= self.size
            && self.rows[0].width > self.size
            && self.rows.iter().all(|row| labels.contains(&row.cell(0)))
            && self.entries().all(|cell| entry(cell).is_some())
            && (self.size > 2
                || self.rows.len() == self.size
                    && self
                        .rows
                        .iter()
                        .zip(1..)
                        .all(|(row, i)| row.width > self.size && entry(row.cell(i)) == Some(0.0)))
    }

    pub fn is_square(&self, sheet: &Sheet<'_>) -> bool {
        let mut count = 0;
        let is_within = sheet.records.after(self.skipped).all(|_| {
            count += 1;
            count <= self.size
        });
        is_within && count == self.size && self.rows.iter().all(|row| row.width == self.rows[0].width)
    }

    /// Whether the first row labels the columns, even though two of its words could name the ends of edges.
    pub fn outweighs_header(&self, sheet: &Sheet<'_>) -> bool {
        let Some(labels) = &self.labels else { return false };
        let stem = |label: &str| label.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
        let is_hollow = || {
            self.rows
                .iter()
                .zip(usize::from(self.has_row_labels)..)
                .all(|(row, i)| entry(row.cell(i)) == Some(0.0))
        };
        let is_series = self.size > 2 && labels.iter().all(|label| stem(label) == stem(labels[0]));
        (is_series || self.size > 3)
            && (self.entries().all(is_binary) || self.is_square(sheet) && is_hollow())
            || is_series && self.size > 4 && self.is_square(sheet)
    }

    /// Whether the rows could hardly be edges, since their first two entries are so often zero.
    fn is_sparse(&self) -> bool {
        let first = usize::from(self.has_row_labels);
        let is_zero = |row: &Record<'_>, column: usize| entry(row.cell(first + column)) == Some(0.0);
        let zeros = |test: &dyn Fn(&Record<'_>) -> bool| self.rows.iter().filter(|row| test(row)).count();
        let has_names = self.has_row_labels
            && self.labels.is_some()
            && self.rows.iter().all(|row| entry(row.cell(0)).is_none());
        self.rows.len() > 2
            && self.entries().all(|cell| entry(cell).is_some())
            && if has_names {
                self.size > 1
                    && zeros(&|row| is_zero(row, 0)) > 0
                    && (self.entries().all(is_binary)
                        || self.size > 2
                            && zeros(&|row| is_zero(row, 1)) > 0
                            && are_distinct(self.rows.iter().map(|row| row.cell(0))))
            } else {
                self.size > 3
                    && !self.has_row_labels
                    && 4 * zeros(&|row| is_zero(row, 0) && is_zero(row, 1)) >= self.rows.len().max(5)
            }
    }

    /// Compares the table with a matrix. The other reading is edges with further cells.
    pub fn likeness(&self, sheet: &Sheet<'_>) -> Likeness {
        // The last row may be cut short.
        let is_ragged = self.rows.iter().rev().skip(1).any(|row| row.width != self.rows[0].width);
        let is_narrow = self.rows[0].width < self.size;
        if self.size == 2 && self.is_sparse() {
            return Likeness::Doubtful;
        }
        if self.size < 3
            || is_narrow
            || is_ragged && self.size < 8
            || self.entries().any(|cell| entry(cell).is_none())
        {
            return Likeness::Unlike;
        }
        let at = |i: usize, j: usize| entry(self.rows[i].cell(j + usize::from(self.has_row_labels)));
        let sampled = 0..self.rows.len().min(self.size);
        let is_binary = self.entries().all(is_binary);
        let is_hollow = sampled.clone().all(|i| at(i, i) == Some(0.0));
        let is_symmetric = sampled.clone().all(|i| (0..i).all(|j| at(i, j) == at(j, i)));
        let is_even = self.rows.iter().all(|row| row.width == self.rows[0].width);
        let is_square = self.is_square(sheet);
        let could_be_edges = self
            .rows
            .iter()
            .all(|row| row.iter().skip(usize::from(self.has_row_labels)).take(2).all(is_integer));
        let is_table =
            is_even && self.size > 4 && self.labels.is_some() && self.has_row_labels && self.rows.len() > 1;
        if is_binary && self.rows.len() > 1
            || is_hollow && is_symmetric && self.rows.len() > 2 && self.rows.len() <= self.size
        {
            Likeness::Sure
        } else if !is_square {
            if is_table
                || is_even && self.is_sparse()
                || is_even && self.size > 4 && is_hollow && self.rows.len() > 2
            {
                Likeness::Doubtful
            } else {
                Likeness::Unlike
            }
        } else if !could_be_edges || self.size > 4 && is_hollow {
            Likeness::Sure
        } else if is_hollow
            || is_symmetric && self.entries().any(|cell| entry(cell) <= Some(0.0))
            || self.size > 4
        {
            Likeness::Doubtful
        } else {
            Likeness::Unlike
        }
    }
}

/// Whether the rows are strings of digits, such as `0110`.
pub(super) fn is_packed(sheet: &Sheet<'_>) -> bool {
    let is_row =
        |row: &Record<'_>| row.width == 1 && row.cell(0).bytes().all(|byte| matches!(byte, b'0' | b'1'));
    sheet.sample.len() > 1 && sheet.sample.iter().all(is_row) && sheet.sample[0].cell(0).len() > 1
}

fn not_square(rows: usize, size: usize) -> Fault {
    Fault::new(format_args!(
        "an adjacency matrix is square, but this has {rows} rows and {size} columns: it may be a two-mode matrix \
         (--format two-mode), or else rows are missing or left over"
    ))
}

/// The rows of a matrix. Its edges run from the place of a row to that of a column.
struct Entries {
    builder: Builder,
    row_labels: Vec<String>,
    last_line: usize,
}

fn packed_entries(sheet: &Sheet<'_>, size: usize) -> Result<Entries> {
    let mut entries = Entries { builder: Builder::matrix(), row_labels: Vec::new(), last_line: 0 };
    sheet.records.clone().each(|row| {
        if row.width > 1 || row.cell(0).len() != size || row.cell(0).contains(|c| c != '0' && c != '1') {
            refuse!("expected a row of {size} zeros and ones");
        }
        let u = entries.row_labels.len() as Vertex;
        entries.row_labels.push(String::new());
        entries.last_line = row.line;
        row.cell(0).match_indices('1').try_for_each(|(v, _)| entries.builder.edge(u, v as Vertex))
    })?;
    Ok(entries)
}

fn framed_entries(sheet: &Sheet<'_>, frame: &Frame<'_, '_>) -> Result<Entries> {
    let (mut builder, mut row_labels, size) = (Builder::matrix(), Vec::new(), frame.size);
    let (first, mut last_line) = (usize::from(frame.has_row_labels), 0);
    sheet.records.after(frame.skipped).each(|row| {
        if row.cells.len() > first + size || row.width < first + size {
            refuse!("the matrix has {size} columns, but this row has {}", row.width - first);
        }
        let u = row_labels.len() as Vertex;
        row_labels.push(if frame.has_row_labels { row.cell(0).to_owned() } else { String::new() });
        last_line = row.line;
        for (cell, v) in row.iter().skip(first).zip(0..) {
            let Some(value) = entry(cell) else { refuse!("expected a number, but found {}", shown(cell)) };
            if value != 0.0 {
                builder.weighted |= value != 1.0;
                builder.edge(u, v)?;
            }
        }
        Ok(())
    })?;
    Ok(Entries { builder, row_labels, last_line })
}

/// Reads an adjacency matrix, or a two-mode one if the options or its labels say so.
pub(super) fn read(sheet: &Sheet<'_>) -> Result<(Format, Draft)> {
    let (entries, size, labels, has_row_labels) = if is_packed(sheet) {
        let size = sheet.sample[0].cell(0).len();
        (packed_entries(sheet, size)?, size, None, false)
    } else {
        let Some(frame) = Frame::of(sheet) else { refuse!("the matrix has no rows") };
        (framed_entries(sheet, &frame)?, frame.size, frame.labels, frame.has_row_labels)
    };
    let Entries { mut builder, row_labels: owned_labels, last_line } = entries;
    let (height, row_labels) =
        (owned_labels.len(), owned_labels.iter().map(String::as_str).collect::<Vec<_>>());
    let has_names = has_row_labels && !is_serial(row_labels.iter().copied());
    let column_letters: HashSet<_> = labels.iter().flatten().map(|label| letters(label)).collect();
    let shared = row_labels.iter().filter(|label| column_letters.contains(&letters(label))).count();
    // One odd cell in the first column would make its other entries labels.
    let has_entries = row_labels.iter().filter(|label| matches!(**label, "0" | "1")).count() > 2;
    let is_two_mode = height != size && has_names && labels.is_some() && shared == 0 && !has_entries;
    if sheet.options.format.map_or(is_two_mode, |format| format == Format::TwoMode) {
        builder.shift_targets(limits::vertices(height as u64)? as Vertex);
        let labels: Vec<_> = labels.into_iter().flatten().map(String::from).collect();
        return Ok((Format::TwoMode, two_mode::draft([height, size], [&owned_labels, &labels], builder)?));
    }
    if has_names && shared == height && height < size {
        let cause = format!(
            "an adjacency matrix is square, but this has {height} rows and {size} columns: it is cut short"
        );
        return Err(Fault::new(cause).on(last_line));
    }
    if height != size {
        return Err(not_square(height, size).on(last_line));
    }
    let labels = match (&labels, has_row_labels) {
        (None, false) => return Ok((Format::Matrix, builder.numbered(1, size))),
        (None, true) => &row_labels,
        (Some(labels), true) if *labels != row_labels && has_names || is_shuffled(labels, &row_labels) => {
            builder.renumber_sources(&places(labels, &row_labels)?);
            labels
        }
        (Some(labels), _) => labels,
    };
    Ok((Format::Matrix, Roster::labelled(labels, builder)?))
}

/// R turns a heading such as `a b` or `1` into `a.b` or `X1`.
fn letters(label: &str) -> String {
    label.trim_start_matches('X').nfkc().filter(|c| c.is_alphanumeric()).collect::<String>().to_lowercase()
}

fn is_shuffled(labels: &[&str], row_labels: &[&str]) -> bool {
    let (mut columns, mut rows) = (labels.to_vec(), row_labels.to_vec());
    columns.sort_unstable();
    rows.sort_unstable();
    columns == rows && labels != row_labels
}

/// The column of each row.
fn places(labels: &[&str], row_labels: &[&str]) -> Result<Vec<Vertex>> {
    if !is_shuffled(labels, row_labels)
        && labels.iter().zip(row_labels).all(|(a, b)| letters(a) == letters(b))
    {
        return Ok((0..labels.len() as Vertex).collect());
    }
    let mut index = Index::new(0);
    labels.iter().try_for_each(|label| index.vertex(label).map(drop))?;
    if !is_shuffled(labels, row_labels) || index.names().len() < labels.len() {
        refuse!(
            "the rows and the columns have different labels, so this is no adjacency matrix: it may be a two-mode one (--format two-mode)"
        );
    }
    Ok(row_labels.iter().filter_map(|label| index.get(label)).collect())
}
