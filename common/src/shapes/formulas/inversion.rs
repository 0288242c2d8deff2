//! From homomorphisms to induced subgraphs.
//!
//! The homomorphisms of an orbit at a vertex are a sum over the orbits of the sets that they are onto. Such a set is
//! smaller than the graphlet, has more edges, or is the graphlet itself. So the orbits are solved for in that order.
//! The coefficients come from trying every map between two graphlets, which takes about a millisecond.

use std::cmp::Reverse;

use crate::shapes::graphlets::{GRAPHLETS, MAX_SIZE, ORBITS, edges};

/// The orbits, in the order in which they are solved for.
pub(super) struct Inversion(Vec<Column>);

/// How many homomorphisms are onto one set in which the vertex has this `orbit`: its own, and those of others.
struct Column {
    orbit: usize,
    own: u128,
    others: Vec<(usize, u32)>,
}

impl Inversion {
    /// For the graphlets of up to `size` vertices.
    pub fn new(size: usize) -> Self {
        let mut graphlets: Vec<_> =
            GRAPHLETS.iter().map(|&(text, orbits, _)| Graphlet::new(text, orbits)).collect();
        graphlets.retain(|graphlet| graphlet.orbits.len() <= size);
        graphlets.sort_by_key(|graphlet| (graphlet.orbits.len(), Reverse(graphlet.edge_count)));
        let mut columns = Vec::new();
        for (at, image) in graphlets.iter().enumerate() {
            // For each vertex of the image and each orbit, the maps that take the orbit's first vertex there.
            let mut maps = [[0; ORBITS]; MAX_SIZE];
            for graphlet in &graphlets[at..] {
                graphlet.map_onto(image, &mut Vec::new(), 0, &mut |map| {
                    graphlet.firsts().for_each(|(v, orbit)| maps[map[v]][orbit] += 1);
                });
            }
            columns.extend(image.firsts().map(|(v, orbit)| {
                let own = std::mem::take(&mut maps[v][orbit]).into();
                Column { orbit, own, others: (0..).zip(maps[v]).filter(|&(_, count)| count > 0).collect() }
            }));
        }
        Self(columns)
    }

    /// Replaces a vertex's homomorphisms by its sets. That is linear, so it serves for a sum of lines too.
    pub fn apply(&self, line: &mut [u128]) {
        for Column { orbit, own, others } in &self.0 {
            if line[*orbit] > 0 {
                let sets = line[*orbit] / own;
                line[*orbit] = sets;
                others.iter().for_each(|&(other, maps)| line[other] -= u128::from(maps) * sets);
            }
        }
    }
}

struct Graphlet {
    orbits: &'static [u8],
    /// The neighbours of each vertex, as bits.
    adjacent: [u32; MAX_SIZE],
    edge_count: usize,
}

impl Graphlet {
    fn new(text: &str, orbits: &'static [u8]) -> Self {
        let mut adjacent = [0; MAX_SIZE];
        edges(text).flat_map(|(u, v)| [(u, v), (v, u)]).for_each(|(u, v)| adjacent[u] |= 1 << v);
        Self { orbits, adjacent, edge_count: edges(text).count() }
    }

    /// The first vertex of each orbit, with that orbit.
    fn firsts(&self) -> impl Iterator<Item = (usize, usize)> {
        let orbits = self.orbits.iter().enumerate();
        orbits.filter(|&(v, orbit)| !self.orbits[..v].contains(orbit)).map(|(v, &orbit)| (v, orbit.into()))
    }

    /// Shows `visit` each homomorphism onto `image` that starts with `map`, whose vertices are the bits of `hit`.
    fn map_onto(&self, image: &Self, map: &mut Vec<usize>, hit: u32, visit: &mut impl FnMut(&[usize])) {
        let (v, all) = (map.len(), (1u32 << image.orbits.len()) - 1);
        if v == self.orbits.len() {
            return visit(map);
        }
        let must_be_new = (all & !hit).count_ones() as usize == self.orbits.len() - v;
        let mapped = (0..v).filter(|u| self.adjacent[v] >> u & 1 == 1).map(|u| image.adjacent[map[u]]);
        let mut choices =
            mapped.fold(if must_be_new { all & !hit } else { all }, |common, bits| common & bits);
        while choices != 0 {
            let choice = choices.trailing_zeros();
            choices &= choices - 1;
            map.push(choice as usize);
            self.map_onto(image, map, hit | 1 << choice, visit);
            map.pop();
        }
    }
}
