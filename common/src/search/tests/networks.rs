//! Small sets of large graphs, judged one by one: their rows, their tally, and their counts by size and by vertex.

use super::plain::{OneByOne, Totals};
use super::*;
use crate::counting::{self, Local, Method};
use crate::query::Weights;
use crate::rows::{Row, Tally};

/// Two components that grow by leaves, twins, triangles and edges to hubs, with their vertices shuffled.
fn network(rng: &mut impl Rng, count: u32, hub_degree: u32) -> Graph {
    let mut edges = Vec::new();
    for (first, end) in [(0, count * 4 / 5), (count * 4 / 5, count - 2)] {
        let start = edges.len();
        edges.push((first, first + 1));
        for v in first + 2..end {
            let ((s, t), u) = (edges[rng.random_range(start..edges.len())], rng.random_range(first..v));
            let twin = edges.iter().filter(|&&(a, b)| a == u || b == u).map(|&(a, b)| (a + b - u, v));
            let added: Vec<_> = match rng.random_range(0..8) {
                0 => twin.take(4).collect(),
                1 => vec![(s, v), (t, v)],
                2 | 3 => vec![(u, v), (v - 1, v)],
                _ => vec![(u, v)],
            };
            edges.extend(added);
        }
    }
    for hub in 0..3 {
        edges.extend((0..hub_degree >> hub).map(|_| (hub, rng.random_range(0..count * 4 / 5))));
    }
    let mut names: Vec<_> = (0..count).collect();
    names.shuffle(rng);
    let edges: Vec<_> = edges.iter().map(|&(u, v)| (names[u as usize], names[v as usize])).collect();
    Graph::numbered(count as usize, &edges).unwrap()
}

/// A grid that has lost some edges, and gained some diagonals.
fn roads(rng: &mut impl Rng, side: u32) -> Graph {
    let mut edges: Vec<_> = testing::grid(side, side).edges().filter(|_| rng.random_bool(0.55)).collect();
    edges.extend((0..side * (side - 1) - 1).filter(|_| rng.random_bool(0.08)).map(|v| (v, v + side + 1)));
    Graph::numbered((side * side) as usize, &edges).unwrap()
}

/// The whole family, and queries with a least size, excluded and included vertices, and weights.
fn queries(rng: &mut impl Rng, graph: &Graph, family: Family) -> Vec<Query> {
    let hub = graph.vertices().max_by_key(|&v| graph.degree(v)).unwrap();
    let mut step = |v| graph.neighbours(v)[rng.random_range(0..graph.degree(v))];
    let next = step(hub);
    let include = vec![step(next), step(hub), next][..1 + graph.vertex_count() % 3].to_vec();
    let exclude = graph.vertices().filter(|&v| v == next || rng.random_bool(0.1)).collect();
    let weights = Weights { of: graph.vertices().map(|_| rng.random_range(1..10)).collect(), max: 21 };
    let whole = Query::new(family);
    vec![
        Query { min_size: rng.random_range(2..=4), exclude, ..whole.clone() },
        Query { include, ..whole.clone() },
        Query { weights: Some(weights), min_size: rng.random_range(0..=3), ..whole.clone() },
        whole,
    ]
}

/// The query under the greatest size bound that the judge can afford, with its totals.
fn affordable(judge: &OneByOne, query: &Query, sets: u64) -> (Query, Totals) {
    let judged = (4..=12).map(|max| Query { max_size: Some(max), ..query.clone() }).map_while(|query| {
        let totals = judge.totals(&query, if query.max_size == Some(4) { u64::MAX } else { sets })?;
        Some((query, totals))
    });
    judged.last().unwrap()
}

fn tuned(graph: &Graph, query: &Query, tune: impl Fn(&mut Plan)) -> Arc<Plan> {
    let mut plan = plan(graph, query);
    tune(Arc::get_mut(&mut plan).unwrap());
    plan
}

/// Searches in short runs. After each, the rows are stored and admitted again, and go on in a random order.
fn with_pauses(plan: &Arc<Plan>, keep: Keep, rng: &mut impl Rng) -> Batch {
    let (mut stack, mut batch, mut all) = (Stack::new(plan.clone()), Batch::new(keep), Batch::new(keep));
    let mut pending = vec![plan.root()];
    while !pending.is_empty() {
        let mut row = pending.swap_remove(rng.random_range(0..pending.len()));
        plan.admit(&row).unwrap();
        pending.extend(rng.random_bool(0.3).then(|| row.halve(plan.window().max)).flatten());
        stack.push(row);
        stack.run(rng.random_range(1..300), &mut batch);
        pending.extend(stack.drain());
        batch.rows.iter().for_each(|row| all.rows.push(row.ones.iter().copied(), row.twos.iter().copied()));
        all.tally.merge(&batch.tally);
        all.holding.append(&mut batch.holding);
        batch.clear();
    }
    all
}

