//! The formats that no keyword marks: edge lists and tables, adjacency lists, matrices and SIF.
//!
//! They are told apart by their shape. Where two readings fit and would give two graphs, the file is refused.

mod adjacency;
mod blocks;
mod columns;
mod counts;
mod delimiter;
mod edges;
mod ends;
mod heading;
mod keyed;
mod lookalikes;
mod matrix;
mod names;
mod records;
pub(super) mod scores;
mod sif;
pub(super) mod ties;
pub(super) mod weights;

use std::borrow::Cow;

use self::adjacency::Likeness;
use self::columns::Certainty;
use self::counts::Counts;
use self::heading::Layout;
use self::matrix::Frame;
pub(super) use self::records::open_brackets;
use self::records::{BLANKS, Record, Records, is_comment, is_hashtag};
use super::builder::Draft;
use super::error::{Result, refuse};
use super::{Format, Options};

/// A text as a table, and the start of it.
struct Sheet<'a> {
    options: &'a Options,
    records: Records<'a>,
    sample: Vec<Record<'a>>,
    /// The comments above the first record, without their marks.
    comments: Vec<&'a str>,
}

impl<'a> Sheet<'a> {
    fn new(text: &'a str, hint: Option<Format>, options: &'a Options) -> Result<Self> {
        // Excel's own way to state the delimiter. The line end stays, and with it the numbers of the lines.
        let (stated, text) = match text.as_bytes() {
            [b's', b'e', b'p', b'=', delimiter, b'\n', ..] => (Some(*delimiter), &text[5..]),
            _ => (None, text),
        };
        let delimiter = match options.delimiter.map(u8::try_from).or(stated.map(Ok)) {
            Some(Ok(delimiter @ (b'\t' | b' ' | b'!' | b'#'..=b'~'))) => delimiter,
            Some(_) => refuse!("the delimiter must be a tab or a printable ASCII character, and no quote"),
            None if hint == Some(Format::Sif) => sif::delimiter(text),
            None => delimiter::guess(text, hint == Some(Format::Csv))?,
        };
        let mut records = Records::new(text, delimiter);
        let mut sample = records.sample();
        if sample.iter().any(|record| is_hashtag(record.cell(1))) {
            records.hashtags = true;
            sample = records.sample();
        }
        let above = text.lines().take(sample.first().map_or(0, |first| first.line - 1)).map(str::trim);
        let comments =
            above.filter(|line| is_comment(line)).map(|line| line.trim_start_matches(['#', '%', '/']).trim());
        Ok(Self { options, records, sample, comments: comments.take(1000).collect() })
    }

    /// The width of the records below any title.
    fn usual_width(&self) -> usize {
        let mut widths: Vec<_> =
            self.sample.iter().rev().take(self.sample.len().div_ceil(2)).map(|row| row.width).collect();
        widths.sort_unstable();
        widths.get(widths.len() / 2).copied().unwrap_or(0)
    }
}

/// Reads `text` in the format of `options`, or else the one that fits. `hint` comes from the file's name.
pub(super) fn read(text: &str, hint: Option<Format>, options: &Options) -> Result<(Format, Vec<Draft>)> {
    let may_split = matches!(options.format, None | Some(Format::Matrix)) && options.columns.is_none();
    let Some(blocks) = may_split.then(|| blocks::split(text)).flatten() else {
        return read_one(text, hint, options).map(|(format, draft)| (format, vec![draft]));
    };
    let format = if text.contains(':') { Format::AdjacencyList } else { Format::Matrix };
    let options = Options { format: Some(format), header: Some(false), ..options.clone() };
    let read = |(block, above)| {
        read_one(block, None, &options).map(|(_, draft)| draft).map_err(|fault| fault.below(above))
    };
    Ok((format, super::within_limits(blocks.into_iter().map(read))?))
}

/// Reads the cells of a nested literal in the format of `options`, or else as a matrix or as edges.
pub(super) fn read_cells(text: &str, options: &Options) -> Result<(Format, Draft)> {
    let sheet = Sheet::new(text, None, options)?;
    if sheet.sample.is_empty() {
        refuse!("the list holds no graph");
    }
    match options.format {
        Some(Format::Matrix | Format::TwoMode) => matrix::read(&sheet),
        None if as_matrix(&sheet)?.is_some() => matrix::read(&sheet),
        _ => read_lines(&sheet, true).map(|(_, draft)| (Format::EdgeList, draft)),
    }
}

