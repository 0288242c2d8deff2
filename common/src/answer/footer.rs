//! The last line of a saved answer.

use std::io::{self, Write};

use super::{Part, Style};
use crate::rows::Tally;
use crate::{BigUint, Window};

/// The totals of the rows before it. An answer without one was cut short.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Footer {
    /// Whether the rows are the whole answer.
    pub complete: bool,
    /// The number of rows.
    pub rows: u64,
    /// The number of their sets in the window.
    pub sets: BigUint,
    /// The part of a job that the rows are. `complete` then speaks of that part.
    pub part: Option<Part>,
}

impl Footer {
    /// The footer of the rows in `tally`.
    pub fn new(tally: &Tally, window: Window, complete: bool) -> Self {
        Self { complete, rows: tally.rows(), sets: tally.sets(window), part: None }
    }

    /// Writes the line. CSV has it only if the rows are partial.
    pub fn write(&self, style: Style, out: &mut impl Write) -> io::Result<()> {
        let Self { complete, rows, sets, part } = self;
        if style == Style::Json {
            let part = part.map(|part| format!(r#","part":"{part}""#)).unwrap_or_default();
            return writeln!(out, r#"{{"complete":{complete},"rows":{rows},"sets":"{sets}"{part}}}"#);
        }
        if style == Style::Csv && *complete {
            return Ok(());
        }
        let part = part.map(|part| format!("part {part} ")).unwrap_or_default();
        writeln!(out, "# {part}{}: {rows} rows, {sets} sets", if *complete { "complete" } else { "partial" })
    }
}
