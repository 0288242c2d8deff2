//! Counts by shape and by orbit, judged by the definitions.

use std::collections::BTreeMap;

use super::*;
use crate::rows::Tally;
use crate::shapes::tests::{OrbitJudge, shape_of};
use crate::shapes::{Formulas, Orbits, Shape, ShapeTally, orbit_count};
use crate::testing::{random_graph, random_query, star};

/// What a search that is to `keep` this gives, when its batches are counted as `wanted`.
fn searched(plan: &Arc<Plan>, threads: usize, keep: Keep, wanted: Keep) -> ShapeTally {
    let (mut counter, mut shapes, mut rows) =
        (ShapeCounter::new(plan.clone()), ShapeTally::default(), Tally::default());
    run(plan, vec![plan.root()], threads, keep, &mut |batch: &Batch| {
        assert!(keep == Keep::Rows || batch.rows.is_empty());
        rows.merge(&batch.tally);
        counter.add(wanted, batch, &mut shapes, || ControlFlow::Continue(()))
    });
    assert_eq!(rows.sets(plan.window()), shapes.by_shape().iter().map(|(_, count)| count).sum());
    shapes
}

/// The counts when every step is taken on a new stack, and travels as it would from a satellite.
fn step_by_step(plan: &Arc<Plan>, keep: Keep) -> ShapeTally {
    let (mut pending, mut shapes) = (vec![plan.root()], ShapeTally::default());
    while let Some(row) = pending.pop() {
        plan.admit(&row).unwrap();
        let mut batch = Batch::new(keep);
        pending.extend(Stack::new(plan.clone()).sons(row, &mut batch));
        let vertices = plan.graph().vertex_count();
        shapes.merge(&ShapeTally::decode(&batch.shapes.encode(), vertices, plan.window()).unwrap());
    }
    shapes
}

/// Small graphs of any density and with any query, on both kinds of step, and then graphs with hubs.
fn plans(seed: u64, max: usize) -> impl Iterator<Item = Arc<Plan>> {
    let mut rng = seeded(seed);
    let mut plans = Vec::new();
    for i in 0..360 {
        let (n, family) = (rng.random_range(0..12), Family::ALL[i % 4]);
        let edges = rng.random_range(0..=5 * n);
        let graph = random_graph(&mut rng, n, edges);
        let mut query = if i % 3 == 0 { Query::new(family) } else { random_query(&mut rng, &graph, family) };
        let bound = rng.random_range(0..=max + 3).min(max);
        (query.max_size, query.min_size) = (Some(bound), query.min_size.min(bound));
        query.engine = if i % 7 == 0 { Engine::Superclause } else { Engine::Default };
        plans.push(narrow_plan(&graph, &query, if i % 5 < 2 { dense::MAX_VERTICES } else { 0 }));
    }
    for (i, family) in FAMILIES.into_iter().cycle().take(6).enumerate() {
        let mut edges: Vec<_> = random_graph(&mut rng, 44, 55).edges().collect();
        edges.extend((2..24).map(|v| (v / 18, v)));
        let query = Query { min_size: i % 2 * 4, ..bounded(family, 4 + i / 3) };
        plans.push(narrow_plan(&Graph::numbered(44, &edges).unwrap(), &query, 0));
    }
    plans.into_iter()
}

fn by_formulas(plan: &Plan, keep: Keep, threads: usize) -> Option<ShapeTally> {
    Formulas::new(plan.graph(), plan.query(), keep == Keep::Orbits)?.count(threads, &mut || true)
}

/// The counts of `plan` by every route.
fn routes(plan: &Arc<Plan>, keep: Keep) -> Vec<ShapeTally> {
    let mut found = vec![searched(plan, 1, keep, keep), searched(plan, 3, keep, keep)];
    found.extend([searched(plan, 1, Keep::Rows, keep), step_by_step(plan, keep)]);
    found.extend(by_formulas(plan, keep, 1));
    found
}

fn by_definition(graph: &Graph, members: &BTreeSet<Vec<Vertex>>) -> Vec<(Shape, BigUint)> {
    let mut counts = BTreeMap::<_, BigUint>::new();
    members.iter().for_each(|set| *counts.entry(shape_of(graph, set)).or_default() += 1u8);
    counts.into_iter().collect()
}

#[test]
fn counts_by_shape_match_the_definitions() {
    for plan in plans(2, 8) {
        let expected = by_definition(plan.graph(), &Judge::new(plan.graph()).members(plan.query()));
        for (route, found) in routes(&plan, Keep::Shapes).iter().enumerate() {
            assert_eq!(found.by_shape(), expected, "route {route} of {plan:?}");
        }
    }
}

#[test]
fn counts_by_orbit_match_the_definitions() {
    let (mut judge, mut met) = (OrbitJudge::new(), BTreeSet::new());
    for plan in plans(3, 5) {
        let (graph, query) = (plan.graph(), plan.query());
        let members = Judge::new(graph).members(query);
        let mut expected = vec![vec![0; orbit_count(query.max_size.unwrap())]; graph.vertex_count()];
        for mut set in members.iter().filter(|set| set.len() > 1).cloned() {
            for _ in 0..set.len() {
                set.rotate_left(1);
                let orbit = judge.orbit(graph, &mut set);
                expected[set[0] as usize][orbit] += 1;
                met.insert(orbit);
            }
        }
        let shapes = by_definition(graph, &members);
        for (route, found) in routes(&plan, Keep::Orbits).iter().enumerate() {
            let found = Orbits::new(found, graph, query);
            let table: Vec<_> = graph.vertices().map(|v| found.of(v)).collect();
            assert!(table == expected && found.by_shape() == shapes, "route {route} of {plan:?}");
        }
    }
    assert_eq!(met.len(), 73);
}

