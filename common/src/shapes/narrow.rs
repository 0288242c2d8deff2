//! Counts the sets of a row by shape, if it has at most 64 twos and few enough sets to need no pause. It does not count
//! orbits.
//!
//! It splits until the twos are a clique or have no edge. It picks the same vertex as `row` does, but recurses on
//! bitsets and makes no pending row: a new one cuts each class into its neighbours and the rest. The last two vertices
//! of a set are never chosen, since the pairs of two classes have one shape if they are adjacent, and one if not.

use super::ShapeTally;
use super::labelled::Labelled;
use super::shape::MAX_SIZE;
use crate::{Graph, Window};

const MAX_TWOS: usize = u64::BITS as usize;
/// A row is counted without a pause, so it may have only so many sets that lack one vertex.
const MAX_SETS: usize = 1 << 16;

/// The twos that are adjacent to the same ones.
#[derive(Clone, Copy, Default)]
struct Class {
    mask: u8,
    twos: u64,
}

impl Class {
    #[inline(always)]
    fn len(self) -> u64 {
        self.twos.count_ones().into()
    }
}

/// The tables for such rows.
pub(super) struct Narrow {
    /// For each two of the row, its bit. For any other vertex, 0.
    bits: Vec<u64>,
    adjacent: [u64; MAX_TWOS],
    /// The classes at each depth of the splitting.
    classes: [[Class; MAX_TWOS + 1]; MAX_SIZE],
}

impl Narrow {
    pub fn new(vertex_count: usize) -> Self {
        let classes = [[Class::default(); MAX_TWOS + 1]; MAX_SIZE];
        Self { bits: vec![0; vertex_count], adjacent: [0; MAX_TWOS], classes }
    }

    /// Whether it takes a row with so many twos, and with `room` for so many of them, which is at least 2.
    pub fn fits(twos: usize, room: usize) -> bool {
        let larger = |sets, size| sets * (twos - size) / (size + 1);
        twos <= MAX_TWOS && (0..(room - 1).min(twos / 2)).fold(1, larger) <= MAX_SETS
    }

    /// Counts the sets that add some `twos` to the `ones`, in which `masks` has their neighbours. Returns the work.
    pub fn add(
        &mut self,
        (graph, window): (&Graph, Window),
        (ones, masks): (Labelled, &[u8]),
        twos: &[u32],
        tally: &mut ShapeTally,
    ) -> usize {
        let [classes, deeper @ ..] = &mut self.classes;
        let (mut count, mut work) = (0, 0);
        for (place, &v) in twos.iter().enumerate() {
            self.bits[v as usize] = 1 << place;
            let mask = masks[v as usize];
            classes[count] = Class { mask, twos: 0 };
            let class = classes.iter().take_while(|class| class.mask != mask).count();
            classes[class].twos |= 1 << place;
            count = count.max(class + 1);
        }
        for (adjacent, &v) in self.adjacent.iter_mut().zip(twos) {
            *adjacent = graph.neighbours(v).iter().fold(0, |bits, &u| bits | self.bits[u as usize]);
            work += graph.degree(v);
        }
        twos.iter().for_each(|&v| self.bits[v as usize] = 0);
        let mut row = Splitter { adjacent: &self.adjacent, window, tally, work };
        row.split(ones, &mut classes[..count], deeper);
        row.work
    }
}

/// Each of its methods counts the sets that add at least one two of the `classes` to the `ones`.
struct Splitter<'a> {
    adjacent: &'a [u64; MAX_TWOS],
    window: Window,
    tally: &'a mut ShapeTally,
    work: usize,
}

