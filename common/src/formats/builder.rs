//! Collects the edges of any format, and keeps account of what a simple graph cannot hold.

use super::attributes::Attributes;
use super::error::{Fault, Result};
use super::reading::{Columns, Reading};
use super::{Loaded, Options, limits};
use crate::graph::Names;
use crate::{Graph, Vertex};

#[derive(Debug, Default)]
pub(super) struct Builder {
    edges: Vec<(Vertex, Vertex)>,
    /// Whether the file gives its edges a direction.
    pub(super) directed: bool,
    /// Whether it gives them weights other than 1.
    pub(super) weighted: bool,
    /// Whether an edge may be listed from both its ends without being a repeat.
    pub(super) mirrored: bool,
    /// Whether an edge that is not listed from both its ends has a direction.
    pub(super) is_matrix: bool,
    /// Only a table of edges has them.
    pub(super) columns: Option<Columns>,
    pub(super) attributes: Attributes,
    dropped: Vec<String>,
    notes: Vec<String>,
}

/// A graph as its file gave it.
#[derive(Debug)]
pub(super) struct Draft {
    pub(super) names: Names,
    pub(super) builder: Builder,
}

impl Builder {
    /// For a format that may list an edge from both its ends.
    pub(super) fn mirrored() -> Self {
        Self { mirrored: true, ..Self::default() }
    }

    /// For a matrix, which is directed unless it is symmetric.
    pub(super) fn matrix() -> Self {
        Self { is_matrix: true, ..Self::mirrored() }
    }

    pub(super) fn edge_count(&self) -> usize {
        self.edges.len()
    }

    pub(super) fn edges(&self) -> &[(Vertex, Vertex)] {
        &self.edges
    }

    #[inline]
    pub(super) fn edge(&mut self, u: Vertex, v: Vertex) -> Result<()> {
        limits::edges(self.edges.len() as u64 + 1)?;
        self.edges.push((u, v));
        Ok(())
    }

    /// Gives the last edge a score, if there is a value.
    pub(super) fn score_edge(&mut self, value: Option<&str>) -> Result<()> {
        self.attributes.edge(self.edges.len() - 1, value)
    }

    /// Adds `what` to the list of things dropped.
    pub(super) fn drop(&mut self, what: &str) {
        if !self.dropped.iter().any(|other| other == what) {
            self.dropped.push(what.into());
        }
    }

    /// Adds something that was assumed to the warning.
    pub(super) fn note(&mut self, note: String) {
        self.notes.push(note);
    }

    /// An edge that is listed from its first end only.
    pub(super) fn unmirrored(&self) -> Option<(Vertex, Vertex)> {
        let mut backward: Vec<_> = self.edges.iter().filter(|(u, v)| u > v).map(|&(u, v)| (v, u)).collect();
        let mut forward: Vec<_> = self.edges.iter().filter(|(u, v)| u < v).copied().collect();
        for list in [&mut forward, &mut backward] {
            list.sort_unstable();
            list.dedup();
        }
        let same = forward.iter().zip(&backward).take_while(|(a, b)| a == b).count();
        match (forward.get(same), backward.get(same)) {
            (Some(&edge), other) if other.is_none_or(|&other| edge < other) => Some(edge),
            (_, other) => other.map(|&(v, u)| (u, v)),
        }
    }

    /// Moves the first end of each edge to its new place.
    pub(super) fn renumber_sources(&mut self, places: &[Vertex]) {
        self.edges.iter_mut().for_each(|(u, _)| *u = places[*u as usize]);
    }

    /// Moves the second end of each edge up by so many places.
    pub(super) fn shift_targets(&mut self, places: Vertex) {
        self.edges.iter_mut().for_each(|(_, v)| *v += places);
    }

    /// Moves each vertex to its new place.
    pub(super) fn renumber(&mut self, places: &[Vertex]) {
        self.edges.iter_mut().for_each(|(u, v)| (*u, *v) = (places[*u as usize], places[*v as usize]));
        self.attributes.renumber(places);
    }

    /// The graph on these names, which are distinct.
    pub(super) fn named(self, names: Names) -> Draft {
        Draft { names, builder: self }
    }

    /// The graph on `count` vertices, named by numbers from `first` on.
    pub(super) fn numbered(self, first: usize, count: usize) -> Draft {
        self.named(Names::numbered(first..first + count))
    }
}

impl Draft {
    pub(super) fn finish(self, file: &str, options: &Options) -> Result<Loaded> {
        let Builder {
            mut edges,
            mut directed,
            weighted,
            mirrored,
            is_matrix,
            columns,
            attributes,
            mut dropped,
            mut notes,
        } = self.builder;
        let graph = Graph::new(self.names, &edges).map_err(Fault::new)?;
        let scores = attributes.of_vertices(graph.names(), options)?;
        let edge_scores = attributes.of_edges(&graph, &edges, options)?;
        let weighted = weighted && edge_scores.is_none();

        let loops = edges.extract_if(.., |(u, v)| u == v).count();
        let mut repeats = edges.len() - graph.edge_count();
        if repeats > 0 && (mirrored || directed) {
            edges.sort_unstable();
            repeats = edges.windows(2).filter(|pair| pair[0] == pair[1]).count();
        }
        directed |= is_matrix && edges.len() - repeats < 2 * graph.edge_count();
        let flags = [(directed, "direction"), (weighted, "edge weights")];
        dropped.splice(..0, flags.iter().filter(|(found, _)| *found).map(|(_, what)| what.to_string()));
        for (count, what) in [(loops, "loop"), (repeats, "repeated edge")] {
            dropped.extend((count > 0).then(|| counted(count, what)));
        }
        let reading = Reading { columns, dropped: dropped.clone(), inferred: notes.clone() };
        if let Some(last) = dropped.pop() {
            let list = if dropped.is_empty() { last } else { format!("{} and {last}", dropped.join(", ")) };
            let reason = if weighted { ", since distances count edges" } else { "" };
            notes.insert(0, format!("dropped {list}{reason}"));
        }
        Ok(Loaded {
            graph,
            scores,
            edge_scores,
            reading,
            warning: (!notes.is_empty()).then(|| format!("{file}: {}", notes.join("; "))),
        })
    }
}

/// `1 loop` or `2 loops`.
pub(crate) fn counted(count: usize, what: &str) -> String {
    format!("{count} {what}{}", if count == 1 { "" } else { "s" })
}