fn assert_agrees(plan: &Arc<Plan>, expected: &Totals, rng: &mut impl Rng) {
    let (graph, query, window) = (plan.graph(), plan.query(), plan.window());
    let case = format!("{} vertices, {:?}", graph.vertex_count(), Query { weights: None, ..query.clone() });
    let big = |counts: &[u64]| counts.iter().map(|&count| BigUint::from(count)).collect::<Vec<_>>();

    let (rows, mut found, mut shapes) = (sorted_rows(plan, 1), Totals::new(graph, query), Tally::default());
    for (ones, twos) in &rows {
        assert!(
            ones.is_sorted() && twos.is_sorted() && !window.room(ones.len(), twos.len()).is_empty(),
            "{case}"
        );
        let mut members = Row { ones, twos }.members(window);
        while let Some(set) = members.advance() {
            found.add(set);
        }
        shapes.add(ones.len(), twos.len(), 1);
    }
    assert!(found == *expected, "the rows of {case}");
    assert_eq!(tally(plan), shapes, "{case}");
    let mut paused: Vec<_> = owned(&with_pauses(plan, Keep::Rows, rng)).collect();
    paused.sort();
    assert!(paused == rows, "the paused rows of {case}");

    let sizes = with_pauses(plan, Keep::Sizes, rng).tally;
    assert_eq!(sizes.by_size(window), big(&expected.by_size), "{case}");
    assert!(Tally::checked(sizes.shapes(), graph.vertex_count(), window).is_some(), "{case}");
    let mut vertices = counting::VertexTally::new(graph.vertex_count(), window);
    vertices.add(&with_pauses(plan, Keep::Vertices, rng));
    let by_rows = counting::tests::by(Method::Rows);
    for counts in [vertices.finish(), counting::by_vertex(plan, &by_rows, &Local::new(2)).unwrap()] {
        assert_eq!(counts.sets, expected.by_size.iter().sum::<u64>().into(), "{case}");
        assert!(counts.holding == big(&expected.by_vertex), "the vertices of {case}");
    }
}

#[test]
fn networks_on_either_side_of_each_width() {
    let mut rng = seeded(21);
    for count in [60, 64, 65, 128, 129, 256, 257, 512, 513, 2048, 2049] {
        let graph = network(&mut rng, count, 16);
        let judge = OneByOne::new(&graph);
        for family in FAMILIES {
            for query in queries(&mut rng, &graph, family) {
                let (query, expected) = affordable(&judge, &query, 60_000);
                // Each graph is searched with and without AVX2, and with and without bitsets.
                let (is_portable, has_bitsets) = (rng.random(), rng.random_bool(0.6));
                let plan = tuned(&graph, &query, |plan| {
                    plan.is_portable = is_portable;
                    plan.dense_limit *= usize::from(has_bitsets);
                });
                assert_agrees(&plan, &expected, &mut rng);
            }
        }
    }
}

#[test]
fn avx2_and_portable_code_find_the_same_rows_at_every_width() {
    let mut rng = seeded(22);
    for count in [64, 128, 256, 512] {
        let graph = network(&mut rng, count, 16);
        let judge = OneByOne::new(&graph);
        for family in FAMILIES {
            let (query, expected) = affordable(&judge, &Query::new(family), 100_000);
            let plans =
                [false, true].map(|is_portable| tuned(&graph, &query, |plan| plan.is_portable = is_portable));
            plans.iter().for_each(|plan| assert_agrees(plan, &expected, &mut rng));
            assert!(sorted_rows(&plans[0], 1) == sorted_rows(&plans[1], 1));
        }
    }
}

#[test]
fn hubs_with_more_neighbours_than_a_word_has_bits_and_a_cache_that_is_too_small() {
    let mut rng = seeded(23);
    for (count, hub_degree) in [(600, 150), (3000, 110)] {
        let graph = network(&mut rng, count, hub_degree);
        let judge = OneByOne::new(&graph);
        for family in FAMILIES {
            for query in queries(&mut rng, &graph, family) {
                let (query, expected) = affordable(&judge, &query, 300_000);
                let cache_bytes = [0, 40_000, 1 << 30][rng.random_range(0..3)];
                assert_agrees(
                    &tuned(&graph, &query, |plan| plan.cache_bytes = cache_bytes),
                    &expected,
                    &mut rng,
                );
            }
        }
    }
}

