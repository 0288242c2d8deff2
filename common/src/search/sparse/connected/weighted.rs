//! Counts the connected sets of a row under a bound on weight, where the `formulas` do not hold.
//!
//! The near vertices are kept in order of weight, so those that fit beside a vertex are the start of the list. The
//! count branches on them until there is room for three more ones, and takes those by how many of them are near:
//!
//! | near | far | are counted by |
//! |---|---|---|
//! | 2 or 3 | 0 | a pass from both ends of the list, for each heaviest one |
//! | 2 | 1 | a bisection for each arc to a far vertex, less the sets in which both have such an arc |
//! | 1 | any | the son for that vertex in which the other near ones are zeros |

use crate::Window;
use crate::rows::Tally;
use crate::search::sparse::holding::Holding;
use crate::search::sparse::list::List;
use crate::search::sparse::node::{Free, Node};
use crate::search::sparse::ranked::{Rank, Ranked};
use crate::search::{Batch, Keep};

pub(in crate::search::sparse) struct WeightedCounter {
    window: Window,
    /// For each level in turn, the near vertices that fit, lightest first.
    near: Vec<(u128, Rank)>,
    /// For each level in turn, the vertices that were far before it.
    reached: List,
    /// Those of the last level that fit, lightest first.
    gains: Vec<(u128, Rank)>,
    /// The arcs so far from near to far vertices, after one that stands for none, and the latest to each vertex.
    arcs: Vec<FarArc>,
    latest: Vec<u32>,
    /// For each length, the sets that have yet to be credited to each of the first so many near vertices.
    uncredited: Vec<u64>,
    /// The sets that are one short of the size bound, and those that reach it.
    short: u64,
    full: u64,
    work: usize,
}

/// A row on the way down: its ones, where its near vertices are in the list, and the weight that is left.
#[derive(Clone, Copy)]
struct Level {
    size: usize,
    start: usize,
    end: usize,
    slack: u128,
}

#[derive(Clone, Copy, Default)]
struct FarArc {
    /// The place of its near end in the row's list, and its far end.
    from: u32,
    to: Rank,
    /// The arc before it with the same far end, and the number of those with itself.
    previous: u32,
    count: u32,
}

impl WeightedCounter {
    pub fn new(graph: &Ranked, window: Window) -> Self {
        let (near, reached, gains, uncredited, short, full, work) = Default::default();
        let (arcs, latest) = (vec![FarArc::default()], vec![0; graph.weights().len()]);
        Self { window, near, reached, gains, arcs, latest, uncredited, short, full, work }
    }

    /// Whether it is quick to count `node`, with room for `budget` more ones.
    pub fn is_quick(node: &Node, budget: usize) -> bool {
        // Around a hub, the greatest degree overrates the walks of two steps by far.
        let onward = |v| node.around(v).as_flattened().iter().map(|&u| node.graph.degree(u)).sum::<usize>();
        let walks = || node.near().iter().map(|&v| node.near().len() + onward(v)).sum::<usize>();
        super::is_quick(node, budget - 2) || budget == 3 && walks() <= 4 * super::QUICK
    }

    /// Counts the sets of `node`, whose ones are connected and leave room for two or more, of at most `slack`.
    /// Its near vertices that are free all fit. Returns the work, in arcs.
    pub fn count(&mut self, node: &mut Node, slack: u128, holding: &mut Holding, batch: &mut Batch) -> usize {
        self.near.clear();
        self.near
            .extend(node.near().iter().filter(|&&v| node.is_free(v)).map(|&v| (node.graph.weight(v), v)));
        self.near.sort_unstable_by_key(|&(weight, _)| weight);
        let level = Level { size: node.ones().len(), start: 0, end: self.near.len(), slack };
        if batch.keep == Keep::Vertices {
            let sets = self.grow::<true>(&mut node.free(), level, holding, &mut batch.tally);
            node.ones().iter().for_each(|&v| holding.add(v, sets.into()));
        } else {
            self.grow::<false>(&mut node.free(), level, holding, &mut batch.tally);
        }
        let (short, full) = (std::mem::take(&mut self.short), std::mem::take(&mut self.full));
        super::add_last_sizes(&mut batch.tally, self.window, short, full.into());
        std::mem::take(&mut self.work) + 8 * self.near.len()
    }

