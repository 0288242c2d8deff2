//! Shapes and orbits by their definitions. The counts are tested with the search.

use std::collections::{BTreeMap, BTreeSet};

use rand::Rng;

use super::labelled::{self, Labelled};
use super::*;
use crate::testing::{cycle, random_graph, seeded, star};
use crate::{Graph, Vertex};

/// The graph6 string of `set` in this order, straight from the format's definition.
fn graph6(graph: &Graph, set: &[Vertex]) -> String {
    let bits: Vec<_> =
        (0..set.len()).flat_map(|j| (0..j).map(move |i| graph.adjacent(set[i], set[j]))).collect();
    let six = |bits: &[bool]| (0..6).fold(0, |sum, i| 2 * sum + u8::from(bits.get(i) == Some(&true)));
    [set.len() as u8].into_iter().chain(bits.chunks(6).map(six)).map(|byte| char::from(byte + 63)).collect()
}

/// The last graph6 string of all orders of `set` that keep its first `fixed` vertices.
fn last_graph6(graph: &Graph, set: &mut [Vertex], fixed: usize) -> String {
    let orders = (fixed..set.len()).map(|i| {
        set.swap(fixed, i);
        let last = last_graph6(graph, set, fixed + 1);
        set.swap(fixed, i);
        last
    });
    orders.max().unwrap_or_else(|| graph6(graph, set))
}

pub(crate) fn shape_of(graph: &Graph, set: &[Vertex]) -> Shape {
    let pairs = (0..set.len()).flat_map(|j| (0..j).map(move |i| graph.adjacent(set[i], set[j])));
    Shape::of(set.len(), pairs.enumerate().map(|(bit, is_edge)| u32::from(is_edge) << bit).sum()).0
}

/// Numbers the orbit of a set's first vertex, by trying every labelling.
pub(crate) struct OrbitJudge {
    /// An orbit is a graph with one vertex marked, which here comes first.
    numbers: BTreeMap<String, u8>,
    known: BTreeMap<String, u8>,
}

impl OrbitJudge {
    pub fn new() -> Self {
        let mut numbers = BTreeMap::new();
        for (edges, orbits, _) in graphlets::GRAPHLETS {
            let ends = |edge: &str| (edge[..1].parse().unwrap(), edge[1..].parse().unwrap());
            let graph =
                Graph::numbered(orbits.len(), &edges.split(' ').map(ends).collect::<Vec<_>>()).unwrap();
            for (v, &orbit) in orbits.iter().enumerate() {
                let mut set: Vec<_> = graph.vertices().collect();
                set.swap(0, v);
                assert_eq!(*numbers.entry(last_graph6(&graph, &mut set, 1)).or_insert(orbit), orbit);
            }
        }
        assert_eq!((numbers.len(), numbers.values().collect::<BTreeSet<_>>().len()), (73, 73));
        Self { numbers, known: BTreeMap::new() }
    }

    pub fn orbit(&mut self, graph: &Graph, set: &mut [Vertex]) -> usize {
        let labelled = self.known.entry(graph6(graph, set));
        usize::from(*labelled.or_insert_with(|| self.numbers[&last_graph6(graph, set, 1)]))
    }
}

#[test]
fn the_canonical_string_is_the_last_of_all_labellings() {
    let mut rng = seeded(1);
    for (size, tries) in [(0, 1), (1, 1), (3, 9), (5, 200), (6, 100), (7, 20), (8, 6)] {
        for _ in 0..tries {
            let edges = rng.random_range(0..=shape::column(size));
            let graph = random_graph(&mut rng, size, edges);
            let mut set: Vec<_> = graph.vertices().collect();
            assert_eq!(shape_of(&graph, &set).graph6(), last_graph6(&graph, &mut set, 0));
        }
    }
}

#[test]
fn there_are_as_many_shapes_as_unlabelled_graphs() {
    let shapes =
        |size| (0..1 << shape::column(size)).map(|code| Shape::of(size, code).0).collect::<BTreeSet<_>>();
    assert_eq!([3, 4, 5, 6].map(|size| shapes(size).len()), [4, 11, 34, 156]);
}

#[test]
fn shapes_have_their_usual_names() {
    let named = |graph: Graph| {
        let shape = shape_of(&graph, &graph.vertices().collect::<Vec<_>>());
        (shape.name().unwrap(), shape.graphlet())
    };
    assert_eq!(named(cycle(3)), ("triangle".into(), Some(2)));
    assert_eq!(named(cycle(5)), ("C5".into(), Some(15)));
    assert_eq!(named(star(1)), ("K2".into(), Some(0)));
    assert_eq!(named(star(2)), ("P3".into(), Some(1)));
    assert_eq!(named(star(7)), ("K1,7".into(), None));
    let apart = Graph::numbered(4, &[(0, 1), (1, 2)]).unwrap();
    assert_eq!(shape_of(&apart, &[0, 1, 2, 3]).name(), None);
}

#[test]
fn a_graph_that_grows_keeps_its_shape_and_reads_back() {
    let mut rng = seeded(4);
    for _ in 0..3000 {
        let mut graph = Labelled::default();
        for size in 1..=Shape::MAX_SIZE {
            let mask = rng.random_range(0..=u8::MAX >> 1 >> (Shape::MAX_SIZE - size));
            let shape = Shape::of(size, graph.code_with(mask)).0;
            assert_eq!(labelled::shape(graph.id_with(mask)), shape);
            assert_eq!(Shape::from_graph6(&shape.graph6()), Some(shape));
            if size < Shape::MAX_SIZE {
                graph = graph.with(mask);
            }
        }
    }
    for text in ["", "B", "Bww", "B~", "H??????", "B\u{e9}", " "] {
        assert_eq!(Shape::from_graph6(text), None, "{text}");
    }
}
