//! The search, judged by the definitions.

mod networks;
mod plain;
mod shapes;
mod stored;

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::Arc;

use rand::Rng;
use rand::seq::SliceRandom;

use super::*;
use crate::query::Engine;
use crate::testing::{self, Judge, seeded};
use crate::{BigUint, Family, Graph, Query, Vertex};

/// The families without a filter.
pub(super) const FAMILIES: [Family; 3] = [Family::Metric, Family::Convex, Family::Connected];

pub(crate) type OwnedRow = (Vec<Vertex>, Vec<Vertex>);

pub(crate) fn plan(graph: &Graph, query: &Query) -> Arc<Plan> {
    Plan::new(Arc::new(graph.clone()), query.clone()).unwrap()
}

/// A plan that treats the graph as a large one, with dense rows of at most `limit` vertices.
pub(super) fn narrow_plan(graph: &Graph, query: &Query, limit: usize) -> Arc<Plan> {
    let mut plan = plan(graph, query);
    Arc::get_mut(&mut plan).unwrap().dense_limit = limit;
    plan
}

pub(crate) fn bounded(family: Family, max_size: usize) -> Query {
    Query { max_size: Some(max_size), ..Query::new(family) }
}

pub(crate) fn owned(batch: &Batch) -> impl Iterator<Item = OwnedRow> {
    batch.rows.iter().map(|row| (row.ones.to_vec(), row.twos.to_vec()))
}

pub(crate) fn sorted_rows(plan: &Arc<Plan>, threads: usize) -> Vec<OwnedRow> {
    let (mut rows, mut share) = (Vec::new(), 0.0);
    let left = run(plan, vec![plan.root()], threads, Keep::Rows, &mut |batch: &Batch| {
        rows.extend(owned(batch));
        share += batch.share;
        ControlFlow::Continue(())
    });
    assert!(left.is_empty());
    assert!((share - 1.0).abs() < 1e-6, "the shares add up to {share}");
    rows.sort();
    rows
}

pub(super) fn tally(plan: &Arc<Plan>) -> crate::rows::Tally {
    let mut tally = crate::rows::Tally::default();
    run(plan, vec![plan.root()], 1, Keep::Tally, &mut |batch: &Batch| {
        tally.merge(&batch.tally);
        ControlFlow::Continue(())
    });
    tally
}

fn count(graph: &Graph, query: &Query) -> BigUint {
    let plan = plan(graph, query);
    tally(&plan).sets(plan.window())
}

/// The rows are in order, disjoint and not empty, and hold exactly `members`. The tally agrees.
pub(super) fn assert_rows_hold(plan: &Arc<Plan>, members: &BTreeSet<Vec<Vertex>>) {
    let case = || format!("{:?} on {:?}", plan.query(), plan.graph().edges().collect::<Vec<_>>());
    let (rows, mut found) = (sorted_rows(plan, 1), BTreeSet::new());
    for (ones, twos) in &rows {
        assert!(ones.is_sorted() && twos.is_sorted(), "a row is out of order: {}", case());
        let sets: Vec<_> = crate::rows::Row { ones, twos }.members(plan.window()).collect();
        assert!(!sets.is_empty(), "an empty row: {}", case());
        assert!(sets.into_iter().all(|set| found.insert(set)), "rows overlap: {}", case());
    }
    let wrong: Vec<_> = found.symmetric_difference(members).take(5).collect();
    assert!(wrong.is_empty(), "wrong about {wrong:?}: {}", case());
    let tally = tally(plan);
    assert_eq!(
        (tally.rows(), tally.sets(plan.window())),
        (rows.len() as u64, members.len().into()),
        "{}",
        case()
    );
}

/// The final rows when every step is taken on a new stack, in a random order.
pub(super) fn rows_step_by_step(plan: &Arc<Plan>, rng: &mut impl Rng) -> Vec<OwnedRow> {
    let (mut pending, mut rows) = (vec![plan.root()], Vec::new());
    while !pending.is_empty() {
        let row = pending.swap_remove(rng.random_range(0..pending.len()));
        plan.admit(&row).unwrap();
        let mut batch = Batch::new(Keep::Rows);
        pending.extend(Stack::new(plan.clone()).sons(row, &mut batch));
        rows.extend(owned(&batch));
    }
    rows.sort();
    rows
}

/// A random connected graph with some cycles, scattered among `count` vertices.
fn scattered(rng: &mut impl Rng, count: usize, used: usize, extra: usize) -> Graph {
    let mut vertices: Vec<_> = (0..count as Vertex).collect();
    vertices.shuffle(rng);
    let mut edges: Vec<_> = (1..used).map(|i| (vertices[i], vertices[rng.random_range(0..i)])).collect();
    edges.extend(
        (0..extra).map(|_| (vertices[rng.random_range(0..used)], vertices[rng.random_range(0..used)])),
    );
    Graph::numbered(count, &edges).unwrap()
}

