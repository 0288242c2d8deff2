//! Counts the sets of a final row by shape and by orbit, without listing them.
//!
//! The ones lie on a stack, and every vertex has a *mask* of the ones that it is adjacent to. The twos with one mask
//! are a *class*. A set's shape depends only on the classes of its twos and on the edges between those. So:
//!
//! - With room for two more vertices, each two in turn makes a *son*, whose last vertex is any later two. The
//!   neighbours of the son's one are counted by class, and the rest of each class is a difference. A son costs its
//!   neighbours and the classes, and not its sets.
//! - With more room, and twos of which no pair or every pair is adjacent, the counts are products of binomials.
//! - Any other row is split, on the two of highest degree among the twos, or lowest if most pairs are adjacent.
//!
//! Under a size bound of 3, take a single one and the twos a, b and c, all adjacent to it, with an edge from a to b.
//! They are one class. The son for a has one neighbour among two later twos, which is a triangle and a path. The son
//! for b adds another path.
//!
//! For orbits, a two is the last vertex of one set for each earlier son. Those sets are added in bulk, by the class of
//! each son's one, as if the two were adjacent to none of those ones. Each son corrects that for its neighbours.

use num_traits::ToPrimitive;

use super::ShapeTally;
use super::graphlets::{ORBIT_TABLE, ORBITS, OrbitTable};
use super::labelled::Labelled;
use super::narrow::Narrow;
use super::shape::{MAX_SIZE, column};
use crate::{BigUint, Graph, Vertex, Window};

/// Marks the mask of a two while its row is open. Such a row has at most 6 ones, so the bit is spare.
const TWO: u8 = 1 << 7;
/// The work of one product of binomials, in arcs.
const PRODUCT_WORK: usize = 32;

/// A graph, in the numbering that a search works in.
pub(crate) trait Adjacency {
    fn neighbours(&self, v: u32) -> &[u32];
    /// The vertex that has the number `v`.
    fn vertex(&self, v: u32) -> Vertex;
}

impl Adjacency for Graph {
    #[inline(always)]
    fn neighbours(&self, v: u32) -> &[u32] {
        self.neighbours(v)
    }

    #[inline(always)]
    fn vertex(&self, v: u32) -> Vertex {
        v
    }
}

/// A son of the open row, with room for one more vertex: a two that is left and does not clash, or a gain.
#[derive(Default)]
pub(crate) struct Son<'a> {
    /// The two that it makes a one, and that no later son has.
    pub one: u32,
    /// Its neighbours, or at least those that are twos.
    pub around: &'a [u32],
    /// Neighbours that are no twos.
    pub gains: &'a [u32],
    /// Twos that are no neighbours.
    pub clashes: &'a [u32],
    /// A one of the row, and how many more twos clash that are adjacent to no other. Orbits need them listed.
    pub inner_clashes: (u32, usize),
}

pub(crate) struct RowCounter {
    window: Window,
    vertex_count: usize,
    /// `None` unless orbits are counted.
    orbits: Option<&'static OrbitTable>,
    ones: Vec<u32>,
    /// The graph that the first so many ones induce.
    prefixes: [Labelled; MAX_SIZE],
    /// The ones as vertices, and then the one of the son.
    vertices: [Vertex; MAX_SIZE],
    masks: Vec<u8>,
    /// For each one, its bit in the masks. For any other vertex, 0.
    places: Vec<u8>,
    /// The twos that the open row began with, and their classes.
    twos: Vec<u32>,
    classes: Vec<u8>,
    /// For each class: the twos that are left, the sons so far, and the clashes of the son.
    left: [u32; 256],
    sons: [u32; 256],
    clashes: [u32; 256],
    /// The son's neighbours by their masks. Only those of twos are read, and reset.
    around: [u32; 256],
    narrow: Narrow,
    /// The vertices and arcs looked at, for the caller to take.
    pub work: usize,
}

impl RowCounter {
    /// For a graph with so many vertices, which the search gives `numbers` numbers. Shapes or orbits fit `window`.
    pub fn new(vertex_count: usize, numbers: usize, window: Window) -> Box<Self> {
        Box::new(Self {
            window,
            vertex_count,
            orbits: None,
            ones: Vec::new(),
            prefixes: Default::default(),
            vertices: Default::default(),
            masks: vec![0; numbers],
            places: vec![0; numbers],
            twos: Vec::new(),
            classes: Vec::new(),
            left: [0; 256],
            sons: [0; 256],
            clashes: [0; 256],
            around: [0; 256],
            narrow: Narrow::new(vertex_count),
            work: 0,
        })
    }

