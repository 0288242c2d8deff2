//! The paper's own algorithm (section 5): imposes the superclauses of a graph on 012-rows, one by one.
//!
//! Each pair s, t of non-adjacent vertices has a *superclause*: not s, or not t, or all vertices of one *term*. For
//! metric sets, a term is the inner vertices of a geodesic from s to t. On the cycle a-b-c-d, the pair a, c gives
//! `!a | !c | b | d`. The members are the sets that satisfy every superclause.
//!
//! All sets of a pending row satisfy the superclauses before its next one. Imposing that splits the row three ways:
//! s is out; s is in and t is out; both are in. The last is split further until its ones hold a term. A row is
//! final when no superclause is left. Every path is listed first, and there can be exponentially many.

mod formula;
#[cfg(test)]
mod tests;
mod trace;

pub(super) use formula::{Formula, MAX_PATHS};
use serde::{Deserialize, Serialize};
pub use trace::trace;

use self::formula::Superclause;
use super::pending::{ForeignRow, Kind, Pending, require};
use super::{Batch, Plan, bits};
use crate::Vertex;

/// The sets of a 012-row that satisfy the formula. All of them satisfy the superclauses before `next`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct ClauseRow {
    next: u32,
    ones: Vec<u64>,
    /// The ones and the twos.
    allowed: Vec<u64>,
}

impl ClauseRow {
    /// The powerset, less what the query includes and excludes.
    pub fn first(plan: &Plan) -> Self {
        let (graph, query) = (plan.graph(), plan.query());
        let mut allowed = bits::collect(graph.vertex_count(), graph.vertices());
        query.exclude.iter().for_each(|&v| bits::remove(&mut allowed, v));
        Self { next: 0, ones: bits::collect(graph.vertex_count(), query.include.iter().copied()), allowed }
    }

    pub fn admit(&self, plan: &Plan, formula: &Formula) -> Result<(), ForeignRow> {
        let first = Self::first(plan);
        let fits = |set: &[u64]| set.len() == first.allowed.len() && bits::is_subset(set, &first.allowed);
        require(fits(&self.ones) && fits(&self.allowed), "it has an unknown vertex")?;
        require(bits::is_subset(&self.ones, &self.allowed), "a vertex is both in and out")?;
        require(self.next as usize <= formula.clauses.len(), "its superclause is unknown")
    }

    fn with(mut self, v: Vertex) -> Option<Self> {
        bits::insert(&mut self.ones, v);
        bits::has(&self.allowed, v).then_some(self)
    }

    fn without(mut self, v: Vertex) -> Option<Self> {
        bits::remove(&mut self.allowed, v);
        (!bits::has(&self.ones, v)).then_some(self)
    }

    fn twos_in(&self, set: &[u64]) -> impl Iterator<Item = Vertex> {
        bits::elements(set.iter().zip(&self.ones).map(|(set, ones)| set & !ones))
    }
}

/// One step of the search, and where its sons go.
pub(super) struct Step<'a> {
    pub plan: &'a Plan,
    pub formula: &'a Formula,
    pub batch: &'a mut Batch,
    pub pending: &'a mut Vec<Pending>,
}

impl Step<'_> {
    /// Replaces `row` by its sons, and returns the work spent.
    pub fn run(mut self, row: ClauseRow, share: f64) -> u64 {
        let (start, before) = (row.next, self.pending.len());
        let Some(clause) = self.formula.clauses.get(start as usize).filter(|c| !self.satisfies(&row, c))
        else {
            self.place(row);
            self.pending[before..].iter_mut().for_each(|son| son.share = share);
            return self.formula.step_work();
        };
        let (s, t) = (clause.s, clause.t);
        let sons = if bits::has(&row.ones, s) && bits::has(&row.ones, t) {
            self.blackbox(row, clause)
        } else {
            let with_s = || row.clone().with(s);
            vec![
                row.clone().without(s),
                with_s().and_then(|son| son.without(t)),
                with_s().and_then(|son| son.with(t)),
            ]
        };
        sons.into_iter().flatten().for_each(|son| self.place(son));

        let sons = &mut self.pending[before..];
        let each = share / sons.len().max(1) as f64;
        sons.iter_mut().for_each(|son| son.share = each);
        self.formula.step_work() + self.formula.terms(clause).count() as u64
    }

    fn satisfies(&self, row: &ClauseRow, clause: &Superclause) -> bool {
        !bits::has(&row.allowed, clause.s)
            || !bits::has(&row.allowed, clause.t)
            || self.formula.terms(clause).any(|term| bits::is_subset(term, &row.ones))
    }

    /// The terms that some set of the row holds within the size bound.
    fn open_terms<'b>(
        &'b self,
        row: &'b ClauseRow,
        clause: &'b Superclause,
    ) -> impl Iterator<Item = &'b [u64]> {
        let room = self.plan.window().max.saturating_sub(bits::len(&row.ones));
        let is_open =
            move |term: &&[u64]| bits::is_subset(term, &row.allowed) && row.twos_in(term).count() <= room;
        self.formula.terms(clause).filter(is_open)
    }

    /// Section 5.4.1: splits the union of the positive terms into disjoint rows. Vertices that lie in every
    /// open term become ones, and the row splits on the vertex that lies in most of the rest.
    fn blackbox(&self, mut row: ClauseRow, clause: &Superclause) -> Vec<Option<ClauseRow>> {
        let (mut uses, mut terms) = (vec![0; self.plan.graph().vertex_count()], 0);
        for term in self.open_terms(&row, clause) {
            row.twos_in(term).for_each(|v| uses[v as usize] += 1);
            terms += 1;
        }
        if terms == 0 {
            return Vec::new();
        }
        let uses = || (0..).zip(uses.iter().copied());
        uses().filter(|&(_, used)| used == terms).for_each(|(v, _)| bits::insert(&mut row.ones, v));
        match uses().filter(|&(_, used)| used < terms).min_by_key(|&(_, used)| terms - used) {
            Some((v, _)) if !self.satisfies(&row, clause) => vec![row.clone().with(v), row.without(v)],
            _ => vec![Some(row)],
        }
    }

    /// Drops a candidate son that is plainly infeasible (section 5.4.2), outputs a final one, and stacks the
    /// rest. A superclause that leaves no choice is imposed on the way.
    fn place(&mut self, mut row: ClauseRow) {
        let (window, weights) = (self.plan.window(), &self.plan.query().weights);
        loop {
            let size = bits::len(&row.ones);
            if size == window.max {
                row.allowed.clone_from(&row.ones);
            }
            let is_heavy =
                weights.as_ref().is_some_and(|weights| weights.slack(bits::iter(&row.ones)).is_none());
            if is_heavy || window.room(size, bits::len(&row.allowed) - size).is_empty() {
                return;
            }
            let rest = &self.formula.clauses[row.next as usize..];
            let Some(skipped) = rest.iter().position(|clause| !self.satisfies(&row, clause)) else {
                let (ones, twos): (Vec<_>, Vec<_>) =
                    bits::iter(&row.allowed).partition(|&v| bits::has(&row.ones, v));
                return self.batch.push(&ones, &twos);
            };
            row.next += skipped as u32;
            let clause = &rest[skipped];
            let is_due = bits::has(&row.ones, clause.s) && bits::has(&row.ones, clause.t);
            if !is_due || self.open_terms(&row, clause).nth(1).is_some() {
                return self.pending.push(Pending { share: 0.0, kind: Kind::Clause(row) });
            }
            let Some(term) = self.open_terms(&row, clause).next().map(<[u64]>::to_vec) else { return };
            bits::add_all(&mut row.ones, &term);
        }
    }
}
