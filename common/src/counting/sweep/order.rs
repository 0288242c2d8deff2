//! Searches for an order of the vertices in which the sweep has few states.
//!
//! This is close to finding a path decomposition of least width, which is NP-hard, so the search is heuristic. Any
//! order gives the right count. The cost of an order is the sum of the estimates of [`cut`](super::cut) after each
//! vertex. A path in its own order costs about 2 for each vertex, and with every other vertex first, exponentially
//! more.
//!
//! The search runs in rounds, each with twice the work of the one before, so that the sweep can stop it when it no
//! longer pays. A round takes the best of several candidates from [`heuristics`]. From the third round on, it
//! improves that by simulated annealing, whose move is sifting: one vertex goes to the best place nearby.
//!
//! Ties are broken by a generator with a fixed seed, so the same input always gets the same order.

use std::borrow::Cow;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::cut::Cut;
use super::heuristics::{self, KINDS};
use crate::counting::{Halt, Meter};
use crate::search::Plan;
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

pub(super) struct OrderSearch<'a> {
    plan: &'a Plan,
    rng: ChaCha8Rng,
    rounds: u32,
    candidates: usize,
}

impl<'a> OrderSearch<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self { plan, rng: ChaCha8Rng::seed_from_u64(0), rounds: 0, candidates: 0 }
    }

    pub fn rounds(&self) -> u32 {
        self.rounds
    }

    /// About the work of the next round, which is twice that of the one before.
    pub fn next_round(&self) -> f64 {
        (3 * self.candidate_work()) as f64 * (1u64 << self.rounds.min(40)) as f64
    }

    fn candidate_work(&self) -> usize {
        CANDIDATE_WORK * (20 + self.plan.graph().vertex_count() + self.plan.graph().edge_count())
    }

    /// The best order of one more round.
    pub fn improve(&mut self, meter: &mut Meter) -> Result<Order, Halt> {
        let (graph, work) = (self.graph(), self.next_round());
        let mut cut = Cut::new(&graph, &mut self.rng);
        let mut best = self.candidate(&graph, &mut cut, meter)?;
        for _ in 1..(work / 3.0 / self.candidate_work() as f64).max(3.0) as usize {
            let candidate = self.candidate(&graph, &mut cut, meter)?;
            best = if candidate.cost < best.cost { candidate } else { best };
        }
        if self.rounds > 1 {
            let annealed = self.anneal(best.vertices.clone(), &mut cut, work * 2.0 / 3.0, meter)?;
            for vertices in [heuristics::nest(&graph, &annealed), annealed] {
                let order = measure(vertices, &mut cut);
                best = if order.cost < best.cost { order } else { best };
            }
        }
        self.rounds += 1;
        Ok(best)
    }

    /// The graph without the edges of excluded vertices, which no state remembers.
    fn graph(&self) -> Cow<'a, Graph> {
        let (graph, exclude) = (&**self.plan.graph(), &self.plan.query().exclude);
        if exclude.is_empty() {
            return Cow::Borrowed(graph);
        }
        let is_kept = |v| exclude.binary_search(&v).is_err();
        let edges: Vec<_> = graph.edges().filter(|&(u, v)| is_kept(u) && is_kept(v)).collect();
        Graph::new(graph.names().clone(), &edges).map_or(Cow::Borrowed(graph), Cow::Owned)
    }

    fn candidate(&mut self, graph: &Graph, cut: &mut Cut, meter: &mut Meter) -> Result<Order, Halt> {
        meter.spend(self.candidate_work())?;
        let vertices = heuristics::candidate(graph, KINDS[self.candidates % KINDS.len()], &mut self.rng);
        self.candidates += 1;
        Ok(measure(vertices, cut))
    }

    /// Sifts forward and backward, ever more strictly, until `work` is spent.
    fn anneal(
        &mut self,
        mut vertices: Vec<Vertex>,
        cut: &mut Cut,
        work: f64,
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
                self.sift(&mut vertices, &mut states, cut, slack, meter)?;
                vertices.reverse();
                states.reverse();
            }
            turn = left - (work - (meter.spent() - start) as f64);
        }
    }

    /// Flips every vertex in turn, having first moved it to its best later place, give or take `slack`.
    /// `states` has the estimate before each vertex, and after the last.
    fn sift(
        &mut self,
        vertices: &mut [Vertex],
        states: &mut [f64],
        cut: &mut Cut,
        slack: f64,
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
                let score = change - slack * self.rng.random::<f64>();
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

fn measure(vertices: Vec<Vertex>, cut: &mut Cut) -> Order {
    let (widths, states): (_, Vec<_>) =
        profile(&vertices, cut, |cut| (cut.width(), cut.states())).into_iter().unzip();
    Order { vertices, widths, cost: states.iter().sum() }
}
