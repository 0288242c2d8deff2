//! Decides whether all the sets of a row belong to a family, without listing them.
//!
//! A *last step* from s to t is a neighbour of t that is closer to s. By induction on distance, a set is metric
//! exactly when it holds some last step for each of its non-adjacent pairs, and convex when it holds them all. So a
//! row fails if one of its sets holds such a pair and lacks the steps, and that is a simple question about its ones
//! and twos. On the path a-b-c, the row `121` fails: the pair a, c needs b, which may be left out. That takes one
//! test for each pair.
//!
//! Connected and accessible sets have no such test, only a sufficient one: the ones are a member, and twos can be
//! added one at a time. A row that fails it is split on a two, until each half passes or is a single set that is no
//! member. That is exponential at worst, but the search's rows nearly always pass at once.

use rustc_hash::FxHashSet;

use super::steps::{Balls, FirstSteps};
use super::{Sets, holds};
use crate::rows::Row;
use crate::{Family, Graph, Vertex};

pub(super) struct Checker<'a> {
    graph: &'a Graph,
    family: Family,
    balls: Balls<'a>,
    pub(super) first_steps: Option<FirstSteps<'a>>,
    /// All false between calls.
    marks: Vec<bool>,
}

impl<'a> Checker<'a> {
    pub fn new(graph: &'a Graph, family: Family) -> Self {
        let marks = vec![false; graph.vertex_count()];
        Self { graph, family, balls: Balls::new(graph), first_steps: FirstSteps::new(graph), marks }
    }

    /// One of the sets that is not in the family.
    pub fn outsider(&mut self, sets: Sets<'_>) -> Option<Vec<Vertex>> {
        match self.family {
            Family::Metric => self.by_pairs(sets, false),
            Family::Convex => self.by_pairs(sets, true),
            Family::Connected => self.by_halves(sets, Self::are_connected),
            Family::Accessible => {
                self.by_pairs(sets, false).or_else(|| self.by_halves(sets, Self::are_accessible))
            }
        }
    }

    fn by_pairs(&mut self, sets: Sets<'_>, is_convex: bool) -> Option<Vec<Vertex>> {
        if self.ones_hold_the_steps(sets, is_convex) {
            return None;
        }
        let Row { ones, twos } = sets.row;
        let vertices = [ones, if sets.most > 0 { twos } else { &[] }].concat();
        let sources = if sets.most > 1 { &vertices } else { ones };
        for (place, &s) in sources.iter().enumerate() {
            for &t in vertices[place + 1..].iter().filter(|&&t| !self.graph.adjacent(s, t)) {
                let steps = self.balls.last_steps(s, t);
                let outsider = if is_convex && !steps.is_empty() {
                    steps.iter().find_map(|&step| sets.example(&[s, t], &[step]))
                } else {
                    sets.example(&[s, t], &steps)
                };
                if outsider.is_some() {
                    return outsider;
                }
            }
        }
        None
    }

    /// A quick proof for the usual row, whose ones alone hold the steps that its pairs need.
    fn ones_hold_the_steps(&mut self, sets: Sets<'_>, is_convex: bool) -> bool {
        let Some(first_steps) = &mut self.first_steps else { return false };
        let Row { ones, twos } = sets.row;
        let mut buffer = vec![0u64; 3 * first_steps.words];
        let (is_one, rest) = buffer.split_at_mut(first_steps.words);
        let (targets, open) = rest.split_at_mut(first_steps.words);
        let bit = |v: Vertex| (v as usize / 64, 1u64 << (v % 64));
        ones.iter().map(|&v| bit(v)).for_each(|(word, bit)| is_one[word] |= bit);
        targets.copy_from_slice(is_one);
        twos.iter().filter(|_| sets.most > 0).map(|&v| bit(v)).for_each(|(word, bit)| targets[word] |= bit);

        // Each pair needs one of its two directions only, so ones look at ones alone.
        let sources = ones
            .iter()
            .map(|&s| (s, false))
            .chain(twos.iter().filter(|_| sets.most > 0).map(|&s| (s, sets.most > 1)));
        sources.into_iter().all(|(s, meets_twos)| {
            let wanted: &[u64] = if meets_twos { targets } else { is_one };
            open.copy_from_slice(wanted);
            open[bit(s).0] &= !bit(s).1;
            for (u, beyond) in first_steps.of(s) {
                let (word, bit) = bit(u);
                open[word] &= !bit;
                if is_one[word] & bit != 0 {
                    open.iter_mut().zip(beyond).for_each(|(open, beyond)| *open &= !beyond);
                } else if is_convex && wanted.iter().zip(beyond).any(|(wanted, beyond)| wanted & beyond != 0)
                {
                    return false;
                }
            }
            open.iter().all(|&word| word == 0)
        })
    }