    /// Comes before anything is counted into `tally`. No row may be open.
    #[inline]
    pub fn prepare(&mut self, by_orbit: bool, tally: &mut ShapeTally) {
        self.orbits = by_orbit.then(|| &*ORBIT_TABLE);
        if by_orbit {
            tally.orbits.prepare(self.vertex_count, self.window);
        }
    }

    /// Counts the sets of a row, or counts nothing and returns the two on which to split it.
    pub fn add_row(
        &mut self,
        graph: &Graph,
        ones: &[u32],
        twos: &[u32],
        tally: &mut ShapeTally,
    ) -> Option<u32> {
        let (size, room) = (ones.len(), self.window.room(ones.len(), twos.len()));
        if room.is_empty() {
            return None;
        }
        self.work += size + twos.len();
        if room.end == 1 && size > 0 {
            // The last one needs no masks of its own.
            let last = self.stack(graph, ones, size - 1);
            self.add_each(&[last], tally);
            return None;
        }
        self.stack(graph, ones, size);
        if room.end <= 2 {
            self.add_each(if room.end == 2 { twos } else { &[] }, tally);
        } else if self.orbits.is_none() && Narrow::fits(twos.len(), self.window.max - size) {
            self.work +=
                self.narrow.add((graph, self.window), (self.prefixes[size], &self.masks), twos, tally);
        } else {
            self.open(twos.iter().copied());
            if size + 2 == self.window.max {
                for &one in twos {
                    self.add_son(graph, &Son { one, around: graph.neighbours(one), ..Son::default() }, tally);
                }
            } else {
                match self.is_clique(graph) {
                    Ok(is_clique) => self.add_products(is_clique, tally),
                    Err(two) => {
                        self.close(graph, tally);
                        return Some(two);
                    }
                }
            }
            self.close(graph, tally);
        }
        if room.start == 0 {
            match size.checked_sub(1) {
                None => tally.add(self.prefixes[0].id, 1),
                Some(last) => {
                    let mask = self.masks[self.ones[last] as usize];
                    self.add_last(self.prefixes[last], mask, self.ones[last], tally);
                }
            }
        }
        None
    }

    /// Starts on the sons of a row with room for two more ones. No row may be open.
    pub fn open_row(&mut self, graph: &impl Adjacency, ones: &[u32], twos: impl Iterator<Item = u32>) {
        self.stack(graph, ones, ones.len());
        self.open(twos);
    }

    /// Counts the sets of the open row that hold the one of `son`, and no one of an earlier son.
    #[inline]
    pub fn add_son(&mut self, graph: &impl Adjacency, son: &Son<'_>, tally: &mut ShapeTally) {
        let (size, class) = (self.ones.len(), self.masks[son.one as usize] & !TWO);
        self.masks[son.one as usize] = class;
        self.left[usize::from(class)] -= 1;
        self.vertices[size] = graph.vertex(son.one);
        if self.window.contains(size + 1) {
            self.add_last(self.prefixes[size], class, self.vertices[size], tally);
        }

        for &w in son.around {
            let count = &mut self.around[usize::from(self.masks[w as usize])];
            *count = count.wrapping_add(1);
        }
        son.clashes.iter().for_each(|&w| self.clashes[usize::from(self.masks[w as usize] & !TWO)] += 1);
        if let (root, count @ 1..) = son.inner_clashes {
            self.clashes[1 << self.ones.iter().take_while(|&&v| v != root).count()] += count as u32;
        }
        let (ones, edge) = (self.prefixes[size].with(class), 1 << size);
        for i in 0..self.classes.len() {
            let mask = self.classes[i];
            let adjacent = std::mem::take(&mut self.around[usize::from(mask | TWO)]);
            let clashes = std::mem::take(&mut self.clashes[usize::from(mask)]);
            self.add(ones, mask | edge, adjacent, tally);
            self.add(ones, mask, self.left[usize::from(mask)] - adjacent - clashes, tally);
        }
        let mut far = 0;
        for &w in son.gains {
            match self.masks[w as usize] {
                0 => far += 1,
                mask => self.add(ones, mask | edge, 1, tally),
            }
        }
        self.add(ones, edge, far, tally);
        self.work += son.around.len() + 4 * self.classes.len();

        if let Some(table) = self.orbits {
            self.credit_two(table, self.vertices[size], class, tally);
            self.sons[usize::from(class)] += 1;
            let orbits = &table[size + 2];
            let mut credit = |w: u32, edge: u8, count: i8| {
                let code = ones.code_with(self.masks[w as usize] & !TWO | edge);
                tally.orbits.add(graph.vertex(w), orbits[code as usize][size + 1].into(), count as u128);
            };
            for &w in son.around.iter().filter(|&&w| self.masks[w as usize] & TWO != 0) {
                credit(w, 0, -1);
                credit(w, edge, 1);
            }
            son.clashes.iter().for_each(|&w| credit(w, 0, -1));
            son.gains.iter().for_each(|&w| credit(w, edge, 1));
        }
    }

