//! Jobs that find the best sets: between the library's types and messages. Whatever comes from one is checked here.

use std::sync::Arc;

use bytes::Bytes;
use wildsets_common::best::{Pending, Problem, Ranking};
use wildsets_common::codec;
use wildsets_common::objective::{Best, Objective, Score};
use wildsets_common::search::Plan;

use crate::batch::Bounds;
use crate::convert::Invalid;
use crate::{limits, v1};

/// The format of a ranking, and of the pending rows that go with it. They are stored.
const VERSION: u8 = 1;

impl v1::Objective {
    /// The message for `objective`, on a graph of so many vertices.
    pub fn new(objective: &Objective, vertices: usize) -> Self {
        let edges = objective.edges.as_deref().unwrap_or_default();
        let vertex_scores = match (&objective.vertices, &objective.edges) {
            (Some(scores), _) => scores.iter().map(Score::to_string).collect(),
            // The message cannot tell an empty list of edges from none.
            (None, Some(edges)) if edges.is_empty() => vec!["0".into(); vertices],
            (None, _) => Vec::new(),
        };
        Self {
            vertex_scores,
            edge_ends: edges.iter().flat_map(|&(u, v, _)| [u, v]).collect(),
            edge_scores: edges.iter().map(|(.., score)| score.to_string()).collect(),
            top: objective.top as u32,
            minimize: objective.minimize,
        }
    }

    /// The problem of this objective on `plan`.
    pub fn to_problem(&self, plan: &Arc<Plan>) -> Result<Arc<Problem>, Invalid> {
        if self.edge_ends.len() != 2 * self.edge_scores.len() {
            return Err(Invalid::Spec("the objective must have two edge_ends for each of its edge_scores"));
        }
        let (count, limit) = (self.most_vertices(plan), limits::BEST_VERTICES);
        if count > limit {
            return Err(Invalid::TooManyBest { count, limit });
        }
        let vertices = self.vertex_scores.iter().map(|text| text.parse());
        let edges = self.edge_ends.chunks(2).zip(&self.edge_scores);
        let edges = edges.map(|(ends, text)| text.parse().map(|score| (ends[0], ends[1], score)));
        let mut objective = Objective::default();
        objective.vertices = (vertices.len() > 0).then(|| vertices.collect::<Result<_, _>>()).transpose()?;
        objective.edges = (edges.len() > 0).then(|| edges.collect::<Result<_, _>>()).transpose()?;
        (objective.top, objective.minimize) = (self.top.max(1) as usize, self.minimize);
        Ok(Arc::new(Problem::new(plan.clone(), &objective)?))
    }

    /// The most vertices that the best sets can have in all.
    pub fn most_vertices(&self, plan: &Plan) -> usize {
        (self.top.max(1) as usize).saturating_mul(plan.window().max.max(1))
    }
}

impl v1::Best {
    /// The message for `best`.
    pub fn new(best: Best) -> Self {
        let set = |(score, vertices): (Score, _)| v1::ScoredSet { score: score.to_string(), vertices };
        let bound = best.bound.map(|bound| bound.to_string());
        Self { sets: best.sets.into_iter().map(set).collect(), optimal: best.optimal, bound }
    }

    /// The answer, if its sets fit `bounds`.
    pub fn into_best(self, bounds: Bounds) -> Result<Best, Invalid> {
        let set = |v1::ScoredSet { score, vertices }| {
            let is_known = vertices.last().is_none_or(|&v| (v as usize) < bounds.vertices);
            match is_known && vertices.is_sorted_by(|u, v| u < v) && bounds.window.contains(vertices.len()) {
                true => Ok((score.parse()?, vertices)),
                false => Err(Invalid::Rows("a best set does not fit the graph and the window")),
            }
        };
        let sets = self.sets.into_iter().map(set).collect::<Result<_, _>>()?;
        Ok(Best::new(sets, self.optimal, self.bound.map(|bound| bound.parse()).transpose()?))
    }
}

/// A ranking as it travels and is stored.
pub fn encode_ranking(ranking: &Ranking) -> Bytes {
    codec::encode(&(VERSION, ranking)).into()
}

/// A ranking, which has yet to be held against its problem.
pub fn parse_ranking(bytes: &[u8]) -> Result<Ranking, Invalid> {
    match bytes.split_first() {
        Some((&VERSION, rest)) => Ok(codec::decode(rest)?),
        _ => Err(Invalid::Rows("the best sets are missing, or in a format that this version lacks")),
    }
}

/// A ranking of `problem`.
pub fn decode_ranking(problem: &Problem, bytes: &[u8]) -> Result<Ranking, Invalid> {
    let ranking = parse_ranking(bytes)?;
    problem.admit_ranking(&ranking)?;
    Ok(ranking)
}

/// Pending rows as they travel and are stored.
pub fn encode_pending(rows: &[Pending]) -> Vec<Bytes> {
    rows.iter().map(|row| codec::encode(row).into()).collect()
}

/// Pending rows that `problem` can search.
pub fn decode_pending(problem: &Problem, rows: &[Bytes]) -> Result<Vec<Pending>, Invalid> {
    let rows = rows.iter().map(|bytes| codec::decode(bytes)).collect::<Result<Vec<_>, _>>()?;
    rows.iter().try_for_each(|row| problem.admit(row))?;
    Ok(rows)
}

/// The answer of a stored ranking, while these stored rows are pending.
pub fn answer<'a>(ranking: &[u8], rows: impl Iterator<Item = &'a Bytes>) -> Result<v1::Best, Invalid> {
    let rows = rows.map(|bytes| codec::decode(bytes)).collect::<Result<Vec<_>, _>>()?;
    Ok(v1::Best::new(parse_ranking(ranking)?.answer(&rows)))
}
