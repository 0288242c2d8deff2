//! Counts by shape and by orbit.

use pyo3::prelude::*;
use wildsets::{BigUint, Shape, Vertex};

use crate::answers::answer;
use crate::plan::Plan;
use crate::settings::Settings;

/// A shape's graph6, vertices, edges, graphlet number and name, and its count.
type Counted = (String, usize, Vec<(Vertex, Vertex)>, Option<usize>, Option<String>, BigUint);

#[pyfunction]
pub(crate) fn by_shape(py: Python<'_>, plan: &Plan, settings: Settings) -> PyResult<Vec<Counted>> {
    let plan = plan.0.clone();
    let counted = |(shape, count): (Shape, BigUint)| {
        (shape.graph6(), shape.vertex_count(), shape.edges().collect(), shape.graphlet(), shape.name(), count)
    };
    answer(py, settings, move |runner| Ok(runner.count_by_shape(&plan)?.into_iter().map(counted).collect()))
}

#[pyfunction]
pub(crate) fn by_orbit(py: Python<'_>, plan: &Plan, settings: Settings) -> PyResult<Vec<Vec<u128>>> {
    let plan = plan.0.clone();
    answer(py, settings, move |runner| {
        let orbits = runner.count_by_orbit(&plan)?;
        Ok(plan.graph().vertices().map(|v| orbits.of(v).to_vec()).collect())
    })
}
