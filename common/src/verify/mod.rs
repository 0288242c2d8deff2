//! Checks rows against their graph and query, with no code of the search.
//!
//! It proves that every set of every row is asked for (`members`), and that no two rows share a set (`disjoint`).
//! It does not prove that no member is missing. A row may stand for billions of sets, so neither check lists them.
//! Each flaw comes with one set that shows it. All rows are kept in memory.

mod disjoint;
mod members;
mod steps;
#[cfg(test)]
mod tests;

use self::disjoint::Table;
use self::members::Checker;
use crate::query::QueryError;
use crate::rows::Row;
use crate::{Graph, Query, Vertex, Window};

/// What is wrong with an answer. Each flaw comes with a set that shows it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flaw {
    /// The row has no set in the window.
    Empty,
    /// This set of the row is not in the family.
    Outsider(Vec<Vertex>),
    /// This set of the row lacks an included vertex, holds an excluded one, or is too heavy.
    Unwanted(Vec<Vertex>),
}

/// Two rows that share a set.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overlap {
    /// The rows, counted from 0 in the order added.
    pub rows: [usize; 2],
    /// The set.
    pub set: Vec<Vertex>,
}

/// Checks that rows hold only members, and are disjoint. Their count is then a proven lower bound.
///
/// ```
/// use wildsets_common::rows::Row;
/// use wildsets_common::verify::{Flaw, Verifier};
/// use wildsets_common::{Graph, Query};
///
/// let (path, query) = (Graph::numbered(3, &[(0, 1), (1, 2)])?, Query::default());
/// let mut verifier = Verifier::new(&path, &query)?;
/// assert_eq!(verifier.add(Row { ones: &[1], twos: &[0, 2] }), Ok(()));
/// assert_eq!(verifier.add(Row { ones: &[0], twos: &[2] }), Err(Flaw::Outsider(vec![0, 2])));
/// assert_eq!(verifier.overlap(), None);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Verifier<'a> {
    query: &'a Query,
    window: Window,
    checker: Checker<'a>,
    table: Table,
}

impl<'a> Verifier<'a> {
    /// A verifier of an answer to `query` on `graph`.
    pub fn new(graph: &'a Graph, query: &'a Query) -> Result<Self, QueryError> {
        query.validate(graph)?;
        let (window, checker) = (query.window(graph), Checker::new(graph, query.family));
        Ok(Self { query, window, checker, table: Table::new(graph.vertex_count()) })
    }

    /// Checks the sets of one row, whose vertices are those of the graph, and keeps the row if they pass.
    pub fn add(&mut self, row: Row<'_>) -> Result<(), Flaw> {
        let room = self.window.room(row.ones.len(), row.twos.len());
        if room.is_empty() {
            return Err(Flaw::Empty);
        }
        let sets = Sets { row, least: room.start, most: room.end - 1 };
        if let Some(set) = self.unwanted(sets) {
            return Err(Flaw::Unwanted(set));
        }
        if let Some(set) = self.checker.outsider(sets) {
            return Err(Flaw::Outsider(set));
        }
        self.table.push(row);
        Ok(())
    }

    /// Two of the rows that share a set in the window, if any do.
    pub fn overlap(&self) -> Option<Overlap> {
        self.table.overlap(self.window)
    }

    fn unwanted(&self, sets: Sets<'_>) -> Option<Vec<Vertex>> {
        let Query { include, exclude, weights, .. } = self.query;
        let heaviest = weights.as_ref().and_then(|weights| {
            let mut twos = sets.row.twos.to_vec();
            twos.sort_unstable_by_key(|&v| std::cmp::Reverse(weights.of[v as usize]));
            sets.example(&twos[..sets.most], &[]).filter(|set| weights.slack(set.iter().copied()).is_none())
        });
        heaviest
            .or_else(|| include.iter().find_map(|&v| sets.example(&[], &[v])))
            .or_else(|| exclude.iter().find_map(|&v| sets.example(&[v], &[])))
    }
}

/// The sets of a row that take from `least` to `most` of its twos. There is at least one.
#[derive(Debug, Clone, Copy)]
struct Sets<'a> {
    row: Row<'a>,
    least: usize,
    most: usize,
}

fn holds(list: &[Vertex], v: Vertex) -> bool {
    list.binary_search(&v).is_ok()
}

impl Sets<'_> {
    /// One of the sets that holds all of `with` and none of `without`, which is in order.
    fn example(self, with: &[Vertex], without: &[Vertex]) -> Option<Vec<Vertex>> {
        let Row { ones, twos } = self.row;
        if without.iter().any(|&v| holds(ones, v)) || with.iter().any(|&v| !holds(ones, v) && !holds(twos, v))
        {
            return None;
        }
        let mut taken: Vec<_> = with.iter().copied().filter(|&v| holds(twos, v)).collect();
        taken.sort_unstable();
        let spare = twos.iter().filter(|&&v| !holds(&taken, v) && !holds(without, v));
        let mut set: Vec<_> = spare.take(self.least.saturating_sub(taken.len())).copied().collect();
        set.append(&mut taken);
        (self.least..=self.most).contains(&set.len()).then(|| {
            set.extend(ones);
            set.sort_unstable();
            set
        })
    }
}
