use std::cell::Cell;
use std::collections::BTreeSet;

use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

use super::*;
use crate::query::Weights;
use crate::search::tests::plan;
use crate::search::{Batch, Stack};
use crate::testing::{Judge, all_graphs, cycle, example, grid, random_graph, random_query, seeded, star};
use crate::{Family, Graph, Query, Vertex};

pub(crate) const FAMILIES: [Family; 3] = [Family::Connected, Family::Metric, Family::Convex];

pub(crate) fn by(method: Method) -> Options {
    Options { method, ..Options::default() }
}

/// The total, the counts by size and the counts by vertex.
pub(super) type Counts = (BigUint, Vec<BigUint>, ByVertex);

pub(super) fn counts(plan: &Arc<Plan>, options: Options) -> Counts {
    let (options, executor) = (&options, &Local::new(1));
    let total = count(plan, options, executor).unwrap();
    (total, by_size(plan, options, executor).unwrap(), by_vertex(plan, options, executor).unwrap())
}

pub(super) fn counts_of(members: &BTreeSet<Vec<Vertex>>, plan: &Plan) -> Counts {
    let those =
        |test: &dyn Fn(&[Vertex]) -> bool| BigUint::from(members.iter().filter(|set| test(set)).count());
    let by_size = (0..=plan.window().max).map(|size| those(&|set| set.len() == size)).collect();
    let holding = plan.graph().vertices().map(|v| those(&|set| set.contains(&v))).collect();
    (members.len().into(), by_size, ByVertex { sets: members.len().into(), holding })
}

fn total(graph: &Graph, family: Family) -> String {
    count(&plan(graph, &Query::new(family)), &Options::default(), &Local::new(1)).unwrap().to_string()
}

fn agrees_with_the_judge(graph: &Graph, query: &Query) {
    let plan = plan(graph, query);
    let expected = counts_of(&Judge::new(graph).members(query), &plan);
    for method in [Method::Sweep, Method::Rows] {
        let edges: Vec<_> = graph.edges().collect();
        assert_eq!(counts(&plan, by(method)), expected, "{method:?} {query:?} {edges:?}");
    }
}

fn agrees_with_the_rows(graph: &Graph, query: &Query) {
    let (plan, edges) = (plan(graph, query), graph.edges().collect::<Vec<_>>());
    assert_eq!(counts(&plan, by(Method::Sweep)), counts(&plan, by(Method::Rows)), "{query:?} {edges:?}");
}

/// Grows by new vertices that are pendant, twins of old ones, or the far side of a cycle.
pub(crate) fn structured(rng: &mut impl Rng, vertices: u32) -> Graph {
    let mut edges = vec![(0, 1), (1, 2), (2, 3), (3, 4), (4, 0)];
    for v in 5..vertices {
        let u = rng.random_range(0..v);
        let next_to_u = edges.iter().filter(|&&(a, b)| a == u || b == u).map(|&(a, b)| (a + b - u, v));
        let added: Vec<_> = match rng.random_range(0..5) {
            0 => next_to_u.collect(),
            1 => next_to_u.chain([(u, v)]).collect(),
            2 => vec![(u, v), (v - 1, v)],
            3 => vec![(v - 1, v)],
            _ => vec![(u, v)],
        };
        edges.extend(added);
    }
    Graph::numbered(vertices as usize, &edges).unwrap()
}

fn renamed(graph: &Graph, seed: u64) -> Graph {
    let mut names: Vec<_> = graph.vertices().collect();
    names.shuffle(&mut seeded(seed));
    let edges: Vec<_> = graph.edges().map(|(u, v)| (names[u as usize], names[v as usize])).collect();
    Graph::numbered(names.len(), &edges).unwrap()
}

#[test]
fn every_graph_of_up_to_six_vertices_is_counted_as_defined() {
    for graph in (0..=6).flat_map(all_graphs) {
        FAMILIES.iter().for_each(|&family| agrees_with_the_judge(&graph, &Query::new(family)));
    }
}

#[test]
fn random_queries_are_counted_as_defined() {
    let mut rng = seeded(1);
    for round in 0..900 {
        let vertices = rng.random_range(6..=10);
        let edges = rng.random_range(vertices - 2..3 * vertices);
        let graph = match round % 2 {
            0 => random_graph(&mut rng, vertices, edges),
            _ => structured(&mut rng, vertices as u32),
        };
        agrees_with_the_judge(&graph, &random_query(&mut rng, &graph, FAMILIES[round % 3]));
    }
}

