//! Searches for an order of the vertices in which the sweep has few states.
//!
//! This is close to finding a path decomposition of least width, which is NP-hard, so the search is heuristic. Any
//! order gives the right count. The cost of an order is the sum of the estimates of [`cut`](super::cut) after each
//! vertex. A path in its own order costs about 2 for each vertex, and with every other vertex first, exponentially
//! more.
//!
//! A round takes the best of several candidates from [`heuristics`]. It may then improve that by simulated annealing,
//! whose move is sifting: one vertex goes to the best place nearby.

use rand::Rng;

use super::cut::{Cut, power_of_two};
use super::heuristics::{self, KINDS};
use super::rank;
use crate::counting::{Halt, Meter};
use crate::{Graph, Vertex};

/// The work of a candidate, for each vertex and each edge.
const CANDIDATE_WORK: usize = 150;
/// The most places that a vertex moves at once.
const STRIDE: usize = 32;
/// At first, annealing accepts a move that adds up to this fraction of the mean states of a cut.
const TEMPERATURE: f64 = 0.5;

pub(super) struct Order {
    pub vertices: Vec<Vertex>,
    /// The width of the cut after each vertex.
    pub widths: Vec<usize>,
    /// The estimated states of all cuts together.
    pub cost: f64,
}

pub(super) struct OrderSearch {
    candidates: usize,
    model: Model,
}

/// How the estimate of a [`Cut`] is corrected in a finished order.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Model {
    /// Not at all.
    Frontier,
    /// The rank of the cut bounds it.
    Rank,
    /// The ways to join the ones of a wide frontier add a third to its bits beyond the first eight.
    Partitions,
}

pub(super) fn candidate_work(graph: &Graph) -> usize {
    CANDIDATE_WORK * (20 + graph.vertex_count() + graph.edge_count())
}

impl OrderSearch {
    pub fn new(model: Model) -> Self {
        Self { candidates: 0, model }
    }

    /// The best order of a round with about so much `work`, most of which goes to annealing if it `anneals`.
    pub fn improve(
        &mut self,
        graph: &Graph,
        (work, anneals): (f64, bool),
        rng: &mut impl Rng,
        meter: &mut Meter,
    ) -> Result<Order, Halt> {
        let mut cut = Cut::new(graph, rng);
        let mut best = self.candidate(graph, &mut cut, rng, meter)?;
        for _ in 1..(work / 3.0 / candidate_work(graph) as f64).max(3.0) as usize {
            let candidate = self.candidate(graph, &mut cut, rng, meter)?;
            best = if candidate.cost < best.cost { candidate } else { best };
        }
        if anneals {
            let annealed = anneal(best.vertices.clone(), &mut cut, work * 2.0 / 3.0, rng, meter)?;
            for vertices in [heuristics::nest(graph, &annealed), annealed] {
                let order = self.measure(graph, vertices, &mut cut);
                best = if order.cost < best.cost { order } else { best };
            }
            if self.model == Model::Rank {
                let (vertices, work) = rank::greedy(graph, rng);
                meter.spend(work)?;
                let order = self.measure(graph, vertices, &mut cut);
                best = if order.cost < best.cost { order } else { best };
            }
        }
        Ok(best)
    }

    fn candidate(
        &mut self,
        graph: &Graph,
        cut: &mut Cut,
        rng: &mut impl Rng,
        meter: &mut Meter,
    ) -> Result<Order, Halt> {
        meter.spend(candidate_work(graph))?;
        let vertices = heuristics::candidate(graph, KINDS[self.candidates % KINDS.len()], rng);
        self.candidates += 1;
        Ok(self.measure(graph, vertices, cut))
    }

    fn measure(&self, graph: &Graph, vertices: Vec<Vertex>, cut: &mut Cut) -> Order {
        let mut eighths = profile(&vertices, cut, Cut::eighths);
        match self.model {
            Model::Frontier => {}
            Model::Rank => {
                let ranks = rank::profile(graph, &vertices);
                eighths
                    .iter_mut()
                    .zip(ranks)
                    .for_each(|(eighths, rank)| *eighths = (rank::EIGHTHS * rank).min(*eighths));
            }
            Model::Partitions => {
                eighths.iter_mut().for_each(|eighths| *eighths += eighths.saturating_sub(64) / 3)
            }
        }
        let cost = eighths.iter().copied().map(power_of_two).sum();
        Order { vertices, widths: eighths.into_iter().map(|eighths| eighths / 8).collect(), cost }
    }
}

/// Sifts forward and backward, ever more strictly, until `work` is spent.
fn anneal(
    mut vertices: Vec<Vertex>,
    cut: &mut Cut,
    work: f64,
    rng: &mut impl Rng,
    meter: &mut Meter,
) -> Result<Vec<Vertex>, Halt> {
    let mut states = vec![1.0];
    states.extend(profile(&vertices, cut, Cut::states));
    let (start, mut turn) = (meter.spent(), 0.0);
    loop {
        let left = work - (meter.spent() - start) as f64;
        if left <= 0.0 {
            return Ok(vertices);
        }
        let temperature = if turn == 0.0 { 0.0 } else { TEMPERATURE * (left - turn).max(0.0) / work };
        for _ in 0..2 {
            let slack = temperature * states.iter().sum::<f64>() / states.len() as f64;
            sift(&mut vertices, &mut states, cut, slack, rng, meter)?;
            vertices.reverse();
            states.reverse();
        }
        turn = left - (work - (meter.spent() - start) as f64);
    }
}

/// Flips every vertex in turn, having first moved it to its best later place, give or take `slack`.
/// `states` has the estimate before each vertex, and after the last.
fn sift(
    vertices: &mut [Vertex],
    states: &mut [f64],
    cut: &mut Cut,
    slack: f64,
    rng: &mut impl Rng,
    meter: &mut Meter,
) -> Result<(), Halt> {
    let mut passed = Vec::new();
    meter.spend(100)?;
    for from in 0..vertices.len() {
        let (mut change, mut best, mut places, mut work) = (0.0, 0.0, 0, 0);
        let hopeless = 4.0 * (slack + states[from + 1]);
        passed.clear();
        for (&v, &before) in vertices[from + 1..].iter().zip(&states[from + 1..]).take(STRIDE) {
            work += 2 * cut.flip(v);
            passed.push(cut.states());
            change += cut.states() - before;
            let score = change - slack * rng.random::<f64>();
            if score <= best {
                (best, places) = (score, passed.len());
            } else if change > hopeless {
                break;
            }
        }
        for &v in &vertices[from + 1..][..passed.len()] {
            cut.flip(v);
        }
        vertices[from..=from + places].rotate_left(1);
        states[from + 1..][..places].copy_from_slice(&passed[..places]);
        meter.spend(work + cut.flip(vertices[from]))?;
    }
    Ok(())
}

/// What `look` sees of the cut after each vertex. The cut ends as it began.
fn profile<'a, T>(vertices: &[Vertex], cut: &mut Cut<'a>, look: impl Fn(&Cut<'a>) -> T) -> Vec<T> {
    let mut after = |&v: &Vertex| {
        cut.flip(v);
        look(cut)
    };
    let seen = vertices.iter().map(&mut after).collect();
    vertices.iter().for_each(|&v| _ = cut.flip(v));
    seen
}