#[test]
fn dense_communities() {
    let mut rng = seeded(24);
    for (count, edges) in [(30, 200), (45, 150), (75, 2500)] {
        let graph = testing::random_graph(&mut rng, count, edges);
        let judge = OneByOne::new(&graph);
        for family in FAMILIES {
            for query in queries(&mut rng, &graph, family) {
                let (query, expected) = affordable(&judge, &query, 200_000);
                let is_portable = rng.random();
                let plan =
                    tuned(&graph, &query, |plan| (plan.dense_limit, plan.is_portable) = (0, is_portable));
                assert_agrees(&plan, &expected, &mut rng);
            }
        }
    }
}

#[test]
fn roads_and_their_long_sets() {
    let mut rng = seeded(25);
    for side in [24, 40] {
        let graph = roads(&mut rng, side);
        let judge = OneByOne::new(&graph);
        for family in FAMILIES {
            for query in queries(&mut rng, &graph, family) {
                let (query, expected) = affordable(&judge, &query, 150_000);
                for plan in [plan(&graph, &query), narrow_plan(&graph, &query, 0)] {
                    assert_agrees(&plan, &expected, &mut rng);
                }
            }
        }
    }
}

#[test]
fn weights_that_tie_that_differ_and_that_pass_a_word() {
    let mut rng = seeded(28);
    for (graph, max_size) in [(network(&mut rng, 600, 70), 4), (network(&mut rng, 520, 12), 6)] {
        let judge = OneByOne::new(&graph);
        for (family, most) in FAMILIES.into_iter().flat_map(|family| [2, 1 << 100].map(|most| (family, most)))
        {
            let of = graph.vertices().map(|_| rng.random_range(1..=most)).collect();
            let weights = Some(Weights { of, max: (most + 1) * max_size as u128 / 2 });
            let query =
                Query { weights, min_size: rng.random_range(0..=max_size), ..bounded(family, max_size) };
            assert_agrees(&plan(&graph, &query), &judge.totals(&query, u64::MAX).unwrap(), &mut rng);
        }
    }
}

#[test]
fn more_ones_than_a_word_has_bits() {
    // A long cycle, with a square at one place and a short cut at another.
    let edges: Vec<_> = testing::cycle(150).edges().chain([(70, 150), (150, 72), (80, 84)]).collect();
    let (graph, mut rng) = (Graph::numbered(151, &edges).unwrap(), seeded(26));
    let judge = OneByOne::new(&graph);
    for (family, max_size) in
        FAMILIES.into_iter().flat_map(|family| [63, 64, 65, 78].map(|max| (family, max)))
    {
        let query = Query { include: vec![10], exclude: vec![9, 81], ..bounded(family, max_size) };
        assert_agrees(&narrow_plan(&graph, &query, 0), &judge.totals(&query, u64::MAX).unwrap(), &mut rng);
    }
}

#[test]
fn the_work_on_a_wheel_grows_in_step_with_its_rim() {
    let runs = |rim: u32, query: &Query| {
        let edges: Vec<_> = testing::star(rim).edges().chain((1..=rim).map(|v| (v, v % rim + 1))).collect();
        let plan = plan(&Graph::numbered(rim as usize + 1, &edges).unwrap(), query);
        let (mut stack, mut batch, mut runs) = (Stack::new(plan.clone()), Batch::new(Keep::Sizes), 0);
        stack.push(plan.root());
        while !stack.is_empty() {
            stack.run(64, &mut batch);
            runs += 1;
        }
        runs
    };
    for query in [
        bounded(Family::Connected, 6),
        bounded(Family::Metric, 5),
        bounded(Family::Metric, 8),
        bounded(Family::Convex, 3),
    ] {
        assert!(runs(20_000, &query) < 15 * runs(2000, &query), "{query:?}");
    }
}

#[test]
fn the_parts_of_a_count_make_up_the_whole() {
    let graph = network(&mut seeded(27), 700, 60);
    let judge = OneByOne::new(&graph);
    for query in FAMILIES.into_iter().flat_map(|family| [3, 4, 5].map(|max| bounded(family, max))) {
        let (plan, mut tally) = (plan(&graph, &query), Tally::default());
        for part in ["0/3", "1/3", "2/3"] {
            let assignment = part.parse::<Part>().unwrap().assignment(&plan, Keep::Sizes);
            tally.merge(&assignment.found.tally);
            run(&plan, assignment.pending, 1, Keep::Sizes, &mut |batch: &Batch| {
                tally.merge(&batch.tally);
                ControlFlow::Continue(())
            });
        }
        let expected = judge.totals(&query, u64::MAX).unwrap().by_size;
        assert_eq!(tally.by_size(plan.window()), Vec::from_iter(expected.into_iter().map(BigUint::from)));
    }
}
