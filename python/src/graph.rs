//! Graphs, from edges or from a file, and the questions about one set.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use wildsets_common::Vertex;
use wildsets_common::formats::{self, Loaded};
use wildsets_common::membership::{self, Fault};

use crate::errors::{invalid, reworded, unreadable};
use crate::stream::exclusive;
use crate::worker::{self, Worker};

/// A graph on the positions 0, 1, and so on.
#[pyclass(frozen, module = "wildsets._core")]
pub(crate) struct Graph(pub(crate) Arc<wildsets_common::Graph>);

#[pymethods]
impl Graph {
    #[new]
    fn new(py: Python<'_>, vertices: usize, edges: Vec<(Vertex, Vertex)>) -> PyResult<Self> {
        let graph = py.detach(|| wildsets_common::Graph::numbered(vertices, &edges));
        Ok(Self(Arc::new(graph.map_err(invalid)?)))
    }

    /// The same graph with a name for each vertex.
    fn named(&self, names: Vec<String>) -> PyResult<Self> {
        let graph = wildsets::Graph::new(names.iter().collect(), &self.edges());
        Ok(Self(Arc::new(graph.map_err(invalid)?)))
    }

    fn names(&self) -> Vec<&str> {
        self.0.names().iter().collect()
    }

    fn edges(&self) -> Vec<(Vertex, Vertex)> {
        self.0.edges().collect()
    }

    fn hull(&self, py: Python<'_>, members: Vec<Vertex>) -> PyResult<Vec<Vertex>> {
        let graph = self.0.clone();
        let apart = "no convex set holds these vertices, since they lie in different components";
        worker::run(py, move |_| membership::hull(&graph, &members).map_err(|_| PyValueError::new_err(apart)))
    }

    /// How many of connected, metric and convex the set is, and the vertices that show it is no more.
    fn check(&self, py: Python<'_>, members: Vec<Vertex>) -> PyResult<(u8, Vec<Vertex>)> {
        let graph = self.0.clone();
        Ok(match worker::run(py, move |_| Ok(membership::check(&graph, &members)))? {
            Some(Fault::Apart(pair)) => (0, pair.into()),
            Some(Fault::Detour { geodesic, .. }) => (1, geodesic),
            Some(Fault::Leak(geodesic)) => (2, geodesic),
            None => (3, Vec::new()),
        })
    }
}

/// The graphs of a file, each with its warning.
#[pyclass(frozen, module = "wildsets._core")]
pub(crate) struct Reader(Mutex<Worker<Loaded>>);

/// The keywords of `wildsets.read`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Keywords {
    format: Option<String>,
    encoding: Option<String>,
    header: Option<bool>,
    columns: Option<[String; 2]>,
    delimiter: Option<char>,
    tie_column: Option<String>,
    every_row: bool,
    sheet: Option<String>,
}

#[pymethods]
impl Reader {
    #[new]
    fn new(path: PathBuf, keywords: Keywords) -> PyResult<Self> {
        let mut options = formats::Options::default();
        options.format = keywords.format.map(|name| name.parse()).transpose().map_err(invalid)?;
        (options.encoding, options.header) = (keywords.encoding, keywords.header);
        (options.columns, options.delimiter) = (keywords.columns, keywords.delimiter);
        (options.tie_column, options.every_row) = (keywords.tie_column, keywords.every_row);
        options.sheet = keywords.sheet;
        let worker = Worker::start(move |caller| {
            let is_gone = caller.watcher();
            for loaded in formats::open(path, &options).map_err(unreadable)? {
                if is_gone() || caller.send(loaded.map_err(unreadable)?).is_break() {
                    break;
                }
            }
            Ok(())
        });
        Ok(Self(Mutex::new(worker?)))
    }

    fn __iter__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __next__(&self, py: Python<'_>) -> PyResult<Option<(Graph, Option<String>)>> {
        let loaded = exclusive(&self.0)?.next(py)?;
        Ok(loaded.map(|loaded| (Graph(Arc::new(loaded.graph)), loaded.warning.map(reworded))))
    }
}