    /// Counts a row, and returns the number of its sets. If `BY_VERTEX`, credits its free vertices.
    fn grow<const BY_VERTEX: bool>(
        &mut self,
        free: &mut Free,
        level: Level,
        holding: &mut Holding,
        tally: &mut Tally,
    ) -> u64 {
        let own = self.add_ones(level.size, 1, tally);
        own + match self.window.max - level.size {
            2 => self.last_two::<BY_VERTEX, true>(free, level, holding),
            3 => self.last_three::<BY_VERTEX>(free, level, holding, tally),
            _ => self.branch::<BY_VERTEX>(free, level, holding, tally),
        }
    }

    /// Tallies so many sets of one size, and returns how many of them are in the window.
    #[inline(always)]
    fn add_ones(&self, size: usize, sets: u64, tally: &mut Tally) -> u64 {
        let sets = if size >= self.window.min { sets } else { 0 };
        tally.add(size, 0, sets);
        sets
    }

    /// A set belongs to the son for its heaviest near vertex. The heavier ones are on no list of that son, so they
    /// may go on looking near.
    fn branch<const BY_VERTEX: bool>(
        &mut self,
        free: &mut Free,
        Level { size, start, end, slack }: Level,
        holding: &mut Holding,
        tally: &mut Tally,
    ) -> u64 {
        let (reached, mut sets) = (self.reached.len(), 0);
        for i in start..end {
            let (weight, v) = self.near[i];
            let slack = slack - weight;
            self.reach(free, v, slack);
            self.merge(start, start + fitting(&self.near[start..i], slack));
            let son = Level { size: size + 1, start: end, end: self.near.len(), slack };
            let with_v = self.grow::<BY_VERTEX>(free, son, holding, tally);
            self.near.truncate(end);
            free.leave(&mut self.reached, reached);
            if BY_VERTEX {
                holding.add(v, with_v.into());
            }
            sets += with_v;
        }
        sets
    }

    /// Makes the far neighbours of `v` near, and sets `gains` to those of at most `slack`.
    #[inline(always)]
    fn reach(&mut self, free: &mut Free, v: Rank, slack: u128) {
        let (around, before) = (free.around(v), self.reached.len());
        free.reach(around, &mut self.reached);
        self.gains.clear();
        let weighed = self.reached[before..].iter().map(|&u| (free.graph.weight(u), u));
        self.gains.extend(weighed.filter(|&(weight, _)| weight <= slack));
        self.gains.sort_unstable_by_key(|&(weight, _)| weight);
        self.work += 16 * around.len();
    }

    /// Appends to `near` its own part `start..end` and the `gains`, in order.
    fn merge(&mut self, mut start: usize, end: usize) {
        for &gain in &self.gains {
            while start < end && self.near[start].0 < gain.0 {
                self.near.push(self.near[start]);
                start += 1;
            }
            self.near.push(gain);
        }
        self.near.extend_from_within(start..end);
    }

    fn last_three<const BY_VERTEX: bool>(
        &mut self,
        free: &mut Free,
        Level { size, start, end, slack }: Level,
        holding: &mut Holding,
        tally: &mut Tally,
    ) -> u64 {
        let (reached, mut sets) = (self.reached.len(), 0);
        let alone = self.add_ones(size + 1, (end - start) as u64, tally).min(1);
        self.uncredited.clear();
        self.uncredited.resize(if BY_VERTEX { end - start + 1 } else { 0 }, 0);
        for i in start..end {
            let (weight, v) = self.near[i];
            let (size, slack) = (size + 1, slack - weight);
            self.reach(free, v, slack);
            self.near.extend_from_slice(&self.gains);
            let far = Level { size, start: end, end: self.near.len(), slack };
            let lighter = Level { size, start, end: start + fitting(&self.near[start..i], slack), slack };
            let with_v = alone
                + self.last_two::<BY_VERTEX, true>(free, far, holding)
                + self.last_two::<BY_VERTEX, false>(free, lighter, holding)
                + self.gain_and_near::<BY_VERTEX>(Level { size, start, end, slack }, i - start, holding);
            self.near.truncate(end);
            free.leave(&mut self.reached, reached);
            if BY_VERTEX {
                holding.add(v, with_v.into());
            }
            sets += with_v;
        }
        self.arcs.drain(1..).for_each(|arc| self.latest[arc.to as usize] = 0);
        let mut credit = 0;
        for (&(_, v), more) in self.near[start..end].iter().rev().zip(self.uncredited.iter().rev()) {
            credit += more;
            holding.add(v, credit.into());
        }
        sets
    }

