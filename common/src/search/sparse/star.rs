//! Clashes with the neighbours of the root, 64 at a time.
//!
//! The root is the greatest hub of its sets, so most simple vertices are *inner*: the root is their only neighbour
//! among the ones. Whether an inner vertex w clashes with a simple vertex v does not depend on the other ones. If v
//! is at distance d from the root, then the ones join v to w in d + 1 steps, and the two clash if they are not
//! adjacent and
//!
//! - for metric sets, w is within d steps of v;
//! - for convex sets, w is within d steps of a neighbour of v that is no closer to the root.
//!
//! So the clashes of v are one set of the root's neighbours, which serves every row of that root. The neighbours
//! within d steps of a vertex are the union of those within d - 1 steps of its own neighbours. That is a
//! breadth-first search from all of them at once, and it is carried out only as far as it is asked.

use super::geodesics::Geodesics;
use super::list::List;
use super::node::Node;
use super::ranked::Rank;
use super::simple::Simple;
use crate::search::bits;

/// With fewer inner vertices than this, it is quicker to look each one up.
const FEWEST: usize = 8;
/// With more neighbours than this, a set of them costs more than a walk to the few that clash.
const MOST: usize = 16384;

/// Where a set of the root's neighbours starts in `Star::sets`. The first set is empty.
type SetAt = u32;

pub(super) struct Star {
    /// The root and the first rank, for which the sets hold.
    key: (Rank, Rank),
    /// The root's free neighbours, which are the elements of the sets, and the place of each rank among them.
    neighbours: Vec<Rank>,
    places: Vec<u32>,
    sets: Vec<u64>,
    /// For each rank, `tables[0]` has its clashes, and `tables[d]` the neighbours within d steps. 0 stands for
    /// the empty set in `tables[1]`, and for an unknown one elsewhere.
    tables: Vec<Vec<SetAt>>,
    known: Vec<(u32, Rank)>,
    bytes: usize,
    is_full: bool,
    /// The simple vertices of the row, but for leaves, which clash with nothing.
    inner: Vec<u64>,
    outer: Simple,
    /// The clashes of each outer vertex.
    outer_clashes: Vec<SetAt>,
    /// So many outer vertices, which are the last to be left, do not clash with each other.
    unclashing: usize,
    work: usize,
}

impl Star {
    /// A root whose sets take more than so many `bytes` goes without.
    pub fn new(ranks: usize, bytes: usize) -> Self {
        let (key, neighbours, places, sets, tables, known, inner, outer_clashes) = Default::default();
        Self {
            key,
            neighbours,
            places,
            sets,
            tables,
            known,
            bytes,
            is_full: false,
            inner,
            outer: Simple::new(ranks),
            outer_clashes,
            unclashing: 0,
            work: 0,
        }
    }

