//! What the ones and zeros of a row force, if its members are metric or convex.
//!
//! The *steps* from s to t are the neighbours of s that are closer to t. A set is metric if it holds some step for
//! every two of its vertices, and convex if it holds every step. By induction on the distance it is enough to look
//! from one end of each pair, so only the earlier one needs a ball of distances. Balls grow as far as they are asked,
//! and stay while their centres stay ones. A pair costs the degree of its later end, once its ball is there.
//!
//! On the square a-b-c-d, the ones a and c force b and d into a convex set. A metric set needs one of them, so they
//! are *repairs* to branch on. If b is a zero and a is a one, no convex set holds c: the zero *propagates*.

use super::node::Node;
use super::{Problem, Rank};
use crate::graph::bfs::FAR;
use crate::query::Condition;

/// The memory of one stack's balls.
const BALL_BYTES: usize = 128 << 20;
/// Zeros are propagated from at most so many ones.
const MAX_SOURCES: usize = 16;

/// The distances from one vertex, up to a radius.
#[derive(Default)]
struct Ball {
    distances: Vec<u32>,
    /// Nearest first. The outer layer starts at `rim`.
    order: Vec<Rank>,
    rim: usize,
    radius: usize,
}

impl Ball {
    fn centre_on(&mut self, problem: &Problem, centre: Rank) {
        if self.order.first() != Some(&centre) {
            self.distances.resize(problem.len(), FAR);
            self.order.drain(..).for_each(|v| self.distances[v as usize] = FAR);
            self.distances[centre as usize] = 0;
            self.order.push(centre);
            (self.rim, self.radius) = (0, 0);
        }
    }

    /// Adds a layer, unless no member reaches so far. A step is one vertex short of the far end.
    fn grow(&mut self, node: &mut Node) -> Option<()> {
        let layer = self.rim..self.order.len();
        if layer.is_empty() || self.radius + 1 >= node.problem.max_size {
            return None;
        }
        (self.rim, self.radius) = (layer.end, self.radius + 1);
        for i in layer {
            let neighbours = node.problem.neighbours(self.order[i]);
            node.work += neighbours.len();
            for &u in neighbours {
                if self.distances[u as usize] == FAR {
                    self.distances[u as usize] = self.radius as u32;
                    self.order.push(u);
                }
            }
        }
        Some(())
    }

    /// Lists the steps from `v` to the centre, in order of rank, unless no member holds both.
    fn steps(&mut self, node: &mut Node, v: Rank, steps: &mut Vec<Rank>) -> Option<()> {
        loop {
            let neighbours = node.problem.neighbours(v);
            node.work += neighbours.len();
            let nearest = neighbours.iter().map(|&u| self.distances[u as usize]).min()?;
            if nearest != FAR {
                steps.clear();
                steps.extend(neighbours.iter().filter(|&&u| self.distances[u as usize] == nearest));
                return Some(());
            }
            self.grow(node)?;
        }
    }
}

#[derive(Default)]
pub(super) struct Geodesics {
    /// The ball of each one, by its position in the row. If memory is short, the later ones share the last.
    balls: Vec<Ball>,
    steps: Vec<Rank>,
}

fn ball<'a>(balls: &'a mut Vec<Ball>, node: &Node, position: usize) -> &'a mut Ball {
    let slot = position.min(BALL_BYTES / (8 * node.problem.len()));
    if balls.len() <= slot {
        balls.resize_with(slot + 1, Ball::default);
    }
    balls[slot].centre_on(&node.problem, node.row.ones[position]);
    &mut balls[slot]
}

/// Whether a member holds every step, and not just some. `None` if it need hold none.
fn needs_every_step(node: &Node) -> Option<bool> {
    match node.problem.plan.condition() {
        Condition::SomePath => None,
        Condition::SomeGeodesic => Some(false),
        Condition::EveryGeodesic => Some(true),
    }
}

/// Whether the one at this position has a neighbour that is no one. If not, all its steps are ones.
fn is_on_border(node: &Node, position: usize) -> bool {
    node.problem.neighbours(node.row.ones[position]).iter().any(|&u| !node.is_one(u))
}

impl Geodesics {
    /// Adds the ones that are forced. Returns a repair, unless the ones then meet the family's condition.
    pub fn repair(&mut self, node: &mut Node) -> Option<Option<Rank>> {
        let Some(needs_every) = needs_every_step(node) else { return Some(None) };
        while node.row.settled < node.size() {
            let size = node.size();
            let later: Vec<_> = (node.row.settled..size).filter(|&s| is_on_border(node, s)).collect();
            // The later one of the first pair that is still open, and the repairs of the pair that has fewest.
            let (mut open, mut fewest) = (size, None::<(usize, Rank)>);
            for t in 0..later.last().copied().unwrap_or(0) {
                if !is_on_border(node, t) {
                    continue;
                }
                let ball = ball(&mut self.balls, node, t);
                for &s in later.iter().filter(|&&s| s > t) {
                    ball.steps(node, node.row.ones[s], &mut self.steps)?;
                    if !needs_every {
                        if self.steps.iter().any(|&u| node.is_one(u)) {
                            continue;
                        }
                        self.steps.retain(|&u| node.is_free(u));
                        let repairs = (self.steps.len(), *self.steps.first()?);
                        if repairs.0 > 1 {
                            (open, fewest) = (open.min(s), Some(repairs.min(fewest.unwrap_or(repairs))));
                            continue;
                        }
                    }
                    self.steps.iter().try_for_each(|&u| node.fix_one(u))?;
                }
            }
            node.row.settled = open;
            if let Some((_, repair)) = fewest.filter(|_| node.size() == size) {
                return Some(Some(repair));
            }
        }
        Some(None)
    }

    /// Makes a zero of each vertex whose steps to some one are zeros: any of them, or all, as the family needs.
    /// This takes a pass over the graph for each of the latest ones.
    pub fn propagate_zeros(&mut self, node: &mut Node) -> Option<()> {
        let Some(needs_every) = needs_every_step(node) else { return Some(()) };
        let sources: Vec<_> =
            (0..node.size()).rev().filter(|&t| is_on_border(node, t)).take(MAX_SOURCES).collect();
        for t in sources {
            let ball = ball(&mut self.balls, node, t);
            while ball.grow(node).is_some() {}
            for &v in &ball.order[1..] {
                if node.is_zero(v) {
                    continue;
                }
                let (neighbours, distance) = (node.problem.neighbours(v), ball.distances[v as usize]);
                node.work += neighbours.len();
                let mut steps = neighbours.iter().filter(|&&u| ball.distances[u as usize] < distance);
                let is_zero = |&u: &Rank| node.is_zero(u);
                if if needs_every { steps.any(is_zero) } else { steps.all(is_zero) } {
                    node.fix_zero(v)?;
                }
            }
        }
        Some(())
    }
}
