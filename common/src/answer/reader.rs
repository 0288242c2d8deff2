//! Reads saved answers back, a row at a time.

use std::io::{BufRead, Cursor, Read};
use std::path::Path;

use super::fields::{self, Fields};
use super::lines::{json_row, sparse_row, text_footer, text_row};
use super::{Footer, Header, PartCount, SPARSE_VERSION, Style};
use crate::formats::error::{Fault, Result, refuse, shown};
use crate::formats::index::Index;
use crate::formats::input::{self, Input};
use crate::formats::{ReadError, decode};
use crate::rows::{Row, Tally};
use crate::{Vertex, Window};

const TEXT_MARK: &[u8] = b"# wildsets-rows version ";
const CUT_SHORT: &str = "the answer is cut short: its last line, with the totals, is missing";

/// How one answer of a file begins.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Start {
    /// Rows follow, in this style.
    Rows(Header, Style),
    /// One part of a count, which takes a single line.
    Count(PartCount),
}

/// What follows a header.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Line<'a> {
    /// A row.
    Row(Row<'a>),
    /// The footer, whose totals are those of the rows read. It may still say that they are partial.
    End(Footer),
}

/// The answers of a file, one for each graph. The file may be gzipped, and is never held in memory.
///
/// ```
/// use wildsets_common::answer::{Line, Reader, Start};
///
/// let saved = concat!(
///     "# wildsets-rows version 1\n# vertices: a b\n# fingerprint: 00000000000000ff\n",
///     "# family: metric\n# min_size: 0\n# max_size: 2\n22\n# complete: 1 rows, 4 sets\n",
/// );
/// let mut reader = Reader::new(saved.as_bytes(), "saved.rows")?;
/// assert!(matches!(reader.start()?, Some(Start::Rows(..))));
/// assert!(matches!(reader.advance()?, Line::Row(row) if row.twos == [0, 1]));
/// assert!(matches!(reader.advance()?, Line::End(footer) if footer.complete));
/// assert_eq!(reader.start()?, None);
/// # Ok::<(), wildsets_common::formats::ReadError>(())
/// ```
pub struct Reader<'a> {
    name: String,
    lines: Lines<'a>,
    /// The answer whose rows are being read.
    body: Option<Body>,
    started: bool,
    ones: Vec<Vertex>,
    twos: Vec<Vertex>,
}

struct Lines<'a> {
    source: Box<dyn BufRead + Send + 'a>,
    line: Vec<u8>,
    number: usize,
    /// Whether `line` is to be given once more.
    held: bool,
}

struct Body {
    style: Style,
    index: Index,
    vertices: usize,
    window: Window,
    tally: Tally,
}

impl Lines<'_> {
    fn next(&mut self) -> Result<Option<&[u8]>> {
        if !std::mem::take(&mut self.held) {
            if !input::next_line(&mut self.source, &mut self.line)? {
                return Ok(None);
            }
            self.number += 1;
        }
        Ok(Some(self.line.strip_prefix(b"\xef\xbb\xbf").unwrap_or(&self.line).trim_ascii()))
    }
}