/// Whether two of these headings name the ends of edges. `a` and `b` may be vertices, but `u` and `v` hardly.
pub(super) fn names_ends(headings: &[Cow<'_, str>]) -> bool {
    let header = Record { cells: headings.iter().take(200).cloned().collect(), ..Record::default() };
    columns::ends(&header).is_some_and(|(certainty, [source, _])| {
        certainty != Certainty::Marked
            || matches!(header.cell(source), "u" | "i")
            || columns::is_about_vertices(header.cell(source))
    })
}

fn read_one(text: &str, hint: Option<Format>, options: &Options) -> Result<(Format, Draft)> {
    let hint = options.format.or(hint);
    let is_table =
        options.columns.is_some() || matches!(options.format, Some(Format::EdgeList | Format::Csv));
    if !is_table
        && matches!(hint, None | Some(Format::AdjacencyList | Format::EdgeList))
        && adjacency::has_colons(text)
    {
        return Ok((Format::AdjacencyList, adjacency::read_with_colons(text, options.format.is_some())?));
    }
    let sheet = Sheet::new(text, hint, options)?;
    if sheet.sample.is_empty() {
        sheet.records.clone().each(|_| Ok(()))?;
        refuse!("the file holds no graph");
    }
    if !is_table {
        lookalikes::refuse_foreign(&sheet)?;
    }
    if !is_table && options.format.is_none() {
        lookalikes::refuse_printed(&sheet.sample)?;
    }
    let format = match hint {
        _ if is_table => None,
        Some(format @ (Format::Sif | Format::Matrix | Format::TwoMode)) => Some(format),
        Some(Format::AdjacencyList) if options.format.is_some() => hint,
        // `.adj` is a name for matrices too.
        Some(Format::AdjacencyList) => as_matrix(&sheet)?.or(hint),
        // In `1 - 2`, the dash is no empty entry.
        _ if sheet.sample.iter().all(|row| row.width == 3 && row.cell(1) == "-") => None,
        _ => as_matrix(&sheet)?,
    };
    match format {
        Some(Format::Matrix | Format::TwoMode) => matrix::read(&sheet),
        Some(Format::Sif) => Ok((Format::Sif, sif::read(&sheet)?)),
        Some(_) => Ok((Format::AdjacencyList, adjacency::read(&sheet)?)),
        None => read_lines(&sheet, is_table),
    }
}

fn as_matrix(sheet: &Sheet<'_>) -> Result<Option<Format>> {
    let frame = Frame::of(sheet);
    let is_open = |frame: &Frame<'_, '_>| heading::named(sheet).is_none() || frame.outweighs_header(sheet);
    let likeness = match &frame {
        _ if matrix::is_packed(sheet) => Likeness::Sure,
        Some(frame) if frame.has_matching_labels() => Likeness::Sure,
        Some(frame) if is_open(frame) && Counts::commented(sheet).is_none() => frame.likeness(sheet),
        _ => Likeness::Unlike,
    };
    if likeness == Likeness::Doubtful && frame.is_some_and(|frame| !frame.is_square(sheet)) {
        return settle(likeness, Format::TwoMode, "a two-mode matrix");
    }
    settle(likeness, Format::Matrix, "an adjacency matrix")
}

/// Reads a table whose rows are edges, unless they turn out to be SIF or adjacency lists.
fn read_lines(sheet: &Sheet<'_>, is_table: bool) -> Result<(Format, Draft)> {
    let stated = Counts::commented(sheet);
    let leading =
        if stated.is_none() && sheet.options.columns.is_none() { Counts::leading(sheet)? } else { None };
    let is_open = !is_table && stated.is_none() && sheet.options.header != Some(true);
    if is_open && leading.is_none() && sif::likeness(sheet, 0) == Likeness::Sure {
        return Ok((Format::Sif, sif::read(sheet)?));
    }
    if is_open {
        lookalikes::refuse_tagged(sheet)?;
    }
    let mut layout = match &leading {
        Some(counts) => Layout { skipped: counts.lines, ends: [0, 1], ..Layout::default() },
        None => match heading::layout(sheet) {
            Ok(layout) if layout.skipped == 0 => layout,
            // A comment that counts every line as an edge leaves none for a header.
            _ if stated.as_ref().is_some_and(|counts| counts.covers(sheet)) => {
                Layout { ends: [0, 1], ..Layout::default() }
            }
            layout => layout?,
        },
    };
    let is_bare = is_open && layout.header.is_none();
    let first_line = sheet.records.after(layout.skipped).rest().lines().next().unwrap_or_default();
    if is_bare && ends::follow_labels(&sheet.sample[layout.skipped..], first_line) {
        layout.ends = [1, 2];
        layout.notes = vec!["took the columns 2 and 3 for the ends (--columns names others)".into()];
    } else if is_bare {
        let doubt =
            |likeness: Likeness| if likeness == Likeness::Unlike { likeness } else { Likeness::Doubtful };
        let likeness = adjacency::likeness(sheet, layout.skipped);
        if likeness == Likeness::Sure && layout.skipped == 0 {
            return Ok((Format::AdjacencyList, adjacency::read(sheet)?));
        }
        lookalikes::refuse_joined(&sheet.sample[layout.skipped..])?;
        settle(
            doubt(sif::likeness(sheet, layout.skipped)),
            Format::Sif,
            "SIF, with kinds of interaction in column 2",
        )?;
        settle(doubt(likeness), Format::AdjacencyList, "an adjacency list")?;
        ends::refuse_shifted(&sheet.sample[layout.skipped..])?;
    }
    if is_open && sheet.options.format.is_none() {
        lookalikes::refuse_flawed_matrix(&sheet.sample[layout.skipped..], layout.ends[1])?;
    }
    let is_csv =
        layout.header.is_some() && layout.skipped > 0 || ![BLANKS, b'\t'].contains(&sheet.records.delimiter);
    let draft = edges::read(sheet, layout, &stated.or(leading).unwrap_or_default())?;
    Ok((if is_csv { Format::Csv } else { Format::EdgeList }, draft))
}

fn settle(likeness: Likeness, format: Format, what: &str) -> Result<Option<Format>> {
    if likeness == Likeness::Doubtful {
        refuse!("this may be {what} (--format {format}), or edges with further columns (--format edgelist)");
    }
    Ok((likeness == Likeness::Sure).then_some(format))
}
