//! Splits lines into cells, for every format that is a plain table.
//!
//! Quoting is that of RFC 4180. The `csv` crate cannot split at runs of blanks, and takes a quote that is
//! never closed for one long cell, which would hide a damaged file.

use std::borrow::Cow;

use crate::formats::error::{Fault, Result};

/// Stands for any run of spaces and tabs.
pub(super) const BLANKS: u8 = b' ';
/// The longest name in brackets, such as `(0, 1)`.
const BRACKETED: usize = 128;

/// One line of a table, or several if a quoted cell spans them.
#[derive(Debug, Clone, Default)]
pub(super) struct Record<'a> {
    pub line: usize,
    /// Trimmed, and without the empty ones at the end.
    pub cells: Vec<Cow<'a, str>>,
    /// The number of cells with those empty ones.
    pub width: usize,
    /// Whether the first cell is quoted.
    pub quoted: bool,
    /// Whether a closing quote stands inside a cell, as when the delimiter is not the right one.
    pub stray_quote: bool,
    /// Whether the file ends here, without a line end.
    pub unended: bool,
}

impl Record<'_> {
    /// A cell, which is empty past the end.
    #[inline]
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(|cell| &**cell)
    }
}

/// The records of a text. Comments and empty records are passed over.
#[derive(Debug, Clone)]
pub(super) struct Records<'a> {
    rest: &'a str,
    line: usize,
    pub delimiter: u8,
    /// Whether a line that starts like `#name` holds a record.
    pub hashtags: bool,
}

pub(super) fn is_hashtag(text: &str) -> bool {
    text.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
}

pub(super) fn is_comment(line: &str) -> bool {
    matches!(line.as_bytes(), [b'#' | b'%', ..] | [b'/', b'/', ..])
}

/// The length of the name in brackets that `text` starts with, such as `((0, 1), 2)`.
pub(super) fn bracketed(text: &str) -> Option<usize> {
    let (open, close) = match text.bytes().next()? {
        b'(' => (b'(', b')'),
        b'[' => (b'[', b']'),
        b'{' => (b'{', b'}'),
        _ => return None,
    };
    let mut depth = 0;
    let end = text.bytes().take(BRACKETED + 1).take_while(|&byte| byte != b'\n').position(|byte| {
        depth += i32::from(byte == open) - i32::from(byte == close);
        depth == 0
    });
    end.map(|end| end + 1)
}