#[test]
fn every_graph_of_up_to_six_vertices() {
    for graph in (0..=6).flat_map(testing::all_graphs) {
        let judge = Judge::new(&graph);
        for &family in Family::ALL {
            let members = judge.members(&Query::new(family));
            for &engine in Engine::ALL {
                assert_rows_hold(&plan(&graph, &Query { engine, ..Query::new(family) }), &members);
            }
        }
    }
}

#[test]
fn random_queries_as_small_and_as_large_graphs() {
    let mut rng = seeded(1);
    for _ in 0..600 {
        let count = rng.random_range(1..=11);
        let edges = rng.random_range(count - 1..=[count + 3, 2 * count, count * count / 2][count % 3]);
        let graph = testing::random_graph(&mut rng, count, edges);
        let judge = Judge::new(&graph);
        for family in FAMILIES {
            let query = testing::random_query(&mut rng, &graph, family);
            let members = judge.members(&query);
            for limit in [0, 5, 8, 64] {
                let plan = narrow_plan(&graph, &query, limit);
                assert_rows_hold(&plan, &members);
                assert_eq!(
                    rows_step_by_step(&plan, &mut rng),
                    sorted_rows(&plan, 1),
                    "{query:?} on {graph:?}"
                );
            }
        }
    }
}

#[test]
fn trees_and_block_graphs_whose_branches_skip_a_vertex() {
    let mut rng = seeded(5);
    for _ in 0..150 {
        let mut edges = Vec::new();
        for v in 1..rng.random_range(2..14) {
            let parent = rng.random_range(v.max(3) - 3..v);
            // A vertex that joins both ends of a bridge makes it a triangle.
            let is_bridge = edges.iter().filter(|&&(a, b)| a == parent || b == parent).count() == 1;
            if let Some(&(a, b)) = edges.last().filter(|&&(_, b)| b == parent && is_bridge && rng.random()) {
                edges.push((a + b - parent, v));
            }
            edges.push((parent, v));
        }
        let graph = Graph::numbered(edges[edges.len() - 1].1 as usize + 1, &edges).unwrap();
        let query = testing::random_query(&mut rng, &graph, Family::Convex);
        let plan = plan(&graph, &query);
        assert!(plan.is_block_graph());
        assert_rows_hold(&plan, &Judge::new(&graph).members(&query));
        assert_eq!(rows_step_by_step(&plan, &mut rng), sorted_rows(&plan, 1), "{query:?} on {graph:?}");
    }
}

#[test]
fn larger_graphs_give_the_same_rows_step_by_step() {
    let mut rng = seeded(6);
    for (count, edges) in [(16, 24), (16, 50), (18, 110), (24, 30), (30, 40)] {
        let graph = testing::random_graph(&mut rng, count, edges);
        for query in FAMILIES.map(|family| bounded(family, 7)) {
            let plan = plan(&graph, &query);
            assert_rows_hold(&plan, &Judge::new(&graph).members(&query));
            for plan in [plan, narrow_plan(&graph, &query, 12)] {
                assert_eq!(
                    rows_step_by_step(&plan, &mut rng),
                    sorted_rows(&plan, 1),
                    "{query:?} on {graph:?}"
                );
            }
        }
    }
}

#[test]
fn across_word_boundaries() {
    let mut rng = seeded(2);
    for count in [63, 64, 65, 127, 128, 129, 256, 257, 512, 513] {
        for (graph, max_size) in
            [(scattered(&mut rng, count, 12, 8), 12), (scattered(&mut rng, count, count, 40), 5)]
        {
            let judge = Judge::new(&graph);
            for query in FAMILIES.map(|family| bounded(family, max_size)) {
                let plan = plan(&graph, &query);
                assert_rows_hold(&plan, &judge.members(&query));
                assert_eq!(rows_step_by_step(&plan, &mut rng), sorted_rows(&plan, 1));
            }
        }
    }
}

#[test]
fn every_width_counts_the_arcs_of_a_cycle() {
    for n in [65u32, 129, 257, 513, 2049] {
        let graph = testing::cycle(n);
        let through_one_vertex = |family| {
            count(&graph, &Query { include: vec![n / 2], exclude: vec![n / 2 + 3], ..Query::new(family) })
        };
        // The arcs start at one of three vertices. On an odd cycle, those of up to (n + 1) / 2 are geodesics.
        assert_eq!(through_one_vertex(Family::Connected), (3 * (n - 3)).into());
        assert_eq!(through_one_vertex(Family::Metric), (3 * n.div_ceil(2) - 3).into());
        assert_eq!(through_one_vertex(Family::Convex), (3 * n.div_ceil(2) - 3).into());
    }
}

