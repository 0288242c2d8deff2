//! The superclauses of a graph: one for each pair of non-adjacent vertices.

use std::ops::Range;

use crate::graph::Geodesics;
use crate::query::Condition;
use crate::search::{PlanError, bits};
use crate::{Graph, Vertex};

/// The most paths that are listed. At the most vertices, their terms take 128 MB.
pub(in crate::search) const MAX_PATHS: usize = 1_000_000;

/// Not s, or not t, or all the vertices of one term.
#[derive(Debug)]
pub(super) struct Superclause {
    pub s: Vertex,
    pub t: Vertex,
    terms: Range<usize>,
}

/// A conjunction of superclauses, in the order of their pairs.
#[derive(Debug)]
pub(in crate::search) struct Formula {
    pub(super) clauses: Vec<Superclause>,
    words: usize,
    terms: Vec<u64>,
}

impl Formula {
    /// Its models of up to `max_size` vertices are the sets that meet `condition`. Longer paths are left out.
    pub fn new(graph: &Graph, condition: Condition, max_size: usize) -> Result<Self, PlanError> {
        let words = graph.vertex_count().div_ceil(64);
        let mut formula = Self { clauses: Vec::new(), words, terms: Vec::new() };
        let mut room = MAX_PATHS;
        let close = |v| bits::collect(graph.vertex_count(), graph.neighbours(v).iter().copied().chain([v]));
        let closed: Vec<_> = graph.vertices().map(close).collect();
        for s in graph.vertices() {
            let (terms, kind) = match condition {
                Condition::SomePath => {
                    (chordless_paths(graph, &closed, s, max_size, &mut room), "chordless paths")
                }
                Condition::SomeGeodesic => (geodesics(graph, s, max_size, &mut room), "geodesics"),
                Condition::EveryGeodesic => (Some(intervals(graph, s)), "geodesics"),
            };
            let terms = terms.ok_or(PlanError::TooManyPaths { kind })?;
            for t in (s + 1..graph.vertices().end).filter(|&t| !graph.adjacent(s, t)) {
                let start = formula.terms.len();
                formula.terms.extend(&terms[t as usize]);
                formula.clauses.push(Superclause { s, t, terms: start..formula.terms.len() });
            }
        }
        Ok(formula)
    }

    /// The work to charge for a step, which may look at every superclause and every term.
    pub(super) fn step_work(&self) -> u64 {
        16 + (self.clauses.len() + self.terms.len()) as u64 / 64
    }

    /// The bytes that it holds.
    pub fn memory(&self) -> usize {
        size_of_val(&self.clauses[..]) + size_of_val(&self.terms[..])
    }

    /// The most bytes that making one takes. The terms of one s exist twice while they are added.
    pub fn most_memory(vertices: usize) -> usize {
        let term = size_of::<u64>() * vertices.div_ceil(64);
        size_of::<Superclause>() * vertices.pow(2) / 2 + 2 * MAX_PATHS * term
    }

    pub(super) fn terms(&self, clause: &Superclause) -> impl Iterator<Item = &[u64]> {
        self.terms[clause.terms.clone()].chunks_exact(self.words)
    }
}

/// For one s and each later t, the words of all terms in turn.
type Terms = Vec<Vec<u64>>;

fn inner(graph: &Graph, path: &[Vertex]) -> Vec<u64> {
    bits::collect(graph.vertex_count(), path[1..path.len() - 1].iter().copied())
}

fn geodesics(graph: &Graph, s: Vertex, max_size: usize, room: &mut usize) -> Option<Terms> {
    let (geodesics, mut terms) = (Geodesics::to(graph, s), vec![Vec::new(); graph.vertex_count()]);
    let wanted = |t| t > s && geodesics.distance(t).is_some_and(|d| (2..max_size).contains(&(d as usize)));
    *room = room.checked_sub(geodesics.count(wanted).try_into().ok()?)?;
    for t in graph.vertices().filter(|&t| wanted(t)) {
        terms[t as usize] = geodesics.paths(t).flat_map(|path| inner(graph, &path)).collect();
    }
    Some(terms)
}

/// An implication is a superclause with one term: every vertex between s and t.
fn intervals(graph: &Graph, s: Vertex) -> Terms {
    let (geodesics, mut terms) = (Geodesics::to(graph, s), vec![Vec::new(); graph.vertex_count()]);
    for &t in geodesics.sources() {
        let mut between = bits::empty(graph.vertex_count());
        for &u in geodesics.steps(t).iter().filter(|&&u| u != s) {
            between.iter_mut().zip(&terms[u as usize]).for_each(|(word, more)| *word |= more);
            bits::insert(&mut between, u);
        }
        terms[t as usize] = between;
    }
    terms
}

/// `closed` has each vertex with its neighbours. A path is extended by a neighbour of its end that is in no such set
/// of an earlier vertex.
fn chordless_paths(
    graph: &Graph,
    closed: &[Vec<u64>],
    s: Vertex,
    max_size: usize,
    room: &mut usize,
) -> Option<Terms> {
    let mut terms = vec![Vec::new(); graph.vertex_count()];
    // For each vertex of the path: the vertices that it or an earlier one touches, and the extensions left to try.
    let (mut path, mut levels) =
        (vec![s], vec![(closed[s as usize].clone(), graph.neighbours(s).to_vec().into_iter())]);
    while let Some((touched, untried)) = levels.last_mut() {
        let Some(t) = untried.next().filter(|_| path.len() < max_size) else {
            path.pop();
            levels.pop();
            continue;
        };
        path.push(t);
        if path.len() > 2 && t > s {
            *room = room.checked_sub(1)?;
            terms[t as usize].extend(inner(graph, &path));
        }
        if path.len() == max_size {
            path.pop();
            continue;
        }
        let words = closed[t as usize].iter().zip(&*touched);
        let onward: Vec<_> = bits::elements(words.clone().map(|(own, touched)| own & !touched)).collect();
        let touched = words.map(|(own, touched)| own | touched).collect();
        levels.push((touched, onward.into_iter()));
    }
    Some(terms)
}