/// How many more brackets a text opens than it closes.
pub(in crate::formats) fn open_brackets(text: &str) -> isize {
    text.matches(['(', '[', '{']).count() as isize - text.matches([')', ']', '}']).count() as isize
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, delimiter: u8) -> Self {
        Self { rest: text, line: 0, delimiter, hashtags: false }
    }

    /// The text that has not been read.
    pub fn rest(&self) -> &'a str {
        self.rest
    }

    /// The records after the next `count`.
    pub fn after(&self, count: usize) -> Self {
        let (mut later, mut record) = (self.clone(), Record::default());
        for _ in 0..count {
            let before = later.clone();
            if later.advance(&mut record).is_err() {
                return before;
            }
        }
        later
    }

    /// Shows `visit` every record, and blames its line for a fault.
    #[inline]
    pub fn each(mut self, mut visit: impl FnMut(&Record<'a>) -> Result<()>) -> Result<()> {
        let mut record = Record::default();
        while self.advance(&mut record)? {
            visit(&record).map_err(|fault| fault.on(record.line))?;
        }
        Ok(())
    }

    /// Whether every record that can be read passes `test`.
    pub fn all(mut self, mut test: impl FnMut(&Record<'a>) -> bool) -> bool {
        let mut record = Record::default();
        while self.advance(&mut record) == Ok(true) {
            if !test(&record) {
                return false;
            }
        }
        true
    }

    /// The first records, from which the layout is told.
    pub fn sample(&self) -> Vec<Record<'a>> {
        let (mut sample, mut cells) = (Vec::new(), 0);
        self.clone().all(|record| {
            sample.push(record.clone());
            cells += record.width;
            sample.len() < 16 || sample.len() < 1000 && cells < 100_000
        });
        sample
    }

    #[inline]
    fn advance(&mut self, record: &mut Record<'a>) -> Result<bool> {
        record.cells.clear();
        while record.cells.is_empty() {
            if self.rest.is_empty() {
                return Ok(false);
            }
            self.line += 1;
            if self.split_plain(record) {
                return Ok(true);
            }
            record.cells.clear();
            self.skip_blanks();
            // A spreadsheet heads its column of row numbers with a lone `#`.
            let heads_column = self.delimiter != BLANKS
                && self.delimiter != b'\t'
                && self.rest.as_bytes().starts_with(&[b'#', self.delimiter]);
            if is_comment(self.rest) && !heads_column && !(self.hashtags && is_hashtag(self.rest)) {
                self.rest = self.rest.split_once('\n').map_or("", |(_, rest)| rest);
                continue;
            }
            (record.line, record.quoted, record.stray_quote) = (self.line, self.rest.starts_with('"'), false);
            self.split(record).map_err(|fault| fault.on(record.line))?;
            record.width = record.cells.len();
            while record.cells.pop_if(|cell| cell.is_empty()).is_some() {}
        }
        Ok(true)
    }

    /// Takes the next line if it is only words of ASCII with single delimiters between them, as most lines are.
    #[inline]
    fn split_plain(&mut self, record: &mut Record<'a>) -> bool {
        let (bytes, mut start) = (self.rest.as_bytes(), 0);
        while bytes.get(start).is_some_and(|&byte| byte.is_ascii_alphanumeric() && byte != self.delimiter) {
            let mut end = start + 1;
            while bytes.get(end).is_some_and(|&byte| byte.is_ascii_graphic() && byte != self.delimiter) {
                end += 1;
            }
            let Some(&byte) = bytes.get(end).filter(|&&byte| self.ends_cell(byte)) else { break };
            record.cells.push(self.rest[start..end].into());
            start = end + 1;
            if byte == b'\n' {
                (record.line, record.width) = (self.line, record.cells.len());
                (record.quoted, record.stray_quote, record.unended) = (false, false, false);
                self.rest = &self.rest[start..];
                return true;
            }
        }
        false
    }

    #[inline]
    fn skip_blanks(&mut self) {
        let is_blank = |byte: u8| byte == b' ' || byte == b'\t' && self.delimiter != b'\t';
        self.rest = &self.rest[self.rest.bytes().take_while(|&byte| is_blank(byte)).count()..];
    }

    #[inline]
    fn ends_cell(&self, byte: u8) -> bool {
        byte == self.delimiter || byte == b'\n' || byte == b'\t' && self.delimiter == BLANKS
    }

    #[inline]
    fn split(&mut self, record: &mut Record<'a>) -> Result<()> {
        let (spaced, late) = (self.delimiter == BLANKS, |record: &Record<'_>| record.cells.len() >= 2);
        loop {
            let line_end = |text: &str| text.find('\n').unwrap_or(text.len());
            let cell = match self.rest.as_bytes() {
                [b'"', ..] => self.quoted(record)?,
                [b'#' | b'%', next @ ..]
                    if spaced
                        && (late(record) && !self.hashtags
                            || next.first().is_none_or(u8::is_ascii_whitespace)) =>
                {
                    self.rest = &self.rest[line_end(self.rest)..];
                    "".into()
                }
                // NetworkX ends an edge with a dictionary.
                [b'{', ..] if spaced && late(record) => self.bare(line_end(self.rest)),
                [b'(' | b'[' | b'{', ..] if self.delimiter != b'\t' => {
                    self.bare(bracketed(self.rest).unwrap_or(0))
                }
                _ => self.bare(0),
            };
            if !spaced || !cell.is_empty() {
                record.cells.push(cell);
            }
            let end = self.rest.bytes().next();
            self.rest = self.rest.get(1..).unwrap_or("");
            if matches!(end, None | Some(b'\n')) {
                record.unended = end.is_none();
                return Ok(());
            }
            self.skip_blanks();
        }
    }

    /// Takes a cell that is at least `from` bytes long.
    #[inline]
    fn bare(&mut self, from: usize) -> Cow<'a, str> {
        let length = self.rest.as_bytes()[from..].iter().take_while(|&&byte| !self.ends_cell(byte)).count();
        let cell;
        (cell, self.rest) = self.rest.split_at(from + length);
        cell.trim().into()
    }

    fn quoted(&mut self, record: &mut Record<'a>) -> Result<Cow<'a, str>> {
        let unclosed = || Fault::new("a quote is not closed: the file is cut short or damaged");
        let mut end = 1;
        loop {
            end += self.rest[end..].find('"').ok_or_else(unclosed)? + 1;
            if !self.rest[end..].starts_with('"') {
                break;
            }
            end += 1;
        }
        let (inside, mut after) = (&self.rest[1..end - 1], &self.rest[end..]);
        if self.delimiter != BLANKS {
            after = after.trim_start_matches(' ');
        }
        let breaks = inside.matches('\n').count();
        if after.bytes().next().is_some_and(|byte| !self.ends_cell(byte)) {
            record.stray_quote = true;
            return if breaks == 0 { Ok(self.bare(end)) } else { Err(unclosed()) };
        }
        (self.rest, self.line) = (after, self.line + breaks);
        let inside = inside.trim();
        Ok(if inside.contains('"') { inside.replace("\"\"", "\"").into() } else { inside.into() })
    }
}

#[cfg(test)]
mod tests {
    use rand::seq::IndexedRandom;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn a_plain_line_is_split_as_any_other() {
        const PIECES: [&str; 16] =
            ["a", "1", "07", "b", "x", " ", " ", ",", ",", "\t", "\n", "\"", "#", "(", "é", ";"];
        let (mut rng, mut plain_lines) = (seeded(3), 0);
        for _ in 0..20_000 {
            let text = (0..5).map(|_| *PIECES.choose(&mut rng).unwrap()).collect::<String>() + "\n";
            let mut quick = Records::new(&text, *b" ,\tx".choose(&mut rng).unwrap());
            let (mut general, mut found, mut wanted) = (quick.clone(), Record::default(), Record::default());
            if quick.split_plain(&mut found) {
                general.split(&mut wanted).unwrap();
                assert_eq!(
                    (found.cells, quick.rest, false),
                    (wanted.cells, general.rest, wanted.unended),
                    "{text:?}"
                );
                plain_lines += 1;
            }
        }
        assert!(plain_lines > 1000);
    }
}
