//! How a file was read, for `wildsets info` and for the tables of the Python package.

use std::fmt;

use super::error::shown;

/// How a file was saved.
#[derive(Debug, Clone)]
pub struct Storage {
    pub compression: Option<&'static str>,
    /// The name of the sheet, if the file is a workbook.
    pub sheet: Option<String>,
    pub encoding: &'static str,
}

/// What was made of the content, for one graph.
#[derive(Debug, Clone)]
pub struct Reading {
    /// Only a table of edges has them.
    pub columns: Option<Columns>,
    pub dropped: Vec<String>,
    pub inferred: Vec<String>,
}

/// The columns of a table that gave its edges.
#[derive(Debug, Clone)]
pub struct Columns {
    /// One column twice, if its cells name whole edges.
    pub ends: [Column; 2],
    /// The one whose zeros are no edges.
    pub tie: Option<Column>,
}

/// A column of a table.
#[derive(Debug, Clone)]
pub struct Column {
    /// From 1, as `--columns` takes it.
    pub number: usize,
    pub heading: Option<String>,
}

impl fmt::Display for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.heading {
            Some(heading) => f.write_str(&shown(heading)),
            None => write!(f, "{}", self.number),
        }
    }
}

/// Whether a cell of the column [`Columns::tie`] marks an edge.
pub fn is_tie(cell: &str) -> bool {
    super::plain::ties::value(cell.trim()).is_some_and(|value| value != 0.0)
}
