//! Tallies the very rows that the step would list.
//!
//! A near vertex without far neighbours is a two, and stays one in all sons. So only their number is passed down.

use crate::Window;
use crate::rows::Tally;
use crate::search::sparse::list::List;
use crate::search::sparse::node::{Free, Node};

#[derive(Default)]
pub(in crate::search::sparse) struct Tallier {
    /// For each level in turn, the near vertices that may be branches, and then those that are.
    near: List,
    arcs: usize,
}

impl Tallier {
    /// Tallies the rows of `node`, whose ones are connected and leave room for two or more. Returns the arcs followed.
    pub fn tally(&mut self, node: &mut Node, window: Window, tally: &mut Tally) -> usize {
        self.near.clear();
        self.near.extend(node.near());
        let size = node.ones().len();
        match size + 2 == window.max {
            true => self.finish(&node.free(), (size, 0, 0), window, tally),
            false => self.branch(&mut node.free(), (size, 0, 0), window, tally),
        }
        std::mem::take(&mut self.arcs)
    }

    /// The row with `size` ones, whose near vertices are `idle` twos and `near` from `start` on.
    fn branch(
        &mut self,
        free: &mut Free,
        (size, idle, start): (usize, usize, usize),
        window: Window,
        tally: &mut Tally,
    ) {
        let first = self.near.len();
        self.near.repeat_if(start, |v| free.far_degree(v) > 0);
        let end = self.near.len();
        let idle = idle + (first - start) - (end - first);
        tally.add(size, idle, u64::from(size + idle >= window.min));
        for i in first..end {
            // A branch that has been tried may go on looking near, since it is on no list.
            free.reach(free.around(self.near[i]), &mut self.near);
            match size + 3 == window.max {
                true => self.finish(free, (size + 1, idle, i + 1), window, tally),
                false => self.branch(free, (size + 1, idle, i + 1), window, tally),
            }
            free.leave(&mut self.near, end);
        }
        self.near.truncate(first);
    }

    /// Like `branch`, with room for two more ones. The son for a branch has its far neighbours as twos too.
    #[inline(always)]
    fn finish(
        &mut self,
        free: &Free,
        (size, idle, start): (usize, usize, usize),
        window: Window,
        tally: &mut Tally,
    ) {
        let mut left = idle + self.near.len() - start;
        for &v in &self.near[start..] {
            let gains = free.far_degree(v);
            left -= usize::from(gains > 0);
            tally.add(size + 1, left + gains, u64::from(gains > 0));
            self.arcs += 4 + gains;
        }
        tally.add(size, left, u64::from(size + left >= window.min));
    }
}