#[test]
fn sparse_and_dense_rows_agree_around_hubs() {
    let mut rng = seeded(3);
    let hubs = (0..400).map(|_| (rng.random_range(0..3), rng.random_range(0..250))).collect::<Vec<_>>();
    let edges: Vec<_> = testing::random_graph(&mut rng, 250, 250).edges().chain(hubs).collect();
    let graph = Graph::numbered(250, &edges).unwrap();
    for query in FAMILIES.map(|family| bounded(family, 4)) {
        let by_size = |limit| tally(&narrow_plan(&graph, &query, limit)).by_size(query.window(&graph));
        assert_eq!(by_size(0), by_size(256));
        assert_eq!(by_size(40), by_size(256));
    }
}

#[test]
fn known_counts() {
    let counts = |graph: &Graph| FAMILIES.map(|family| count(graph, &Query::new(family)).to_string());
    assert_eq!(counts(&testing::example("paper"))[..2], ["47", "35"]);
    assert_eq!(counts(&testing::example("karate")), ["219446025", "55105", "3923410434"]);
    assert_eq!(counts(&testing::cycle(4)), ["14", "10", "14"]);
    assert_eq!(counts(&testing::star(70)), ["1180591620717411303495"; 3]);
    assert_eq!(count(&testing::grid(20, 20), &bounded(Family::Metric, 9)), 1585264u32.into());
}

#[test]
fn hubs_with_a_hundred_thousand_neighbours() {
    let n = 100_000u64;
    let pairs = n * (n - 1) / 2;
    for family in FAMILIES {
        assert_eq!(count(&testing::star(n as u32), &bounded(family, 3)), (1 + (n + 1) + n + pairs).into());
    }
    let rim = (1..=n as u32).map(|v| (v, v % n as u32 + 1));
    let wheel =
        Graph::numbered(n as usize + 1, &testing::star(n as u32).edges().chain(rim).collect::<Vec<_>>())
            .unwrap();
    // Three vertices along the rim are metric, but neither they nor their ends with the hub are convex.
    assert_eq!(count(&wheel, &bounded(Family::Metric, 3)), (1 + (n + 1) + 2 * n + pairs + n).into());
    assert_eq!(count(&wheel, &bounded(Family::Convex, 3)), (1 + (n + 1) + 2 * n + pairs - n).into());

    // Two hubs with the same neighbours: nothing beyond an edge is convex.
    let spokes: Vec<_> = (2..n as u32 + 2).flat_map(|v| [(0, v), (1, v)]).collect();
    let twins = Graph::numbered(n as usize + 2, &spokes).unwrap();
    assert_eq!(count(&twins, &bounded(Family::Convex, 3)), (1 + (n + 2) + 2 * n).into());
}

#[test]
fn threads_and_pauses_leave_the_rows_as_they_are() {
    for (graph, query) in [
        (testing::example("gr-40-200"), bounded(Family::Metric, 8)),
        (testing::grid(25, 25), bounded(Family::Connected, 6)),
    ] {
        let plan = plan(&graph, &query);
        let whole = sorted_rows(&plan, 1);
        assert_eq!(sorted_rows(&plan, 3), whole);

        let mut batch = Batch::new(Keep::Rows);
        let mut pending = Stack::new(plan.clone()).split(vec![plan.root()], 16, &mut batch);
        assert!(pending.len() >= 16);
        let mut rows: Vec<_> = owned(&batch).collect();
        while !pending.is_empty() {
            let mut taken = 0;
            pending = run(&plan, pending, 2, Keep::Rows, &mut |batch: &Batch| {
                rows.extend(owned(batch));
                taken += 1;
                if taken < 3 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
        }
        rows.sort();
        assert_eq!(rows, whole);
    }
}

#[test]
fn tables_that_cannot_fit_are_refused_with_advice() {
    let graph = Arc::new(testing::grid(200, 200));
    let refusal = Plan::new(graph.clone(), Query::new(Family::Metric)).unwrap_err().to_string();
    assert!(
        refusal.contains("40000 vertices") && refusal.contains("1200 MB") && refusal.contains("--max-size"),
        "{refusal}"
    );
    assert!(Plan::new(graph, bounded(Family::Metric, 5)).is_ok());
}

#[test]
fn rows_of_another_search_are_refused_or_harmless() {
    let mut rng = seeded(4);
    let plans: Vec<_> = (0..60)
        .map(|i| {
            let graph = testing::random_graph(&mut rng, 6 + i % 5, 12);
            narrow_plan(&graph, &testing::random_query(&mut rng, &graph, FAMILIES[i % 3]), [0, 64][i % 2])
        })
        .collect();
    let split =
        |plan: &Arc<Plan>| Stack::new(plan.clone()).split(vec![plan.root()], 8, &mut Batch::new(Keep::Tally));
    let rows: Vec<_> = plans.iter().flat_map(split).collect();
    let mut refused = 0;
    for plan in &plans {
        let admitted: Vec<_> = rows.iter().filter(|row| plan.admit(row).is_ok()).cloned().collect();
        refused += rows.len() - admitted.len();
        assert!(run(plan, admitted, 1, Keep::Rows, &mut |_: &Batch| ControlFlow::Continue(())).is_empty());
    }
    assert!(refused > 0);
}