    /// The sets of the near vertex at `place`, one of its `gains` and another near vertex, unless that is earlier
    /// and has the same gain.
    #[inline(always)]
    fn gain_and_near<const BY_VERTEX: bool>(
        &mut self,
        level: Level,
        place: usize,
        holding: &mut Holding,
    ) -> u64 {
        let (near, mut sets) = (&self.near[level.start..level.end], 0);
        for &(weight, u) in &self.gains {
            let partners = fitting(near, level.slack - weight);
            let previous = std::mem::replace(&mut self.latest[u as usize], self.arcs.len() as u32);
            let mut twice = self.arcs[previous as usize];
            self.arcs.push(FarArc { from: place as u32, to: u, previous, count: twice.count + 1 });
            while twice.count > 0 && twice.from as usize >= partners {
                twice = self.arcs[twice.previous as usize];
            }
            let with_u = (partners - usize::from(place < partners)) as u64 - u64::from(twice.count);
            sets += with_u;
            if BY_VERTEX {
                holding.add(u, with_u.into());
                self.uncredited[partners] += 1;
                holding.add(near[place].1, -i128::from(place < partners));
                while twice.count > 0 {
                    holding.add(near[twice.from as usize].1, -1);
                    twice = self.arcs[twice.previous as usize];
                }
            }
        }
        self.full += sets;
        sets
    }

    /// The sets that add one or two near vertices to a row or, `WITH_FAR`, a near and a far one.
    #[inline(always)]
    fn last_two<const BY_VERTEX: bool, const WITH_FAR: bool>(
        &mut self,
        free: &Free,
        level: Level,
        holding: &mut Holding,
    ) -> u64 {
        let (near, alone) =
            (&self.near[level.start..level.end], u64::from(level.size + 1 >= self.window.min));
        let (states, weights) = (free.states(), &free.graph.weights()[..free.states().len()]);
        // The near vertices that fit beside the current one, which may be among them.
        let (mut partners, mut pairs, mut quads) = (near.len(), 0, 0);
        for (i, &(weight, v)) in near.iter().enumerate() {
            let (slack, around, mut far) =
                (level.slack - weight, if WITH_FAR { free.around(v) } else { &[] }, 0);
            while partners > 0 && near[partners - 1].0 > slack {
                partners -= 1;
            }
            for quad in around {
                for &u in quad {
                    let fits = states[u as usize].far() & u32::from(weights[u as usize] <= slack);
                    far += u64::from(fits);
                    if BY_VERTEX && fits == 1 {
                        holding.add(u, 1);
                    }
                }
            }
            if BY_VERTEX {
                holding.add(v, (alone + far + (partners - usize::from(i < partners)) as u64).into());
            }
            (pairs, quads) = (pairs + far + partners.min(i) as u64, quads + around.len());
        }
        self.short += near.len() as u64;
        self.full += pairs;
        self.work += 4 * quads + near.len();
        alone * near.len() as u64 + pairs
    }
}

/// How many of these vertices, which are in order, weigh at most `slack`.
#[inline(always)]
fn fitting(vertices: &[(u128, Rank)], slack: u128) -> usize {
    vertices.partition_point(|&(weight, _)| weight <= slack)
}
