//! Scores that a graph's own file holds, in an attribute or a column that the caller names.

use super::error::{Fault, Result, refuse, shown};
use super::{Options, plain};
use crate::graph::Names;
use crate::objective::Score;
use crate::{Graph, Vertex};

/// The values that a reader has come to. An empty one counts as none.
#[derive(Debug, Default)]
pub(super) struct Attributes {
    vertices: Vec<(Vertex, Score)>,
    /// Each with the position of its edge among the builder's.
    edges: Vec<(usize, Score)>,
}

fn parse(value: Option<&str>) -> Result<Option<Score>> {
    value.map(str::trim).filter(|value| !value.is_empty()).map(plain::scores::score).transpose()
}

fn missing(what: &str, name: &str, formats: &str) -> Fault {
    Fault::new(format_args!(
        "no {what} has the attribute {}: attributes are read only from {formats}",
        shown(name)
    ))
}

impl Attributes {
    pub(super) fn vertex(&mut self, v: Vertex, value: Option<&str>) -> Result<()> {
        parse(value).map(|score| self.vertices.extend(score.map(|score| (v, score))))
    }

    pub(super) fn edge(&mut self, position: usize, value: Option<&str>) -> Result<()> {
        parse(value).map(|score| self.edges.extend(score.map(|score| (position, score))))
    }

    /// Moves each vertex to its new place.
    pub(super) fn renumber(&mut self, places: &[Vertex]) {
        self.vertices.iter_mut().for_each(|(v, _)| *v = places[*v as usize]);
    }

    /// The score of every vertex, if `options` ask for them.
    pub(super) fn of_vertices(&self, names: &Names, options: &Options) -> Result<Option<Vec<Score>>> {
        let Some(name) = &options.score_attribute else { return Ok(None) };
        if self.vertices.is_empty() && !names.is_empty() {
            return Err(missing("vertex", name, "GraphML, GEXF, GML, DOT or node-link JSON"));
        }
        let mut found = vec![None; names.len()];
        for &(v, score) in &self.vertices {
            if let Some(other) = found[v as usize].replace(score).filter(|&other| other != score) {
                refuse!("vertex {} has two scores, {other} and {score}", shown(&names[v]));
            }
        }
        let lacks = |v| Fault::new(format_args!("vertex {} lacks the attribute {}", shown(v), shown(name)));
        found
            .into_iter()
            .zip(names.iter())
            .map(|(score, v)| score.ok_or_else(|| lacks(v)).map(Some))
            .collect()
    }

    /// The scores of the edges, if `options` ask for them. `ends` are the builder's edges. One that is listed again, as
    /// from its other end, must not change its score.
    pub(super) fn of_edges(
        &self,
        graph: &Graph,
        ends: &[(Vertex, Vertex)],
        options: &Options,
    ) -> Result<Option<Vec<(Vertex, Vertex, Score)>>> {
        let Some(name) = &options.edge_score_attribute else { return Ok(None) };
        if self.edges.is_empty() && graph.edge_count() > 0 {
            return Err(missing("edge", name, "a table of edges, GraphML, GEXF, GML, DOT or node-link JSON"));
        }
        let listed = self.edges.iter().map(|&(position, score)| (ends[position], score));
        let mut edges: Vec<_> = listed.map(|((u, v), score)| (u.min(v), u.max(v), score)).collect();
        edges.retain(|(u, v, _)| u != v);
        edges.sort_by_key(|&(u, v, _)| (u, v));
        edges.dedup();
        let mut repeats = edges.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1));
        if let Some(&[(u, v, first), (.., second), ..]) = repeats.find(|scores| scores.len() > 1) {
            let [u, v] = [u, v].map(|end| shown(&graph.names()[end]));
            refuse!("the edge between {u} and {v} has two scores, {first} and {second}");
        }
        Ok(Some(edges))
    }
}