impl<'a> Reader<'a> {
    /// Reads the file at `path`, or standard input for `-`.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        let (input, name) = Input::open(path.as_ref())?;
        Self::of(input, &name).map_err(|fault| fault.in_file(&name))
    }

    /// Reads any source of bytes. `name` stands in messages.
    pub fn new(source: impl Read + Send + 'a, name: &str) -> Result<Self, ReadError> {
        Input::new(source, None).and_then(|input| Self::of(input, name)).map_err(|fault| fault.in_file(name))
    }

    fn of(mut input: Input<'a>, name: &str) -> Result<Self> {
        // PowerShell saves redirected output as UTF-16.
        let source: Box<dyn BufRead + Send> = match decode::wide(input.head()?) {
            Some(_) => Box::new(Cursor::new(decode::text(input.into_bytes()?, None)?.0)),
            None => Box::new(input.into_reader()),
        };
        let lines = Lines { source, line: Vec::new(), number: 0, held: false };
        Ok(Self { name: name.into(), lines, body: None, started: false, ones: Vec::new(), twos: Vec::new() })
    }

    /// The file's name in messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of the line that was read last.
    pub fn line(&self) -> usize {
        self.lines.number
    }

    /// Moves on to the next answer, if there is one. A file without any is refused.
    pub fn start(&mut self) -> Result<Option<Start>, ReadError> {
        while self.body.is_some() {
            self.advance()?;
        }
        self.read_start().map_err(|fault| self.blame(fault))
    }

    /// The next row of the answer that was started, or else its footer.
    pub fn advance(&mut self) -> Result<Line<'_>, ReadError> {
        match self.read_row() {
            Ok(None) => Ok(Line::Row(Row { ones: &self.ones, twos: &self.twos })),
            Ok(Some(footer)) => Ok(Line::End(footer)),
            Err(fault) => Err(self.blame(fault)),
        }
    }

    fn blame(&self, fault: Fault) -> ReadError {
        if self.line() == 0 { fault } else { fault.on(self.line()) }.in_file(&self.name)
    }

    fn read_start(&mut self) -> Result<Option<Start>> {
        let (fields, style) = loop {
            match self.lines.next()? {
                None if self.started => return Ok(None),
                None => refuse!("the file is empty"),
                Some([]) => {}
                Some(line @ [b'{', ..]) => match fields::format_of(line)?.as_str() {
                    "wildsets-rows" => break (Fields::from_json(line)?, Style::Json),
                    format if PartCount::FORMATS.contains(&format) => {
                        self.started = true;
                        return PartCount::from_json(line).map(|count| Some(Start::Count(count)));
                    }
                    other => refuse!("the format {} is unknown", shown(other)),
                },
                Some(line) => match line.strip_prefix(TEXT_MARK) {
                    Some(version) if version == SPARSE_VERSION.as_bytes() => {
                        break (self.text_fields()?, Style::Sparse);
                    }
                    Some(version) => {
                        fields::check_version(&String::from_utf8_lossy(version))?;
                        break (self.text_fields()?, Style::Text);
                    }
                    None if self.started => refuse!("the file goes on after the totals of its answer"),
                    None => refuse!("{}", fields::FOREIGN),
                },
            }
        };
        let (header, index) = fields.resolve()?;
        let (vertices, window) = (header.names.len(), header.window());
        self.body = Some(Body { style, index, vertices, window, tally: Tally::default() });
        self.started = true;
        Ok(Some(Start::Rows(header, style)))
    }

    /// Reads the comments up to the first row.
    fn text_fields(&mut self) -> Result<Fields> {
        let mut fields = serde_json::Map::new();
        loop {
            let Some(line) = self.lines.next()? else { refuse!("{CUT_SHORT}") };
            let line = fields::utf8(line)?;
            match line.strip_prefix("# ").and_then(|line| line.split_once(':')) {
                Some((key, value)) if !key.ends_with("complete") && !key.ends_with("partial") => {
                    if fields.insert(key.into(), fields::text_value(key, value.trim())?).is_some() {
                        refuse!("the header gives {} twice", shown(key));
                    }
                }
                None if line.is_empty() && !fields.contains_key("max_size") => {}
                _ => break,
            }
        }
        self.lines.held = true;
        serde_json::from_value(fields.into()).map_err(fields::damaged)
    }

    /// Fills `ones` and `twos`, or returns the footer.
    fn read_row(&mut self) -> Result<Option<Footer>> {
        let Some(body) = &mut self.body else { refuse!("no answer has been started") };
        let (ones, twos) = (&mut self.ones, &mut self.twos);
        ones.clear();
        twos.clear();
        let footer = loop {
            break match (self.lines.next()?, body.style) {
                (None, _) => refuse!("{CUT_SHORT}"),
                (Some([]), style) if style != Style::Text || body.vertices > 0 => continue,
                (Some(line), Style::Json) => json_row(line, &body.index, ones, twos)?,
                (Some(line), _) if line.starts_with(TEXT_MARK) => refuse!("{CUT_SHORT}"),
                (Some(line @ [b'#', ..]), _) => Some(text_footer(line)?),
                (Some(line), Style::Sparse) => sparse_row(line, &body.index, ones, twos).map(|()| None)?,
                (Some(line), _) => text_row(line, body.vertices, ones, twos).map(|()| None)?,
            };
        };
        let Some(footer) = footer else {
            body.tally.add(ones.len(), twos.len(), 1);
            return Ok(None);
        };
        let (rows, sets) = (body.tally.rows(), body.tally.sets(body.window));
        self.body = None;
        if (rows, &sets) != (footer.rows, &footer.sets) {
            let stated = format!("{} rows and {} sets", footer.rows, footer.sets);
            refuse!("the totals say {stated}, but the file holds {rows} and {sets}: it has been changed");
        }
        Ok(Some(footer))
    }
}