impl Splitter<'_> {
    fn split(&mut self, ones: Labelled, classes: &mut [Class], deeper: &mut [[Class; MAX_TWOS + 1]]) {
        let Some((sons, deeper)) = deeper.split_first_mut().filter(|_| ones.size + 2 < self.window.max)
        else {
            return self.add_pairs(ones, classes);
        };
        let mut left = classes.iter().fold(0, |left, class| left | class.twos);
        while left != 0 && ones.size + left.count_ones() as usize >= self.window.min {
            let two = match self.is_clique(left) {
                Ok(is_clique) => return self.add_products(ones, classes, u8::from(is_clique), 0, 1),
                Err(two) => two,
            };
            left ^= 1 << two;
            let (adjacent, mut own, mut count) = (self.adjacent[two], 0, 0);
            for Class { mask, twos } in classes.iter_mut() {
                own |= *mask * (*twos >> two & 1) as u8;
                *twos &= left;
                for (mask, twos) in [(*mask, *twos & !adjacent), (*mask | 1 << ones.size, *twos & adjacent)] {
                    sons[count] = Class { mask, twos };
                    count += usize::from(twos != 0);
                }
            }
            self.add(ones, own, 1);
            self.split(ones.with(own), &mut sons[..count], deeper);
        }
    }

    /// With room for two more vertices.
    fn add_pairs(&mut self, ones: Labelled, classes: &[Class]) {
        let edge = 1 << ones.size;
        for (place, &class) in classes.iter().enumerate() {
            let (size, son) = (class.len(), ones.with(class.mask));
            self.add(ones, class.mask, size);
            let edges = self.arcs(class, class) / 2;
            self.add(son, class.mask | edge, edges);
            self.add(son, class.mask, size * (size - 1) / 2 - edges);
            for &other in &classes[..place] {
                let edges = self.arcs(class, other);
                self.add(son, other.mask | edge, edges);
                self.add(son, other.mask, size * other.len() - edges);
            }
            self.work += (size as usize + 4) * (place + 1);
        }
    }

    /// For twos that are a clique if `edge` is 1, and have no edge if it is 0. The last ones were twos, could be taken
    /// in so many `ways`, and are adjacent to the other twos as `taken` says.
    fn add_products(&mut self, ones: Labelled, classes: &[Class], edge: u8, taken: u8, ways: u64) {
        for (place, class) in classes.iter().enumerate() {
            let (mut ones, mut taken, mut ways, size) = (ones, taken, ways, class.len());
            for before in 0..size {
                let mask = class.mask | taken;
                ways = ways * (size - before) / (before + 1);
                self.add(ones, mask, ways);
                self.work += 8;
                if ones.size + 1 == self.window.max {
                    break;
                }
                (taken, ones) = (taken | edge << ones.size, ones.with(mask));
                self.add_products(ones, &classes[..place], edge, taken, ways);
            }
        }
    }

    /// Counts so many sets that add a vertex with this mask.
    #[inline(always)]
    fn add(&mut self, ones: Labelled, mask: u8, count: u64) {
        if count > 0 && ones.size + 1 >= self.window.min {
            self.tally.add(ones.id_with(mask), count);
        }
    }

    #[inline(always)]
    fn arcs(&self, from: Class, to: Class) -> u64 {
        places(from.twos).map(|v| u64::from((self.adjacent[v] & to.twos).count_ones())).sum()
    }

    /// Whether every pair of these twos is adjacent, or none is. If neither, the two to split on.
    fn is_clique(&mut self, twos: u64) -> Result<bool, usize> {
        let (mut least, mut most, mut arcs, count) = (usize::MAX, 0, 0, twos.count_ones() as usize);
        for v in places(twos) {
            let degree = (self.adjacent[v] & twos).count_ones() as usize;
            let key = degree * MAX_TWOS + v;
            (least, most, arcs) = (least.min(key), most.max(key), arcs + degree);
        }
        self.work += count;
        match count * (count - 1) {
            _ if arcs == 0 => Ok(false),
            all if arcs == all => Ok(true),
            all => Err(if 2 * arcs <= all { most } else { least } % MAX_TWOS),
        }
    }
}

/// The places of the bits of a word.
#[inline(always)]
fn places(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        place
    })
}
