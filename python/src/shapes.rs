//! Counts by shape and by orbit.

use std::path::PathBuf;

use pyo3::prelude::*;
use wildsets::{BigUint, Shape, Vertex};

use crate::answers::answer;
use crate::plan::Plan;
use crate::settings::Settings;

/// A shape's graph6, vertices, edges, graphlet number and name, and its count.
type Counted = (String, usize, Vec<(Vertex, Vertex)>, Option<usize>, Option<String>, BigUint);

#[pyfunction]
pub(crate) fn by_shape(
    py: Python<'_>,
    plan: &Plan,
    settings: Settings,
    checkpoint: Option<PathBuf>,
) -> PyResult<Vec<Counted>> {
    let plan = plan.0.clone();
    let counts = answer(py, settings, move |runner| match checkpoint {
        Some(checkpoint) => runner.count_by_shape_with_checkpoint(&plan, checkpoint),
        None => runner.count_by_shape(&plan),
    })?;
    let counted = |(shape, count): (Shape, BigUint)| {
        (shape.graph6(), shape.vertex_count(), shape.edges().collect(), shape.graphlet(), shape.name(), count)
    };
    Ok(counts.into_iter().map(counted).collect())
}

#[pyfunction]
pub(crate) fn by_orbit(
    py: Python<'_>,
    plan: &Plan,
    settings: Settings,
    checkpoint: Option<PathBuf>,
) -> PyResult<Vec<Vec<u128>>> {
    let (plan, vertices) = (plan.0.clone(), plan.0.graph().vertices());
    let orbits = answer(py, settings, move |runner| match checkpoint {
        Some(checkpoint) => runner.count_by_orbit_with_checkpoint(&plan, checkpoint),
        None => runner.count_by_orbit(&plan),
    })?;
    Ok(vertices.map(|v| orbits.of(v).to_vec()).collect())
}