    /// Splits the sets until `proves` holds for each part. It has to be exact where there is one set.
    fn by_halves(&mut self, sets: Sets<'_>, proves: fn(&mut Self, Sets<'_>) -> bool) -> Option<Vec<Vertex>> {
        if proves(self, sets) {
            return None;
        }
        let mut parts = vec![(sets.row.ones.to_vec(), sets.row.twos.to_vec(), sets.least, sets.most)];
        while let Some((mut ones, mut twos, least, most)) = parts.pop() {
            if least > twos.len()
                || proves(
                    self,
                    Sets { row: Row { ones: &ones, twos: &twos }, least, most: most.min(twos.len()) },
                )
            {
                continue;
            }
            // A two with no neighbour among the ones is the likeliest to make an outsider.
            let is_loose = |&v: &Vertex| !self.graph.neighbours(v).iter().any(|&u| holds(&ones, u));
            if most == 0 || twos.is_empty() {
                return Some(ones);
            }
            let loose = twos.iter().position(is_loose).filter(|_| !ones.is_empty());
            let v = twos.remove(loose.unwrap_or(twos.len() - 1));
            let without = (ones.clone(), twos.clone(), least, most);
            ones.insert(ones.partition_point(|&one| one < v), v);
            let with = (ones, twos, least.saturating_sub(1), most - 1);
            parts.extend(if loose.is_some() { [without, with] } else { [with, without] });
        }
        None
    }

    /// Whether the ones are connected and each two touches them, or all sets are cliques.
    fn are_connected(&mut self, sets: Sets<'_>) -> bool {
        let (graph, Row { ones, twos }) = (self.graph, sets.row);
        let Some((&first, others)) = ones.split_first() else {
            return sets.most < 2
                || (0..twos.len()).all(|i| twos[..i].iter().all(|&u| graph.adjacent(u, twos[i])));
        };
        let twos = if sets.most > 0 { twos } else { &[] };
        others.iter().chain(twos).for_each(|&v| self.marks[v as usize] = true);
        let (mut open, mut unreached) = (vec![first], others.len() + twos.len());
        while let Some(u) = open.pop().filter(|_| unreached > 0) {
            for &v in graph.neighbours(u).iter().filter(|&&v| std::mem::take(&mut self.marks[v as usize])) {
                unreached -= 1;
                open.extend(holds(ones, v).then_some(v));
            }
        }
        others.iter().chain(twos).for_each(|&v| self.marks[v as usize] = false);
        unreached == 0
    }

    /// Whether the ones are accessible, and stay metric as twos are added one by one.
    fn are_accessible(&mut self, sets: Sets<'_>) -> bool {
        if self.by_pairs(Sets { least: 0, ..sets }, false).is_some() {
            return false;
        }
        // Each entry is a metric set, and how many of its vertices have yet to be tried as its last.
        let (mut chain, mut seen) =
            (vec![(sets.row.ones.to_vec(), sets.row.ones.len())], FxHashSet::default());
        while let Some((set, untried)) = chain.last_mut() {
            // A metric set of up to four vertices has one whose loss leaves it connected, and so metric.
            if set.len() <= 4 {
                return true;
            }
            let Some(last) = untried.checked_sub(1) else {
                seen.extend(chain.pop().map(|(set, _)| set));
                continue;
            };
            *untried = last;
            let ones = [&set[..last], &set[last + 1..]].concat();
            let alone = Sets { row: Row { ones: &ones, twos: &[] }, least: 0, most: 0 };
            if !seen.contains(&ones) && self.by_pairs(alone, false).is_none() {
                let size = ones.len();
                chain.push((ones, size));
            }
        }
        false
    }
}
