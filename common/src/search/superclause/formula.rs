//! The superclauses of a graph: one for each pair of non-adjacent vertices.

use std::ops::Range;

use crate::query::Condition;
use crate::search::matrix::Matrix;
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
        let (mut room, matrix) = (MAX_PATHS, Matrix::new(graph));
        for s in graph.vertices() {
            let (terms, kind) = match condition {
                Condition::SomePath => {
                    (chordless_paths(graph, &matrix, s, max_size, &mut room), "chordless paths")
                }
                Condition::SomeGeodesic => (geodesics(graph, &matrix, s, max_size, &mut room), "geodesics"),
                Condition::EveryGeodesic => (Some(intervals(graph, &matrix, s)), "geodesics"),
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

/// The geodesics to a vertex go through those to its neighbours in the layer before.
fn geodesics(graph: &Graph, matrix: &Matrix, s: Vertex, max_size: usize, room: &mut usize) -> Option<Terms> {
    let (mut terms, empty) = (vec![Vec::new(); graph.vertex_count()], bits::empty(graph.vertex_count()));
    graph.neighbours(s).iter().for_each(|&t| terms[t as usize].clone_from(&empty));
    for [before, layer] in matrix.layers(s).array_windows().take(max_size.saturating_sub(1)).skip(1) {
        for t in bits::iter(layer) {
            let mut own = Vec::new();
            for u in bits::both(matrix.closed(t), before) {
                let (start, through) = (own.len(), &terms[u as usize]);
                // Those to an earlier vertex were counted from there.
                *room = room.checked_sub(if t > s { through.len() / empty.len() } else { 0 })?;
                own.extend_from_slice(through);
                own[start..].chunks_exact_mut(empty.len()).for_each(|term| bits::insert(term, u));
            }
            terms[t as usize] = own;
        }
    }
    Some(terms)
}

/// An implication is a superclause with one term: every vertex between s and t.
fn intervals(graph: &Graph, matrix: &Matrix, s: Vertex) -> Terms {
    let mut terms = vec![Vec::new(); graph.vertex_count()];
    for ([before, layer], distance) in matrix.layers(s).array_windows().zip(1..).skip(1) {
        for t in bits::iter(layer) {
            let mut between: Vec<_> = matrix.closed(t).iter().zip(before).map(|(a, b)| a & b).collect();
            if distance > 2 {
                bits::both(matrix.closed(t), before)
                    .for_each(|u| bits::add_all(&mut between, &terms[u as usize]));
            }
            terms[t as usize] = between;
        }
    }
    terms
}

/// A path is extended by a neighbour of its end that no earlier vertex touches.
fn chordless_paths(
    graph: &Graph,
    matrix: &Matrix,
    s: Vertex,
    max_size: usize,
    room: &mut usize,
) -> Option<Terms> {
    let (mut terms, mut inner) = (vec![Vec::new(); graph.vertex_count()], bits::empty(graph.vertex_count()));
    // Each vertex of the path, with all that it or an earlier one touches, and the extensions that are left to try.
    let mut path = vec![(s, matrix.closed(s).to_vec(), graph.neighbours(s).to_vec().into_iter())];
    while let (size, Some((end, touched, untried))) = (path.len() + 1, path.last_mut()) {
        let Some(t) = untried.next().filter(|_| size <= max_size) else {
            bits::remove(&mut inner, *end);
            path.pop();
            continue;
        };
        if size > 2 && t > s {
            *room = room.checked_sub(1)?;
            terms[t as usize].extend_from_slice(&inner);
        }
        if size < max_size {
            let words = matrix.closed(t).iter().zip(&*touched);
            let onward: Vec<_> = bits::elements(words.clone().map(|(own, touched)| own & !touched)).collect();
            let touched = words.map(|(own, touched)| own | touched).collect();
            bits::insert(&mut inner, t);
            path.push((t, touched, onward.into_iter()));
        }
    }
    Some(terms)
}