    /// Finishes the counts of the sons so far, if a row is open.
    pub fn close(&mut self, graph: &impl Adjacency, tally: &mut ShapeTally) {
        for &v in &self.twos {
            let mask = self.masks[v as usize];
            self.masks[v as usize] = mask & !TWO;
            if let Some(table) = self.orbits.filter(|_| mask & TWO != 0) {
                self.credit_two(table, graph.vertex(v), mask & !TWO, tally);
            }
        }
        self.twos.clear();
        for class in self.classes.drain(..).map(usize::from) {
            (self.left[class], self.sons[class]) = (0, 0);
        }
    }

    fn open(&mut self, twos: impl Iterator<Item = u32>) {
        self.twos.extend(twos);
        for &v in &self.twos {
            let class = self.masks[v as usize];
            self.masks[v as usize] = class | TWO;
            if self.left[usize::from(class)] == 0 {
                self.classes.push(class);
            }
            self.left[usize::from(class)] += 1;
        }
    }

    /// Puts `size` of these ones on the stack, and returns one that is left, if any. Those that stay from row to row
    /// sink to the bottom, where they are seldom disturbed.
    fn stack(&mut self, graph: &impl Adjacency, ones: &[u32], size: usize) -> u32 {
        let staying = ones.iter().fold(0, |staying, &v| staying | self.places[v as usize]);
        let (kept, mut order, mut next) = (staying.trailing_ones() as usize, [0; MAX_SIZE + 1], 0);
        // Each is written and then perhaps overwritten, since a jump would be mispredicted.
        for (at, &v) in self.ones.iter().enumerate() {
            order[next] = v;
            next += usize::from(staying >> at & 1);
        }
        for &v in ones {
            order[next] = v;
            next += usize::from(self.places[v as usize] == 0);
        }
        while self.ones.len() > kept.min(size)
            && let Some(v) = self.ones.pop()
        {
            self.places[v as usize] = 0;
            let others = !(1 << self.ones.len());
            graph.neighbours(v).iter().for_each(|&u| self.masks[u as usize] &= others);
        }
        for (at, &v) in order[..size].iter().enumerate().skip(self.ones.len()) {
            self.prefixes[at + 1] = self.prefixes[at].with(self.masks[v as usize]);
            self.vertices[at] = graph.vertex(v);
            self.places[v as usize] = 1 << at;
            self.ones.push(v);
            graph.neighbours(v).iter().for_each(|&u| self.masks[u as usize] |= 1 << at);
            self.work += graph.neighbours(v).len();
        }
        order[size]
    }

    /// Counts, for each of these vertices, the set that adds it to the stack.
    #[inline(always)]
    fn add_each(&self, vertices: &[Vertex], tally: &mut ShapeTally) {
        let ones = self.prefixes[self.ones.len()];
        if self.orbits.is_some() || vertices.len() < 16 << ones.size.saturating_sub(3) {
            return vertices.iter().for_each(|&v| self.add_last(ones, self.masks[v as usize], v, tally));
        }
        // There are more vertices than masks.
        let mut counts = [0; 1 << (MAX_SIZE - 1)];
        vertices.iter().for_each(|&v| counts[usize::from(self.masks[v as usize] & !TWO)] += 1);
        for (mask, &count) in (0..1 << ones.size).zip(&counts).filter(|&(_, &count)| count > 0) {
            self.add(ones, mask, count, tally);
        }
    }

    /// Counts the set that adds `v` to the first `vertices`, which induce `ones`.
    #[inline(always)]
    fn add_last(&self, ones: Labelled, mask: u8, v: Vertex, tally: &mut ShapeTally) {
        self.add(ones, mask, 1, tally);
        if let Some(table) = self.orbits.filter(|_| ones.size > 0) {
            tally.orbits.add(v, table[ones.size + 1][ones.code_with(mask) as usize][ones.size].into(), 1);
        }
    }

    /// Counts so many sets that add a vertex with this mask, but for the orbit of that vertex.
    #[inline(always)]
    fn add(&self, ones: Labelled, mask: u8, count: u32, tally: &mut ShapeTally) {
        tally.add(ones.id_with(mask), count.into());
        if let Some(table) = self.orbits.filter(|_| count > 0) {
            let orbits = table[ones.size + 1][ones.code_with(mask) as usize];
            for (&v, orbit) in self.vertices[..ones.size].iter().zip(orbits) {
                tally.orbits.add(v, orbit.into(), count.into());
            }
        }
    }

