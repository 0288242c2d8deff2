//! What the reader of files makes of a pandas table, so that both choose the same columns.

use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use wildsets_common::formats::{self, Options};

use crate::graph::Graph;

/// The graph; for a table of edges, the columns of its ends and of its ties, from 0; and what was inferred.
type Table = (Graph, Option<[usize; 2]>, Option<usize>, Vec<String>);

#[pyfunction]
pub(crate) fn read_table(py: Python<'_>, csv: &str) -> PyResult<Table> {
    let mut options = Options::default();
    (options.header, options.delimiter) = (Some(true), Some(','));
    let loaded = py.detach(|| formats::read(csv.as_bytes(), "the table", &options)?.next().transpose());
    let loaded = loaded.map_err(|error| PyValueError::new_err(error.to_string()))?;
    let loaded = loaded.ok_or_else(|| PyValueError::new_err("the table holds no graph"))?;
    let columns = loaded.reading.columns.as_ref();
    let ends = columns.map(|columns| columns.ends.each_ref().map(|column| column.number - 1));
    let tie = columns.and_then(|columns| Some(columns.tie.as_ref()?.number - 1));
    Ok((Graph(Arc::new(loaded.graph)), ends, tie, loaded.reading.inferred))
}

/// Whether each of these cells of such a column of ties marks an edge.
#[pyfunction]
pub(crate) fn are_ties(cells: Vec<String>) -> Vec<bool> {
    cells.iter().map(|cell| formats::reading::is_tie(cell)).collect()
}
