//! The best sets. Scores travel as decimal strings, which keeps them exact.

use std::path::PathBuf;

use pyo3::prelude::*;
use wildsets::formats::{self, Options};
use wildsets::{Objective, Score, Vertex};

use crate::answers::answer;
use crate::errors::{invalid, unreadable};
use crate::plan::Plan;
use crate::settings::Settings;
use crate::worker;

type Edges = Vec<(Vertex, Vertex, String)>;
/// The sets with their scores, whether they are optimal, and the bound.
type Ranked = (Vec<(String, Vec<Vertex>)>, bool, Option<String>);

/// The scores under these attributes, in the first graph of a file.
#[pyfunction]
pub(crate) fn read_scores(
    py: Python<'_>,
    path: PathBuf,
    of_vertices: Option<String>,
    of_edges: Option<String>,
) -> PyResult<(Vec<String>, Edges)> {
    let mut options = Options::default();
    (options.score_attribute, options.edge_score_attribute) = (of_vertices, of_edges);
    let first = move || formats::open(path, &options)?.next().transpose();
    let loaded = worker::run(py, move |_| first().map_err(unreadable))?;
    let (vertices, edges) = loaded.map(|loaded| (loaded.scores, loaded.edge_scores)).unwrap_or_default();
    let edges = edges.into_iter().flatten().map(|(u, v, score)| (u, v, score.to_string()));
    Ok((vertices.iter().flatten().map(Score::to_string).collect(), edges.collect()))
}

#[pyfunction(name = "best")]
pub(crate) fn find(
    py: Python<'_>,
    plan: &Plan,
    settings: Settings,
    vertices: Option<Vec<String>>,
    edges: Option<Edges>,
    top: usize,
    minimize: bool,
) -> PyResult<Ranked> {
    let score = |text: &String| text.parse::<Score>().map_err(invalid);
    let edge = |(u, v, text): &(Vertex, Vertex, String)| score(text).map(|score| (*u, *v, score));
    let (plan, mut objective) = (plan.0.clone(), Objective::default());
    objective.vertices = vertices.map(|scores| scores.iter().map(score).collect()).transpose()?;
    objective.edges = edges.map(|scores| scores.iter().map(edge).collect()).transpose()?;
    (objective.top, objective.minimize) = (top, minimize);
    let best = answer(py, settings, move |runner| runner.best(&plan, &objective))?;
    let sets = best.sets.into_iter().map(|(score, set)| (score.to_string(), set)).collect();
    Ok((sets, best.optimal, best.bound.map(|bound| bound.to_string())))
}
