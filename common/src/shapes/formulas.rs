//! The 15 orbits of the connected sets of up to 4 vertices, without listing the sets.
//!
//! Copies that need not be induced follow from degrees, triangles and 4-cycles. A denser graphlet holds a known
//! number of each, so the induced counts follow by subtraction, densest first. For example, a vertex of degree d is
//! the middle of d(d - 1)/2 paths, and those that are not induced are its triangles.
//!
//! Only triangles and 4-cliques are listed. The vertices are put in order of falling degree, which bounds the
//! work for triangles and 4-cycles by the edges times the arboricity (Chiba and Nishizeki).

use std::cmp::Reverse;

use super::graphlets::{self, orbit_count};
use super::{Shape, ShapeTally};
use crate::query::Engine;
use crate::{Family, Graph, Query, Vertex};

/// Work on a vertex of at most so many neighbours is quick, so only every so many of them ask whether to go on.
const QUICK: usize = 64;

/// The shapes and orbits that `query` asks for, if those are of all connected sets of up to 4 vertices, in the graph
/// or in a part of it. The inner result is `None` if `go_on` said no.
pub fn connected_by_formulas(
    graph: &Graph,
    query: &Query,
    go_on: &dyn Fn() -> bool,
) -> Option<Option<ShapeTally>> {
    let Query { family, include, weights, engine, .. } = query;
    let is_plain = *family == Family::Connected && include.is_empty() && weights.is_none();
    (is_plain && *engine == Engine::Default && query.window(graph).max == 4)
        .then(|| tally(graph, query, go_on))
}

fn tally(graph: &Graph, query: &Query, go_on: &dyn Fn() -> bool) -> Option<ShapeTally> {
    let (ranked, vertices) = ranked(graph, &query.exclude);
    let (orbits, window, mut tally) = (orbits(&ranked, go_on)?, query.window(graph), ShapeTally::default());
    let points = [(Shape::of(0, 0).0, 1), (Shape::of(1, 0).0, vertices.len() as u128)];
    let graphlets = graphlets::witnesses().filter(|(shape, ..)| shape.vertex_count() <= 4).map(
        |(shape, orbit, share)| (shape, orbits.iter().map(|of| of[orbit]).sum::<u128>() / share as u128),
    );
    for (shape, count) in points.into_iter().chain(graphlets) {
        if window.contains(shape.vertex_count()) {
            tally.add_large(shape, count.into());
        }
    }
    let first = orbit_count(window.min.saturating_sub(1));
    tally.orbits.prepare(graph.vertex_count(), window);
    for (counts, &v) in orbits.iter().zip(&vertices) {
        counts.iter().enumerate().skip(first).for_each(|(orbit, &count)| tally.orbits.add(v, orbit, count));
    }
    Some(tally)
}

/// The graph without its excluded vertices, renumbered by falling degree, and the vertex that has each number.
fn ranked(graph: &Graph, excluded: &[Vertex]) -> (Graph, Vec<Vertex>) {
    let mut ranks = vec![Some(0); graph.vertex_count()];
    excluded.iter().for_each(|&v| ranks[v as usize] = None);
    let mut vertices: Vec<_> = graph.vertices().filter(|&v| ranks[v as usize].is_some()).collect();
    vertices.sort_by_key(|&v| Reverse(graph.degree(v)));
    vertices.iter().zip(0..).for_each(|(&v, rank)| ranks[v as usize] = Some(rank));
    let edges: Vec<_> = graph.edges().filter_map(|(u, v)| ranks[u as usize].zip(ranks[v as usize])).collect();
    (Graph::numbered(vertices.len(), &edges).expect("ranks are below their number"), vertices)
}

fn may_go_on(v: Vertex, neighbours: usize, go_on: &dyn Fn() -> bool) -> Option<()> {
    (neighbours <= QUICK && !(v as usize).is_multiple_of(QUICK) || go_on()).then_some(())
}

/// The orbits 0 to 14 of each vertex, or `None` if `go_on` said no.
fn orbits(graph: &Graph, go_on: &dyn Fn() -> bool) -> Option<Vec<[u128; 15]>> {
    let n = graph.vertex_count();
    let earlier = Earlier::new(graph);
    let Cliques { on_edge, cliques } = earlier.cliques(go_on)?;
    let cycles = cycles(graph, go_on)?;
    let degree = |v: Vertex| graph.degree(v) as i128;

    // Copies, induced or not, by orbit. Orbit 3 is needed for the rest.
    let mut copies = vec![[0i128; 15]; n];
    for (u, v, edge) in earlier.edges() {
        for (x, y) in [(u, v), (v, u)] {
            copies[x as usize][1] += degree(y) - 1;
            copies[x as usize][3] += i128::from(on_edge[edge]);
        }
    }
    copies.iter_mut().for_each(|of| of[3] /= 2);
    for (u, v, edge) in earlier.edges() {
        let shared = i128::from(on_edge[edge]);
        for (x, y) in [(u, v), (v, u)] {
            let (paths, triangles) = (copies[y as usize][1], copies[y as usize][3]);
            let (of, dx, dy) = (&mut copies[x as usize], degree(x) - 1, degree(y) - 1);
            of[4] += paths - dx - shared;
            of[5] += dx * dy - shared;
            of[6] += dy * (dy - 1) / 2;
            of[9] += triangles - shared;
            of[10] += shared * (dy - 1);
            of[13] += shared * (shared - 1) / 2;
        }
    }
    earlier.triangles(go_on, |corners, sides| {
        (0..3).for_each(|i| copies[corners[i] as usize][12] += i128::from(on_edge[sides[i]]) - 1);
    })?;

    let induced = |v: Vertex| {
        let (mut o, d, k) = (copies[v as usize], degree(v), i128::from(cliques[v as usize]));
        (o[0], o[14]) = (d, k);
        o[13] -= 3 * k;
        o[12] -= 3 * k;
        o[11] = o[3] * (d - 2) - 2 * o[13] - 3 * k;
        o[10] -= 2 * o[12] + 2 * o[13] + 6 * k;
        o[9] -= 2 * o[12] + 3 * k;
        o[8] = cycles[v as usize] as i128 - o[12] - o[13] - 3 * k;
        o[7] = d * (d - 1) * (d - 2) / 6 - o[11] - o[13] - k;
        o[6] -= o[9] + o[10] + 2 * o[12] + o[13] + 3 * k;
        o[5] -= 2 * o[8] + o[10] + 2 * o[11] + 2 * o[12] + 4 * o[13] + 6 * k;
        o[4] -= 2 * o[8] + 2 * o[9] + o[10] + 4 * o[12] + 2 * o[13] + 6 * k;
        o[2] = d * (d - 1) / 2 - o[3];
        o[1] -= 2 * o[3];
        o.map(|count| count as u128)
    };
    Some(graph.vertices().map(induced).collect())
}