/// Any vertices may join one that is adjacent to all. So the search gives one row, with any graph on its twos.
#[test]
fn wide_rows_are_counted_as_their_sets_are() {
    fn visit(graph: &Graph, set: &mut Vec<Vertex>, max: usize, counts: &mut BTreeMap<Shape, u64>) {
        *counts.entry(shape_of(graph, set)).or_default() += 1;
        let end = if set.len() < max { graph.vertex_count() as Vertex } else { 0 };
        for v in set[set.len() - 1] + 1..end {
            set.push(v);
            visit(graph, set, max, counts);
            set.pop();
        }
    }
    let mut rng = seeded(6);
    for (twos, max) in [(90, 2), (64, 3), (65, 3), (64, 4), (70, 4), (30, 5), (17, 8), (20, 8)] {
        for edges in [twos / 4, twos * twos / 4, twos * (twos - 2) / 2] {
            let apex = (1..=twos as Vertex).map(|v| (0, v));
            let others: Vec<_> =
                random_graph(&mut rng, twos, edges).edges().map(|(u, v)| (u + 1, v + 1)).collect();
            let graph = Graph::numbered(twos + 1, &apex.chain(others).collect::<Vec<_>>()).unwrap();
            let mut expected = BTreeMap::new();
            visit(&graph, &mut vec![0], max, &mut expected);
            let plan = plan(&graph, &Query { include: vec![0], ..bounded(Family::Connected, max) });
            let expected: Vec<_> = expected.into_iter().map(|(shape, count)| (shape, count.into())).collect();
            assert!(
                searched(&plan, 1, Keep::Shapes, Keep::Shapes).by_shape() == expected,
                "{twos} {max} {edges}"
            );
        }
    }
}

#[test]
fn formulas_match_the_search_on_graphs_with_every_orbit() {
    let mut rng = seeded(5);
    let mut hubs: Vec<_> = random_graph(&mut rng, 600, 700).edges().collect();
    hubs.extend((3..400).map(|v| (v / 380, v)).chain(random_graph(&mut rng, 14, 60).edges()));
    for graph in [random_graph(&mut rng, 26, 170), Graph::numbered(600, &hubs).unwrap()] {
        for (min_size, max, threads) in [(0, 4, 1), (0, 5, 2), (4, 5, 1)] {
            let plan = plan(&graph, &Query { min_size, exclude: vec![2], ..bounded(Family::Connected, max) });
            let orbits = |tally| Orbits::new(&tally, &graph, plan.query());
            let expected = orbits(searched(&plan, 1, Keep::Orbits, Keep::Orbits));
            assert!(
                orbits(by_formulas(&plan, Keep::Orbits, threads).unwrap()) == expected && expected.add_up()
            );
            assert_eq!(by_formulas(&plan, Keep::Shapes, threads).unwrap().by_shape(), expected.by_shape());
            let is_met = |orbit| graph.vertices().any(|v| expected.of(v)[orbit] > 0);
            assert!(min_size > 0 || (0..orbit_count(max)).all(is_met));
        }
    }
}

#[test]
fn formulas_stop_when_told_and_yield_to_a_search_that_ends_first() {
    let plan = plan(&star(50_000), &Query { min_size: 5, ..bounded(Family::Connected, 5) });
    for threads in [1, 2] {
        let mut polls = 0..60;
        let formulas = Formulas::new(plan.graph(), plan.query(), false).unwrap();
        assert!(formulas.count(threads, &mut || polls.next().is_some()).is_none());
    }
    let found = shapes_by_formulas(&plan, Keep::Shapes, (1, u64::MAX), || ControlFlow::<()>::Continue(()));
    let found = found.continue_value().flatten().unwrap().by_shape();
    assert_eq!(found, [(Shape::from_graph6("Ds_").unwrap(), crate::rows::binomials(50_000).nth(4).unwrap())]);
}

#[test]
fn stars_and_cliques_are_counted_by_binomials_of_any_size() {
    let choose = |n: usize, k: usize| crate::rows::binomials(n).nth(k).unwrap();
    let clique = random_graph(&mut seeded(0), 300, usize::MAX);
    for (graph, name, count) in [(star(5000), "K1,7", choose(5000, 7)), (clique, "K8", choose(300, 8))] {
        let plan = plan(&graph, &Query { min_size: 8, ..bounded(Family::Metric, 8) });
        let found = searched(&plan, 1, Keep::Shapes, Keep::Shapes).by_shape();
        assert_eq!(
            Vec::from_iter(found.into_iter().map(|(shape, count)| (shape.name(), count))),
            [(Some(name.into()), count)]
        );
    }
}

#[test]
fn a_bound_too_large_for_shapes_gives_rows_and_a_foreign_tally_is_refused() {
    let plan = plan(&testing::grid(3, 4), &bounded(Family::Connected, 6));
    let mut rows = Vec::new();
    run(&plan, vec![plan.root()], 1, Keep::Orbits, &mut |batch: &Batch| {
        rows.extend(owned(batch));
        ControlFlow::Continue(())
    });
    rows.sort();
    assert_eq!(rows, sorted_rows(&plan, 1));

    let plan = super::plan(plan.graph(), &bounded(Family::Connected, 4));
    let (bytes, window) = (searched(&plan, 1, Keep::Orbits, Keep::Orbits).encode(), plan.window());
    assert!(ShapeTally::decode(&bytes, 12, window).is_some());
    assert!(ShapeTally::decode(&bytes, 11, window).is_none());
    assert!(ShapeTally::decode(&bytes, 12, crate::Window { max: 3, ..window }).is_none());
    assert!(ShapeTally::decode(&bytes[1..], 12, window).is_none());
}