/// One or two graphs side by side, sparse, dense or structured, at times with a tail that ends in another word.
pub(super) fn varied_graph(rng: &mut impl Rng) -> Graph {
    let (mut vertices, mut edges) = (0, Vec::new());
    for _ in 0..rng.random_range(1..=2) {
        let size = rng.random_range(5..=18);
        let (sparse, any) = (rng.random_range(size - 2..2 * size), rng.random_range(0..size * size / 2));
        let piece = match rng.random_range(0..5) {
            0 => random_graph(rng, size, any),
            1 => random_graph(rng, size, sparse),
            2 => grid(rng.random_range(2..=4), size as u32 / 4),
            3 => cycle(size as u32),
            _ => structured(rng, size as u32),
        };
        edges.extend(piece.edges().map(|(u, v)| (vertices + u, vertices + v)));
        vertices += piece.vertex_count() as u32;
    }
    if rng.random_bool(0.15) {
        let end = rng.random_range(60..140);
        edges.extend((vertices..end).map(|v| (v - 1, v)).chain([(end - 1, vertices - 2)]));
        vertices = end;
    }
    let chords: Vec<_> =
        (0..rng.random_range(0..3)).map(|_| [(); 2].map(|()| rng.random_range(0..vertices))).collect();
    edges.extend(chords.into_iter().filter(|[u, v]| u != v).map(<(_, _)>::from));
    renamed(&Graph::numbered(vertices as usize, &edges).unwrap(), rng.random())
}

/// A query whose included vertices lie close together, so that it has members more often than not.
pub(super) fn varied_query(rng: &mut impl Rng, graph: &Graph, family: Family) -> Query {
    let mut query = random_query(rng, graph, family);
    // The row search has to finish too.
    if graph.vertex_count() > 26
        && (family != Family::Convex || graph.edge_count() > 2 * graph.vertex_count())
    {
        query.max_size = Some(query.min_size.min(4) + rng.random_range(0..5));
        query.min_size = query.min_size.min(4);
    }
    let mut walker = rng.random_range(graph.vertices());
    for v in &mut query.include {
        (0..3).for_each(|_| walker = *graph.neighbours(walker).choose(rng).unwrap_or(&walker));
        *v = walker;
    }
    query.exclude.extend((0..rng.random_range(0..3)).map(|_| rng.random_range(graph.vertices())));
    query.exclude.retain(|v| !query.include.contains(v));
    if let Some(Weights { of, max }) = query.weights.as_mut().filter(|_| rng.random()) {
        of.iter_mut().for_each(|weight| *weight = (*weight << 62) + rng.random_range(0..3));
        *max = (*max << 63) + rng.random_range(0..9);
    }
    query
}

fn the_methods_agree(seeds: std::ops::Range<u64>) {
    for seed in seeds {
        let rng = &mut seeded(seed);
        let graph = varied_graph(rng);
        let plan = plan(&graph, &varied_query(rng, &graph, FAMILIES[seed as usize % 3]));
        let [rows, sweep, auto] = [Method::Rows, Method::Sweep, Method::Auto].map(by);
        let expected = counts(&plan, rows);
        assert_eq!(counts(&plan, sweep), expected, "seed {seed}");
        assert_eq!(count(&plan, &auto, &Local::new(1)).unwrap(), expected.0, "seed {seed}");
    }
}

#[test]
fn the_methods_agree_on_varied_graphs_and_queries() {
    the_methods_agree(0..150);
}

/// A checkpoint refuses a tally with an empty row.
#[test]
fn a_tally_of_sizes_has_the_same_sets_in_fewer_rows_and_none_is_empty() {
    let rng = &mut seeded(5);
    for (vertices, min_size) in [40, 64, 65, 129, 300, 600].into_iter().zip([0, 6, 5].into_iter().cycle()) {
        let query = Query { min_size, max_size: Some(6), ..Query::new(Family::Connected) };
        let plan = plan(&random_graph(rng, vertices, 2 * vertices), &query);
        let [sizes, rows] = [Keep::Sizes, Keep::Tally].map(|keep| {
            let (mut stack, mut batch) = (Stack::new(plan.clone()), Batch::new(keep));
            stack.push(plan.root());
            stack.run(u64::MAX, &mut batch);
            batch.tally
        });
        assert_eq!(sizes.by_size(plan.window()), rows.by_size(plan.window()), "{vertices}");
        assert!(sizes.rows() < rows.rows() || vertices > 512, "{vertices}");
        assert!(Tally::checked(sizes.shapes(), vertices, plan.window()).is_some(), "{vertices}");
    }
}