    /// Credits a two with a set for each son so far.
    #[inline(always)]
    fn credit_two(&self, table: &OrbitTable, v: Vertex, class: u8, tally: &mut ShapeTally) {
        let size = self.ones.len();
        for &other in self.classes.iter().filter(|&&other| self.sons[usize::from(other)] > 0) {
            let code = self.prefixes[size].code_with(other) | u32::from(class) << column(size + 1);
            let orbit = table[size + 2][code as usize][size + 1];
            tally.orbits.add(v, orbit.into(), self.sons[usize::from(other)].into());
        }
    }

    /// Whether every pair of the open row's twos is adjacent, or none is. If neither, the two to split on.
    fn is_clique(&mut self, graph: &Graph) -> Result<bool, u32> {
        let (mut least, mut most, mut arcs) = ((usize::MAX, 0), (0, 0), 0);
        for &v in &self.twos {
            let degree = graph.neighbours(v).iter().filter(|&&u| self.masks[u as usize] & TWO != 0).count();
            (least, most, arcs) = (least.min((degree, v)), most.max((degree, v)), arcs + degree);
            self.work += graph.degree(v);
        }
        match self.twos.len() * (self.twos.len() - 1) {
            _ if arcs == 0 => Ok(false),
            all if arcs == all => Ok(true),
            all => Err(if 2 * arcs <= all { most.1 } else { least.1 }),
        }
    }

    /// Counts the sets of the open row that hold a two, if the twos are a clique or have no edge.
    fn add_products(&mut self, is_clique: bool, tally: &mut ShapeTally) {
        let credits = vec![[0; ORBITS]; self.orbits.map_or(0, |_| self.classes.len())];
        let mut products =
            Products { counter: self, tally, is_clique, chosen: Vec::new(), credits, count: 0 };
        products.extend(self.prefixes[self.ones.len()], &1u8.into());
        let Products { credits, count, .. } = products;
        for (&class, credits) in self.classes.iter().zip(credits) {
            // The vertices of a class are alike, so they share its credits evenly.
            let each = credits.map(|sum| sum / u128::from(self.left[usize::from(class)]));
            for &v in self.twos.iter().filter(|&&v| self.masks[v as usize] == class | TWO) {
                tally.orbits.add_line(v, &each[..super::orbit_count(self.window.max)]);
            }
        }
        self.work += count * PRODUCT_WORK;
    }
}

/// Goes through the ways to take so many twos of each class.
struct Products<'a> {
    counter: &'a RowCounter,
    tally: &'a mut ShapeTally,
    is_clique: bool,
    /// The class of each two that is taken, by its place in the list of classes, in order.
    chosen: Vec<usize>,
    /// The sum of each orbit over the vertices of each class.
    credits: Vec<[u128; ORBITS]>,
    count: usize,
}

impl Products<'_> {
    /// Counts the sets that add twos to those chosen, which can be taken in so many `ways` and make `graph`.
    fn extend(&mut self, graph: Labelled, ways: &BigUint) {
        let RowCounter { window, ones, classes, left, vertices, orbits, .. } = self.counter;
        let edges = if self.is_clique { (1 << graph.size) - (1 << ones.len()) } else { 0 };
        for (place, &class) in classes.iter().enumerate().skip(self.chosen.last().copied().unwrap_or(0)) {
            let taken = self.chosen.iter().filter(|&&other| other == place).count() as u32;
            if taken == left[usize::from(class)] {
                continue;
            }
            let (ways, mask) = (ways * (left[usize::from(class)] - taken) / (taken + 1), class | edges);
            self.chosen.push(place);
            self.count += 1;
            if window.contains(graph.size + 1) {
                self.tally.add_any(graph.id_with(mask), &ways);
                if let Some((table, ways)) = orbits.filter(|_| graph.size > 0).zip(ways.to_u128()) {
                    let orbits = table[graph.size + 1][graph.code_with(mask) as usize].map(usize::from);
                    let (of_ones, of_twos) = orbits.split_at(ones.len());
                    vertices
                        .iter()
                        .zip(of_ones)
                        .for_each(|(&v, &orbit)| self.tally.orbits.add(v, orbit, ways));
                    self.chosen
                        .iter()
                        .zip(of_twos)
                        .for_each(|(&place, &orbit)| self.credits[place][orbit] += ways);
                }
            }
            if graph.size + 1 < window.max {
                self.extend(graph.with(mask), &ways);
            }
            self.chosen.pop();
        }
    }
}
