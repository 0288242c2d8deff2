//! A query on a graph.

use std::sync::Arc;

use pyo3::prelude::*;
use wildsets_common::query::Weights;
use wildsets_common::{Query, Vertex, search};

use crate::errors::invalid;
use crate::graph::Graph;
use crate::worker;

/// A graph and a query, checked.
#[pyclass(frozen, module = "wildsets._core")]
pub(crate) struct Plan(pub(crate) Arc<search::Plan>);

#[pymethods]
impl Plan {
    #[new]
    fn new(
        graph: &Bound<'_, Graph>,
        family: &str,
        sizes: (usize, Option<usize>),
        fixed: (Vec<Vertex>, Vec<Vertex>),
        weights: Option<(Vec<u128>, u128)>,
        engine: &str,
        for_best: bool,
    ) -> PyResult<Self> {
        let mut query = Query::new(family.parse().map_err(invalid)?);
        (query.min_size, query.max_size) = sizes;
        (query.include, query.exclude) = fixed;
        query.weights = weights.map(|(of, max)| Weights { of, max });
        query.engine = engine.parse().map_err(invalid)?;
        let (py, graph) = (graph.py(), graph.get().0.clone());
        let plan = if for_best { search::Plan::for_best } else { search::Plan::new };
        // The superclause engine lists its paths here, which can take seconds.
        worker::run(py, move |_| plan(graph, query).map_err(invalid)).map(Self)
    }

    /// The least and the greatest size.
    #[getter]
    fn window(&self) -> (usize, usize) {
        (self.0.window().min, self.0.window().max)
    }
}