/// The 4-cycles through each vertex. Each is found from its first vertex, as two paths to the opposite one.
fn cycles(graph: &Graph, go_on: &dyn Fn() -> bool) -> Option<Vec<u128>> {
    let (mut cycles, mut paths) = (vec![0; graph.vertex_count()], vec![0u32; graph.vertex_count()]);
    let mut ends = Vec::new();
    for first in graph.vertices() {
        may_go_on(first, graph.degree(first), go_on)?;
        let later = |v| graph.neighbours(v).iter().rev().take_while(move |&&u| u > first);
        for &end in later(first).flat_map(|&middle| later(middle)) {
            if paths[end as usize] == 0 {
                ends.push(end as usize);
            }
            paths[end as usize] += 1;
        }
        for &middle in later(first) {
            let others: u64 = later(middle).map(|&end| u64::from(paths[end as usize] - 1)).sum();
            cycles[middle as usize] += u128::from(others);
        }
        for end in ends.drain(..) {
            let count = u64::from(std::mem::take(&mut paths[end]));
            cycles[end] += u128::from(count * (count - 1) / 2);
            cycles[first as usize] += u128::from(count * (count - 1) / 2);
        }
    }
    Some(cycles)
}

/// Each vertex's earlier neighbours, which are few. An edge is known by its place in `ends`.
struct Earlier {
    starts: Vec<usize>,
    ends: Vec<Vertex>,
}

struct Cliques {
    /// The triangles on each edge.
    on_edge: Vec<u32>,
    /// The 4-cliques at each vertex.
    cliques: Vec<u64>,
}

impl Earlier {
    fn new(graph: &Graph) -> Self {
        let (mut starts, mut ends) = (vec![0], Vec::with_capacity(graph.edge_count()));
        for v in graph.vertices() {
            ends.extend(graph.neighbours(v).iter().take_while(|&&u| u < v));
            starts.push(ends.len());
        }
        Self { starts, ends }
    }

    fn vertices(&self) -> std::ops::Range<Vertex> {
        0..self.starts.len() as Vertex - 1
    }

    fn of(&self, v: Vertex) -> impl Iterator<Item = (Vertex, usize)> {
        let places = self.starts[v as usize]..self.starts[v as usize + 1];
        self.ends[places.clone()].iter().copied().zip(places)
    }

    fn edges(&self) -> impl Iterator<Item = (Vertex, Vertex, usize)> {
        self.vertices().flat_map(|v| self.of(v).map(move |(u, edge)| (u, v, edge)))
    }

    /// Shows `visit` each triangle's corners, last first, and the edge opposite each. They come in the order of
    /// their first, second and third corners.
    fn triangles(
        &self,
        go_on: &dyn Fn() -> bool,
        mut visit: impl FnMut([Vertex; 3], [usize; 3]),
    ) -> Option<()> {
        let mut edge_to = vec![usize::MAX; self.starts.len()];
        for x in self.vertices() {
            may_go_on(x, self.of(x).count(), go_on)?;
            self.of(x).for_each(|(y, xy)| edge_to[y as usize] = xy);
            for (y, xy) in self.of(x) {
                for (z, yz) in self.of(y).filter(|&(z, _)| edge_to[z as usize] != usize::MAX) {
                    visit([x, y, z], [yz, edge_to[z as usize], xy]);
                }
            }
            self.of(x).for_each(|(y, _)| edge_to[y as usize] = usize::MAX);
        }
        Some(())
    }

    fn cliques(&self, go_on: &dyn Fn() -> bool) -> Option<Cliques> {
        let (mut on_edge, mut cliques) = (vec![0; self.ends.len()], vec![0; self.starts.len()]);
        // The latest edge with which each vertex has made a triangle, as its third corner.
        let mut base = vec![usize::MAX; self.starts.len()];
        self.triangles(go_on, |corners, sides| {
            sides.iter().for_each(|&edge| on_edge[edge] += 1);
            base[corners[2] as usize] = sides[2];
            let mut found = 0;
            for (fourth, _) in self.of(corners[2]) {
                let is_clique = u64::from(base[fourth as usize] == sides[2]);
                cliques[fourth as usize] += is_clique;
                found += is_clique;
            }
            corners.iter().for_each(|&v| cliques[v as usize] += found);
        })?;
        Some(Cliques { on_edge, cliques })
    }
}
