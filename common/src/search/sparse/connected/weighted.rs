//! Counts the connected sets of a row under a bound on weight, where the `formulas` do not hold.
//!
//! The near vertices are kept in order of weight, and a set belongs to the son for its heaviest. So those that
//! still fit in that son are the start of the list. With room for two more ones, the pairs of near vertices that fit are counted
//! in one pass from both ends of the list, and those with a far vertex in one pass over the arcs.

use crate::Window;
use crate::rows::Tally;
use crate::search::sparse::holding::Holding;
use crate::search::sparse::list::List;
use crate::search::sparse::node::{Free, Node};
use crate::search::sparse::ranked::Rank;
use crate::search::{Batch, Keep};

pub(in crate::search::sparse) struct WeightedCounter {
    window: Window,
    /// For each level in turn, the near vertices that fit, lightest first.
    near: Vec<(u128, Rank)>,
    /// For each level in turn, the vertices that were far before it.
    reached: List,
    fitting: Vec<(u128, Rank)>,
    /// The sets that are one short of the size bound, and those that reach it.
    singles: u64,
    pairs: u64,
    arcs: usize,
}

/// A row on the way down: its ones, where its near vertices start, and the weight that is left.
#[derive(Clone, Copy)]
struct Level {
    size: usize,
    start: usize,
    slack: u128,
}

impl WeightedCounter {
    pub fn new(window: Window) -> Self {
        let (near, reached, fitting, singles, pairs, arcs) = Default::default();
        Self { window, near, reached, fitting, singles, pairs, arcs }
    }

    /// Counts the sets of `node`, whose ones are connected and leave room for two or more, of at most `slack`.
    /// Its near vertices that are free all fit. Returns the arcs followed.
    pub fn count(&mut self, node: &mut Node, slack: u128, holding: &mut Holding, batch: &mut Batch) -> usize {
        self.near.clear();
        self.near
            .extend(node.near().iter().filter(|&&v| node.is_free(v)).map(|&v| (node.graph.weight(v), v)));
        self.near.sort_unstable_by_key(|&(weight, _)| weight);
        let level = Level { size: node.ones().len(), start: 0, slack };
        if batch.keep == Keep::Vertices {
            let sets = self.grow::<true>(&mut node.free(), level, holding, &mut batch.tally);
            node.ones().iter().for_each(|&v| holding.add(v, sets.into()));
        } else {
            self.grow::<false>(&mut node.free(), level, holding, &mut batch.tally);
        }
        let (singles, pairs) = (std::mem::take(&mut self.singles), std::mem::take(&mut self.pairs));
        super::add_last_sizes(&mut batch.tally, self.window, singles, pairs.into());
        std::mem::take(&mut self.arcs) + 8 * self.near.len()
    }

    /// Counts a row, and returns the number of its sets. If `BY_VERTEX`, credits its free vertices.
    #[inline(always)]
    fn grow<const BY_VERTEX: bool>(
        &mut self,
        free: &mut Free,
        level: Level,
        holding: &mut Holding,
        tally: &mut Tally,
    ) -> u64 {
        let own = u64::from(level.size >= self.window.min);
        tally.add(level.size, 0, own);
        own + match level.size + 2 == self.window.max {
            true => self.finish::<BY_VERTEX>(free, level, holding),
            false => self.branch::<BY_VERTEX>(free, level, holding, tally),
        }
    }

    fn branch<const BY_VERTEX: bool>(
        &mut self,
        free: &mut Free,
        Level { size, start, slack }: Level,
        holding: &mut Holding,
        tally: &mut Tally,
    ) -> u64 {
        let (end, reached, mut sets) = (self.near.len(), self.reached.len(), 0);
        for i in start..end {
            // The heavier branches may go on looking near, since they are on no list of the son.
            let (weight, v) = self.near[i];
            let son = Level { size: size + 1, start: end, slack: slack - weight };
            let around = free.around(v);
            free.reach(around, &mut self.reached);
            self.fitting.clear();
            let weighed = self.reached[reached..].iter().map(|&u| (free.graph.weight(u), u));
            self.fitting.extend(weighed.filter(|&(weight, _)| weight <= son.slack));
            self.fitting.sort_unstable_by_key(|&(weight, _)| weight);
            let kept = self.near[start..i].partition_point(|&(weight, _)| weight <= son.slack);
            self.merge(start, start + kept);
            self.arcs += 4 * around.len() + 8;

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

    /// Appends to `near` its own part `start..end` and all that are `fitting`, in order.
    #[inline(always)]
    fn merge(&mut self, mut start: usize, end: usize) {
        for &new in &self.fitting {
            while start < end && self.near[start].0 < new.0 {
                self.near.push(self.near[start]);
                start += 1;
            }
            self.near.push(new);
        }
        self.near.extend_from_within(start..end);
    }

    /// Like `branch`, with room for two more ones.
    #[inline(always)]
    fn finish<const BY_VERTEX: bool>(&mut self, free: &Free, level: Level, holding: &mut Holding) -> u64 {
        let (near, with_one) = (&self.near[level.start..], u64::from(level.size + 1 >= self.window.min));
        let (states, weights) = (free.states(), &free.graph.weights()[..free.states().len()]);
        // The near vertices that fit beside the current one, which may be among them.
        let (mut partners, mut pairs, mut quads) = (near.len(), 0, 0);
        for (i, &(weight, v)) in near.iter().enumerate() {
            let (slack, around, mut far) = (level.slack - weight, free.around(v), 0);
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
                holding.add(v, (with_one + far + (partners - usize::from(i < partners)) as u64).into());
            }
            (pairs, quads) = (pairs + far + partners.min(i) as u64, quads + around.len());
        }
        self.singles += near.len() as u64;
        self.pairs += pairs;
        self.arcs += 4 * quads;
        with_one * near.len() as u64 + pairs
    }
}