#[test]
#[ignore = "thirty times as long"]
fn the_methods_agree_at_length() {
    the_methods_agree(150..5000);
}

#[test]
fn the_methods_agree_under_a_bound_across_word_boundaries() {
    let mut rng = seeded(3);
    for graph in [grid(7, 9), grid(8, 8), grid(5, 13), grid(3, 43), grid(2, 140), cycle(600)] {
        for family in FAMILIES {
            let mut query = Query { max_size: Some(rng.random_range(5..9)), ..Query::new(family) };
            query.exclude = vec![rng.random_range(graph.vertices())];
            agrees_with_the_rows(&renamed(&graph, 3), &query);
        }
    }
}

#[test]
fn known_counts_hold() {
    assert_eq!(total(&example("lesmis"), Family::Metric), "33999182072319260135");
    assert_eq!(total(&example("lesmis"), Family::Convex), "459712852490524");
    assert_eq!(total(&example("tr-80-35"), Family::Convex), "68921890374809");
    // OEIS A093118 and A059525, and the empty set.
    assert_eq!(total(&renamed(&grid(9, 9), 1), Family::Metric), "4571345050");
    assert_eq!(total(&renamed(&grid(9, 9), 2), Family::Connected), "1980555831431088025754");
    // The rectangles.
    assert_eq!(total(&grid(20, 20), Family::Convex), (210 * 210 + 1).to_string());
}

#[test]
fn a_large_tree_is_counted_by_its_recurrence() {
    let mut rng = seeded(4);
    let edges: Vec<_> = (1..1000).map(|v| (rng.random_range(0..v), v)).collect();
    let mut rooted = vec![BigUint::from(1u8); 1000];
    for &(parent, child) in edges.iter().rev() {
        rooted[parent as usize] = &rooted[parent as usize] * (&rooted[child as usize] + 1u8);
    }
    let plan = plan(&Graph::numbered(1000, &edges).unwrap(), &Query::default());
    let counts = by_vertex(&plan, &Options::default(), &Local::new(1)).unwrap();
    assert_eq!(counts.sets, rooted.iter().sum::<BigUint>() + 1u8);
    assert_eq!(counts.holding[0], rooted[0]);
}

/// The search of these meets mostly dead ends, and coarse probes miss nearly all of it.
#[test]
fn blocks_in_a_chain_are_counted_and_sampled_by_the_sweep() {
    let karate = example("karate");
    let copy = |copy: u32| karate.edges().map(move |(u, v)| (33 * copy + u, 33 * copy + v));
    let chain = Graph::numbered(166, &(0..5).flat_map(copy).collect::<Vec<_>>()).unwrap();
    let plan = plan(&renamed(&chain, 1), &Query::default());
    for goal in [Goal::Count(Keep::Sizes), Goal::Sample] {
        let rows = Cell::new(0);
        let (stop, mut each) =
            (|| rows.get() > 3_000_000, |found: &Batch| rows.set(rows.get() + found.tally.rows()));
        let winner = race(
            &plan,
            &Options::default(),
            &Local::new(1).until(&stop),
            (goal, Sizes::coarse(&plan)),
            &mut each,
        );
        assert!(matches!(winner, Ok(Winner::Sweep(_))), "{goal:?}");
    }
}

#[test]
fn numbers_of_many_limbs_agree_in_every_kind_of_window() {
    for (min_size, max_size) in [(0, None), (140, None), (3, Some(150))] {
        agrees_with_the_rows(&star(300), &Query { min_size, max_size, ..Query::default() });
    }
}

#[test]
fn without_the_memory_to_sweep_the_rows_answer() {
    let plan = plan(&grid(5, 6), &Query::default());
    let expected = counts(&plan, by(Method::Sweep));
    for memory in [0, 20_000, 100_000] {
        assert_eq!(counts(&plan, Options { memory, method: Method::Auto }), expected);
    }
    let cramped = Options { memory: 100, method: Method::Sweep };
    assert!(matches!(count(&plan, &cramped, &Local::new(1)), Err(Error::TooWide)));
}

#[test]
fn a_stopped_count_is_an_error() {
    let plan = plan(&grid(20, 20), &Query::new(Family::Connected));
    for method in [Method::Auto, Method::Rows, Method::Sweep] {
        let polls = Cell::new(0);
        let stop = || polls.replace(polls.get() + 1) >= 5;
        assert!(matches!(count(&plan, &by(method), &Local::new(2).until(&stop)), Err(Error::Stopped { .. })));
    }
}