    /// The vertices and words looked at since the last call.
    #[inline]
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work) + std::mem::take(&mut self.outer.work)
    }

    /// Starts on a row with these simple vertices, and returns whether it serves that row.
    pub fn open(&mut self, node: &Node, geodesics: &Geodesics, simple: &[Rank]) -> bool {
        let (graph, root) = (&*node.graph, node.ones()[0]);
        let is_inner = |v: Rank| geodesics.is_attached_to_root_alone(v);
        let may_clash = |v: Rank| graph.degree(v) > 1;
        if simple.len() < FEWEST || simple.iter().filter(|&&v| is_inner(v) & may_clash(v)).count() < FEWEST {
            return false;
        }
        if self.key != (root, node.first()) {
            self.start(node, root);
        }
        if self.is_full {
            return false;
        }
        self.inner.fill(0);
        for &v in simple.iter().filter(|&&v| is_inner(v) & may_clash(v)) {
            bits::insert(&mut self.inner, self.places[v as usize]);
        }
        self.outer.set(|list| list.extend_if(simple, |v| !is_inner(v) & may_clash(v)));
        self.unclashing = geodesics.count_unclashing(node, &self.outer);
        self.outer_clashes.clear();
        for i in 0..self.outer.len() {
            let Some(clashes) = self.clashes(node, geodesics, self.outer[i]) else { return false };
            self.outer_clashes.push(clashes);
        }
        true
    }

    /// Takes out the last simple vertex `v`, which `geodesics` supposes, and finds those that clash with it. It sets
    /// `listed` to all of them if it `lists`, and otherwise returns how many it has left out. After `None`, it
    /// serves the row no more.
    #[inline]
    pub fn pop_clashes(
        &mut self,
        (node, geodesics): (&Node, &mut Geodesics),
        v: Rank,
        lists: bool,
        listed: &mut List,
    ) -> Option<usize> {
        listed.clear();
        if node.graph.degree(v) == 1 {
            return Some(0);
        }
        let own = if geodesics.is_attached_to_root_alone(v) {
            let (place, mut clashes) = (self.places[v as usize], self.outer_clashes.iter());
            bits::remove(&mut self.inner, place);
            let sets = &self.sets[..];
            listed.extend_if(&self.outer, |_| {
                clashes.next().is_some_and(|&at| bits::has(&sets[at as usize..], place))
            });
            self.work += self.outer.len();
            self.clashes(node, geodesics, v)?
        } else {
            self.outer.pop();
            if self.outer.len() >= self.unclashing {
                self.outer.find_clashes(node, geodesics, v, listed);
            }
            self.outer_clashes.pop()?
        };
        let words = self.inner.iter().zip(&self.sets[own as usize..]).map(|(inner, own)| inner & own);
        self.work += self.inner.len();
        if !lists {
            return Some(words.map(|word| word.count_ones() as usize).sum());
        }
        for (word, neighbours) in words.zip(self.neighbours.chunks(64)) {
            bits::of_word(word).for_each(|bit| listed.push(neighbours[bit as usize]));
        }
        Some(0)
    }

    /// Forgets the last root, and finds which neighbours of this one lie within one step of each vertex.
    #[cold]
    fn start(&mut self, node: &Node, root: Rank) {
        let graph = &*node.graph;
        self.known.drain(..).for_each(|(table, v)| self.tables[table as usize][v as usize] = 0);
        self.key = (root, node.first());
        self.neighbours.clear();
        self.neighbours
            .extend(graph.neighbours(root).iter().filter(|&&w| w >= node.first() && graph.degree(w) > 1));
        self.places.resize(graph.len(), 0);
        self.inner = bits::empty(self.neighbours.len());
        self.sets.clone_from(&self.inner);
        self.is_full = self.neighbours.len() > MOST || self.find_adjacent(node).is_none();
    }

    fn find_adjacent(&mut self, node: &Node) -> Option<()> {
        self.add_tables(node, 1)?;
        for place in 0..self.neighbours.len() {
            let w = self.neighbours[place];
            self.places[w as usize] = place as u32;
            for &v in node.graph.neighbours(w).iter().chain([&w]) {
                let at = match self.tables[1][v as usize] {
                    0 => self.add_set(1, v)?,
                    at => at,
                };
                bits::insert(&mut self.sets[at as usize..], place as u32);
            }
            self.work += node.graph.degree(w);
        }
        Some(())
    }

    /// The neighbours that clash with the simple vertex `v`, if they are inner.
    #[inline]
    fn clashes(&mut self, node: &Node, geodesics: &Geodesics, v: Rank) -> Option<SetAt> {
        match self.tables[0][v as usize] {
            0 => self.find_clashes(node, geodesics, v),
            at => Some(at),
        }
    }

    fn find_clashes(&mut self, node: &Node, geodesics: &Geodesics, v: Rank) -> Option<SetAt> {
        let distance = geodesics.distance_from_root(v);
        self.add_tables(node, distance)?;
        let at = if geodesics.is_convex() {
            let outside =
                node.graph.neighbours(v).iter().filter(|&&u| !geodesics.is_one_within(u, distance - 1));
            self.add_union(node, (0, v), distance, outside)?
        } else {
            self.add_union(node, (0, v), distance, [v].iter())?
        };
        let (earlier, own) = self.sets.split_at_mut(at as usize);
        own.iter_mut()
            .zip(&earlier[self.tables[1][v as usize] as usize..])
            .for_each(|(own, adjacent)| *own &= !adjacent);
        Some(at)
    }

    /// Enters in a table, for `v`, the neighbours within `radius` steps of one of `centres`.
    fn add_union<'a>(
        &mut self,
        node: &Node,
        (table, v): (usize, Rank),
        radius: usize,
        centres: impl Iterator<Item = &'a Rank> + Clone,
    ) -> Option<SetAt> {
        if radius > 1 {
            centres.clone().try_for_each(|&u| self.find_within(node, radius, u))?;
        }
        let at = self.add_set(table, v)?;
        let ((earlier, union), within) = (self.sets.split_at_mut(at as usize), &self.tables[radius]);
        for &u in centres {
            let part = &earlier[within[u as usize] as usize..];
            union.iter_mut().zip(part).for_each(|(word, part)| *word |= part);
            self.work += 1 + union.len() / 4;
        }
        Some(at)
    }

    fn find_within(&mut self, node: &Node, radius: usize, v: Rank) -> Option<()> {
        if self.tables[radius][v as usize] == 0 {
            self.add_union(node, (radius, v), radius - 1, node.graph.neighbours(v).iter().chain([&v]))?;
        }
        Some(())
    }

    /// Enters an empty set in a table, if there is room.
    fn add_set(&mut self, table: usize, v: Rank) -> Option<SetAt> {
        self.make_room(0)?;
        let at = self.sets.len();
        self.sets.resize(at + self.inner.len(), 0);
        self.tables[table][v as usize] = at as SetAt;
        self.known.push((table as u32, v));
        Some(at as SetAt)
    }

    /// Makes the tables up to `radius`, if there is room.
    fn add_tables(&mut self, node: &Node, radius: usize) -> Option<()> {
        while self.tables.len() <= radius {
            self.make_room(1)?;
            self.tables.push(vec![0; node.graph.len()]);
        }
        Some(())
    }

    fn make_room(&mut self, more_tables: usize) -> Option<()> {
        let tables = (self.tables.len() + more_tables) * size_of_val(&self.places[..]);
        self.is_full = tables + size_of_val(&self.sets[..]) + size_of_val(&self.known[..]) > self.bytes;
        (!self.is_full).then_some(())
    }
}
