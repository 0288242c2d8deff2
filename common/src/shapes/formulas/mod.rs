//! Counts the connected sets of up to 4 or 5 vertices by shape and by orbit, without finding them.
//!
//! A *homomorphism* from a graphlet maps its edges to edges, and may merge vertices. Those that send one of its
//! orbits to a given vertex are easy to count, since nothing need be kept distinct: a vertex of degree d is the
//! centre of d^3 claws. Each homomorphism is onto one connected set, so these counts are a triangular linear function
//! of the counts by orbit, which is then inverted.
//!
//! | module | does |
//! |---|---|
//! | `lists` | holds a graph whose vertices are in order of falling degree |
//! | `four`, `five` | count the homomorphisms of the orbits 0 to 14, and 15 to 72 |
//! | `inversion` | turns those into counts of induced subgraphs |

mod five;
mod four;
mod inversion;
mod lists;

use self::inversion::Inversion;
use self::lists::Lists;
use super::graphlets::{self, ORBITS, orbit_count};
use super::{Shape, ShapeTally};
use crate::query::Engine;
use crate::{Family, Graph, Query, Window};

/// With fewer edges, an arc's place fits 32 bits, a sum over one list 64, and a sum over all vertices 128.
const MAX_EDGES: usize = 1 << 31;
/// Below this mean cube of the degrees, the search finds the shapes of 5 vertices sooner.
const SPARSE: u128 = 200;

/// A query for all connected sets of up to 4 or 5 vertices, in a graph or in a part of it.
pub(crate) struct Formulas<'a> {
    graph: &'a Graph,
    query: &'a Query,
    window: Window,
    by_orbit: bool,
}

impl<'a> Formulas<'a> {
    /// `None` for any other query.
    pub fn new(graph: &'a Graph, query: &'a Query, by_orbit: bool) -> Option<Self> {
        let (Query { family, include, weights, engine, .. }, window) = (query, query.window(graph));
        let is_plain = *family == Family::Connected && include.is_empty() && weights.is_none();
        let fits = matches!(window.max, 4 | 5) && window.min <= window.max && graph.edge_count() < MAX_EDGES;
        (is_plain && fits && *engine == Engine::Default).then_some(Self { graph, query, window, by_orbit })
    }

    /// Whether they are likely to beat the search, within about so many bytes more than it takes.
    pub fn pay_off(&self, memory: u64) -> bool {
        let (graph, n) = (self.graph, self.graph.vertex_count() as u128);
        let cubes = || graph.vertices().map(|v| (graph.degree(v) as u128).pow(3)).sum::<u128>();
        let bytes = n * (size_of::<u128>() * orbit_count(self.window.max)) as u128;
        self.by_orbit || bytes <= memory.into() && (self.window.max == 4 || cubes() >= SPARSE * n)
    }

    /// The counts, or `None` if `go_on` said no. Only this thread asks it.
    pub fn count(&self, threads: usize, go_on: &mut dyn FnMut() -> bool) -> Option<ShapeTally> {
        let (lists, vertices) = Lists::ranked(self.graph, &self.query.exclude);
        let (size, width) = (self.window.max, orbit_count(self.window.max));
        let small = four::homomorphisms(&lists, &mut Meter::new(go_on))?;
        let mut table = match size {
            4 => small.into_flattened(),
            _ => five::homomorphisms(&lists, &small, threads, go_on)?.into_flattened(),
        };

        let (inversion, mut sums, mut meter) = (Inversion::new(size), [0; ORBITS], Meter::new(go_on));
        let unwanted = orbit_count(self.window.min.saturating_sub(1));
        for line in table.chunks_exact_mut(width) {
            meter.spend(width)?;
            sums.iter_mut().zip(&*line).for_each(|(sum, count)| *sum += count);
            if self.by_orbit {
                inversion.apply(line);
                line[..unwanted].fill(0);
            }
        }
        inversion.apply(&mut sums);

        let mut tally = ShapeTally::default();
        let points = [(Shape::of(0, 0).0, 1), (Shape::of(1, 0).0, vertices.len() as u128)];
        let graphlets = graphlets::witnesses().map(|(shape, orbit, share)| (shape, sums[orbit] / share));
        for (shape, count) in points.into_iter().chain(graphlets) {
            if self.window.contains(shape.vertex_count()) {
                tally.add_large(shape, count.into());
            }
        }
        if self.by_orbit {
            tally.orbits.set(self.graph.vertex_count(), self.window, vertices, table);
        }
        Some(tally)
    }
}

/// Asks whether to go on, every so many arcs.
struct Meter<'a> {
    go_on: &'a mut dyn FnMut() -> bool,
    arcs: usize,
}

impl<'a> Meter<'a> {
    const ARCS: usize = 1 << 16;

    fn new(go_on: &'a mut dyn FnMut() -> bool) -> Self {
        Self { go_on, arcs: 0 }
    }

    #[inline(always)]
    fn spend(&mut self, arcs: usize) -> Option<()> {
        self.arcs += arcs + 1;
        if self.arcs < Self::ARCS {
            return Some(());
        }
        self.arcs = 0;
        (self.go_on)().then_some(())
    }
}
