use std::collections::BTreeSet;

use rand::Rng;
use rand::seq::SliceRandom;

use super::branching::Tree;
use super::current::Current;
use super::decomposition::{Arithmetic, Decomposition, Move};
use super::listing::Listing;
use super::run::Run;
use super::*;
use crate::counting::tests::{
    Counts, FAMILIES, by, counts, counts_of, structured, varied_graph, varied_query,
};
use crate::counting::{Local, Method, Options, by_size, count};
use crate::search::tests::plan;
use crate::testing::{Judge, grid, random_graph, random_query, seeded};
use crate::{BigUint, Family, Graph, Query, Vertex};

/// Sweeps along decompositions from random orders, and returns the diagram and the number of joins.
fn sweep_badly(plan: &Arc<Plan>, sizes: Sizes, threads: usize, seed: u64) -> (Diagram, usize) {
    watch_bad_sweep(Job::new(plan, sizes, true, Conditions::default()), threads, seed, |_| ())
}

/// The same for any job. `watch` sees the run before each of its steps.
fn watch_bad_sweep(job: Job, threads: usize, seed: u64, mut watch: impl FnMut(&Run)) -> (Diagram, usize) {
    let (local, mut rng, mut joins) = (Local::new(threads), seeded(seed), 0);
    let (mut meter, mut work) = (Meter::new(&local, &Options::default()), Task::new(job));
    while !work.is_done() {
        if let Some(Current { block, planner: planner @ Some(_), run, .. }) = &mut work.current {
            let (graph, exclude) = (block.plan.graph(), &block.plan.query().exclude);
            let mut order: Vec<_> = graph.vertices().collect();
            order.shuffle(&mut rng);
            let edges: Vec<_> =
                graph.edges().filter(|(u, v)| !exclude.contains(u) && !exclude.contains(v)).collect();
            let decomposition = if block.plan.condition().uses_distances() || edges.is_empty() {
                Decomposition::of_order(
                    order.into_iter().filter(|v| !exclude.contains(v)).map(|v| (v, 0)),
                    0.0,
                )
            } else {
                order.sort_by_key(|&v| Some(v) == block.top);
                let kept = Graph::numbered(order.len(), &edges).unwrap();
                let tree = Tree::of_elimination(&kept, block.top, (&order, 0), Arithmetic::of(&work.job));
                tree.decomposition(graph.vertices().filter(|v| !exclude.contains(v)))
            };
            let moves = decomposition.paths.iter().flat_map(|path| &path.moves);
            joins += moves.filter(|step| matches!(step.0, Move::Join(_))).count();
            (*planner, *run) = (None, Some(Run::new(decomposition)));
        }
        work.current.iter().filter_map(|current| current.run.as_ref()).for_each(&mut watch);
        assert_eq!(work.step(f64::INFINITY, &mut meter), Ok(true));
    }
    (work.into_diagram(), joins)
}

fn counts_by(plan: &Arc<Plan>, sweep: impl Fn(Sizes) -> Diagram) -> Counts {
    let (coarse, local) = (sweep(Sizes::coarse(plan)), Local::new(1));
    let by_vertex =
        coarse.by_vertex(plan.graph().vertex_count(), &mut Meter::new(&local, &Options::default()));
    (coarse.members(), sweep(Sizes::exact(plan)).by_bucket(), by_vertex.unwrap())
}

fn unrank(diagram: &Diagram, ranks: impl Iterator<Item = BigUint>) -> Vec<Vec<Vertex>> {
    diagram.unrank(ranks.collect(), &mut Meter::new(&Local::new(1), &Options::default())).unwrap()
}

#[test]
fn any_decomposition_counts_and_ranks_the_members_as_defined() {
    let (mut rng, mut joins) = (seeded(1), 0);
    for round in 0..1200 {
        let vertices = rng.random_range(4..=11);
        let edges = rng.random_range(vertices..5 * vertices / 2);
        let graph = match round % 2 {
            0 => random_graph(&mut rng, vertices, edges),
            _ => structured(&mut rng, vertices.max(5) as u32),
        };
        let query = random_query(&mut rng, &graph, FAMILIES[[0, 0, 0, 1, 2][round % 5]]);
        let (plan, members) = (plan(&graph, &query), Judge::new(&graph).members(&query));
        let sweep = |sizes| sweep_badly(&plan, sizes, 1, round as u64);
        assert_eq!(counts_by(&plan, |sizes| sweep(sizes).0), counts_of(&members, &plan), "round {round}");

        let (diagram, more) = sweep(Sizes::coarse(&plan));
        let ranked = unrank(&diagram, (0..members.len()).rev().map(BigUint::from));
        assert_eq!(ranked.into_iter().collect::<BTreeSet<_>>(), members, "round {round}");
        joins += more;
    }
    assert!(joins > 400, "{joins}");
}

#[test]
fn bad_trees_agree_with_the_rows_on_varied_graphs_and_queries() {
    for seed in 0..60 {
        let rng = &mut seeded(seed);
        let graph =
            std::iter::repeat_with(|| varied_graph(rng)).find(|graph| graph.edge_count() < 40).unwrap();
        let plan = plan(&graph, &varied_query(rng, &graph, Family::Connected));
        assert_eq!(
            counts_by(&plan, |sizes| sweep_badly(&plan, sizes, 1, seed).0),
            counts(&plan, by(Method::Rows)),
            "{seed}"
        );
    }
}

/// A random graph, with triangles and leaves hanging from some vertices.
fn with_pendants(rng: &mut impl Rng, vertices: u32, edges: usize) -> Graph {
    let mut edges: Vec<_> = random_graph(rng, vertices as usize, edges).edges().collect();
    for new in (vertices..vertices + 6).step_by(2) {
        edges.extend([(rng.random_range(0..vertices), new), (new, new + 1)]);
        edges.extend(rng.random_bool(0.5).then_some((edges[edges.len() - 2].0, new + 1)));
    }
    Graph::numbered(vertices as usize + 6, &edges).unwrap()
}

#[test]
fn tiles_agree_with_the_rows() {
    let (mut tiled, mut split) = (0, 0);
    for seed in 0..48 {
        let rng = &mut seeded(seed);
        // The last has more classes than narrow lanes hold.
        let (vertices, edges) = [(22, 50), (26, 80), (30, 110), (48, 800)][seed as usize % 4];
        let (graph, other) = (with_pendants(rng, vertices, edges), with_pendants(rng, 20, 50));
        // A second block of some width, so that one of the two has a top.
        let shift = graph.vertex_count() as u32 - 7;
        let second = other.edges().filter(|_| seed % 8 == 0).map(|(u, v)| (u + shift, v + shift));
        let edges: Vec<_> = graph.edges().chain(second).collect();
        let last = edges.iter().map(|&(u, v)| u.max(v)).max().unwrap();
        let graph = Graph::numbered(last as usize + 1, &edges).unwrap();
        let mut query = Query { min_size: [0, 1, 7][seed as usize % 3], ..Query::new(Family::Connected) };
        query.include.extend(rng.random_bool(0.3).then_some(3));
        query.exclude.extend(rng.random_bool(0.3).then_some(5));
        let plan = plan(&graph, &query);
        let mut sweep = |sizes, threads| {
            let (job, mut before) = (Job::new(&plan, sizes, false, Conditions::default()), (0, 0));
            let watch = |run: &Run| {
                let is_tiled = run.moves_taken() > before.0 + 1;
                (tiled, split) =
                    (tiled + usize::from(is_tiled), split + usize::from(is_tiled && before.1 > 20_000));
                before = (run.moves_taken(), run.states());
            };
            watch_bad_sweep(job, threads, seed, watch).0
        };
        let expected = by_size(&plan, &by(Method::Rows), &Local::new(1)).unwrap();
        assert_eq!(sweep(Sizes::coarse(&plan), 3).members(), expected.iter().sum::<BigUint>(), "{seed}");
        assert_eq!(sweep(Sizes::exact(&plan), 1).by_bucket(), expected, "{seed}");
    }
    assert!(tiled > 100 && split > 5, "{tiled} {split}");
}

/// The terms are those of OEIS A059525 and A286139. These layers have many tiles, and counts of several limbs.
#[test]
fn tiles_count_the_connected_sets_of_boards() {
    let diagonals = (0..13 * 12).filter(|v| v % 13 > 0).flat_map(|v| [(v - 1, v + 13), (v, v + 12)]);
    let king = Graph::numbered(169, &grid(13, 13).edges().chain(diagonals).collect::<Vec<_>>()).unwrap();
    for (graph, sets) in [
        (grid(12, 12), "294516896499779486414143877573183893666"),
        (king, "66481859567653621586313146932097075651519991887257"),
    ] {
        let plan = plan(&graph, &Query { min_size: 1, ..Query::new(Family::Connected) });
        assert_eq!(count(&plan, &by(Method::Sweep), &Local::new(2)).unwrap().to_string(), sets);
    }
}

/// Counts every block but the cliques by its rows, and returns the diagram and the number of those blocks.
fn sweep_by_rows(plan: &Arc<Plan>, sizes: Sizes, records: bool) -> (Diagram, usize) {
    let (local, mut listed) = (Local::new(1), 0);
    let mut meter = Meter::new(&local, &Options::default());
    let mut task = Task::new(Job::new(plan, sizes, records, Conditions::default()));
    let mut tops = BTreeSet::new();
    while !task.is_done() {
        if let Some(Current { block, planner: planner @ Some(_), run, .. }) = &mut task.current
            && block.vertices.len() < plan.graph().vertex_count()
        {
            let mut listing = Listing::new(block, |v| task.job.is_plain(v) && !tops.contains(&v));
            while !listing.is_done() {
                listing.step(&task.job, 0, &mut meter).unwrap();
            }
            (*planner, *run, listed) = (None, Some(Run::of_rows(listing.finish())), listed + 1);
        }
        tops.extend(
            task.current
                .iter()
                .filter_map(|current| Some(current.block.vertices[current.block.top? as usize])),
        );
        assert_eq!(task.step(f64::INFINITY, &mut meter), Ok(true));
    }
    (task.into_diagram(), listed)
}

#[test]
fn blocks_that_are_counted_by_their_rows_give_the_members_as_defined() {
    let (mut rng, mut listed) = (seeded(4), 0);
    for round in 0..600 {
        let vertices = rng.random_range(7..=12);
        let graph = structured(&mut rng, vertices);
        let query = random_query(&mut rng, &graph, FAMILIES[round % 3]);
        let (plan, members) = (plan(&graph, &query), Judge::new(&graph).members(&query));
        let expected = counts_of(&members, &plan);
        assert_eq!(counts_by(&plan, |sizes| sweep_by_rows(&plan, sizes, true).0), expected, "round {round}");
        assert_eq!(
            sweep_by_rows(&plan, Sizes::exact(&plan), false).0.by_bucket(),
            expected.1,
            "round {round}"
        );
        assert_eq!(
            sweep_by_rows(&plan, Sizes::coarse(&plan), false).0.members(),
            expected.0,
            "round {round}"
        );

        let (diagram, more) = sweep_by_rows(&plan, Sizes::coarse(&plan), true);
        let ranked = unrank(&diagram, (0..members.len()).map(BigUint::from));
        assert_eq!(ranked.into_iter().collect::<BTreeSet<_>>(), members, "round {round}");
        listed += more;
    }
    assert!(listed > 300, "{listed}");
}

/// Coarse probes forecast that the rows of these blocks can be listed, although they are far too many.
#[test]
fn a_listing_that_was_forecast_too_low_is_given_up_early() {
    let local = Local::new(1);
    for seed in 0..3 {
        let plan = plan(&random_graph(&mut seeded(seed), 120, 180), &Query::new(Family::Connected));
        let mut meter = Meter::new(&local, &Options::default());
        let mut task = Task::new(Job::new(&plan, Sizes::coarse(&plan), false, Conditions::default()));
        while task.current.as_ref().is_none_or(|current| current.block.vertices.len() < 60) {
            assert_eq!(task.step(f64::INFINITY, &mut meter), Ok(true));
        }
        let mut listing = Listing::new(&task.current.as_ref().unwrap().block, |_| true);
        let mut seemed_feasible = false;
        while listing.is_due(f64::INFINITY) {
            seemed_feasible |= listing.work_left().is_some();
            listing.step(&task.job, 0, &mut meter).unwrap();
            assert!(meter.spent() < 100_000_000, "seed {seed}");
        }
        assert!(seemed_feasible, "seed {seed}");
    }
}

/// Each block has few convex sets, and far too many states.
#[test]
fn a_chain_of_wide_blocks_costs_the_sum_of_their_rows() {
    let block = random_graph(&mut seeded(5), 150, 900);
    let of_block = |include: Vec<_>| {
        let plan = plan(&block, &Query { include, min_size: 1, ..Query::new(Family::Convex) });
        count(&plan, &by(Method::Rows), &Local::new(1)).unwrap()
    };
    let [all, first, last, both] = [vec![], vec![0], vec![149], vec![0, 149]].map(of_block);
    // `ending` counts the sets so far that hold the last cut vertex.
    let (mut sets, mut ending) = (&all + 1u8, last.clone());
    for _ in 1..12 {
        sets += &all - &first + &ending * (&first - 1u8);
        ending = &last - &both + &ending * &both;
    }
    let copy = |copy: u32| block.edges().map(move |(u, v)| (149 * copy + u, 149 * copy + v));
    let chain = Graph::numbered(12 * 149 + 1, &(0..12).flat_map(copy).collect::<Vec<_>>()).unwrap();
    assert_eq!(
        count(&plan(&chain, &Query::new(Family::Convex)), &by(Method::Sweep), &Local::new(1)).unwrap(),
        sets
    );
}

#[test]
fn the_portable_code_counts_the_same() {
    let (graph, query) = (random_graph(&mut seeded(6), 50, 90), Query::new(Family::Connected));
    let mut portable = plan(&graph, &query);
    Arc::get_mut(&mut portable).unwrap().is_portable = true;
    assert_eq!(counts(&portable, by(Method::Sweep)), counts(&plan(&graph, &query), by(Method::Sweep)));
}

/// These have steps of many shards and rounds.
#[test]
fn threads_change_neither_a_count_nor_a_rank() {
    for family in [Family::Connected, Family::Metric] {
        let sweep = |plan: &Arc<Plan>, threads| sweep_badly(plan, Sizes::exact(plan), threads, 2).0;
        let plans = (4..9).map(|side| plan(&grid(5, side), &Query::new(family)));
        let has_shards =
            |diagram: &Diagram| diagram.passes.iter().flatten().any(|step| step.states.len() > 2);
        let (one, plan) = plans.map(|plan| (sweep(&plan, 1), plan)).find(|(one, _)| has_shards(one)).unwrap();
        let (three, graph) = (sweep(&plan, 3), plan.graph());
        assert_eq!(three.by_bucket(), counts(&plan, by(Method::Rows)).1);
        let ranks = || (0..500u32).map(|part| one.members() * part / 500u32);
        let members = unrank(&one, ranks());
        assert_eq!(members, unrank(&three, ranks()));
        let judge = Judge::new(graph);
        assert!(members.iter().all(|set| judge.is_member(family, set)));
        assert_eq!(members.into_iter().collect::<BTreeSet<_>>().len(), 500);
    }
}

/// A complete ternary tree of paths, with rungs between parent and child.
fn branching(paths: u32, length: u32) -> Graph {
    let along = (0..paths * length).filter(|v| v % length > 0).map(|v| (v - 1, v));
    let rungs = (length..paths * length).map(|v| ((v / length - 1) / 3 * length + v % length, v));
    Graph::numbered((paths * length) as usize, &along.chain(rungs).collect::<Vec<_>>()).unwrap()
}

/// The connected sets of `branching`, by a recurrence over the tree. A state gives each vertex of a path 0 if it is a
/// zero, or else the label of its part.
fn connected_sets_of_branching(depth: u32, length: usize) -> BigUint {
    use std::collections::BTreeMap;
    let merge = |labels: &mut Vec<u8>, a: usize, b: usize| {
        let (low, high) = (labels[a].min(labels[b]), labels[a].max(labels[b]));
        labels.iter_mut().filter(|label| **label == high && low > 0).for_each(|label| *label = low);
    };
    let alone = |ones: usize| {
        let mut labels: Vec<_> = (0..length).map(|i| (ones >> i & 1) as u8 * (i as u8 + 1)).collect();
        (1..length).for_each(|i| merge(&mut labels, i - 1, i));
        (labels, BigUint::from(1u8))
    };
    let is_whole =
        |labels: &[u8]| labels.iter().filter(|&&label| label > 0).collect::<BTreeSet<_>>().len() == 1;
    let (mut table, mut sets) = (BTreeMap::<Vec<u8>, BigUint>::new(), BigUint::ZERO);
    for level in 0..=depth {
        let below = std::mem::replace(&mut table, (0..1 << length).map(alone).collect());
        for _ in 0..if level == 0 { 0 } else { 3 } {
            let pairs = std::mem::take(&mut table);
            for ((own, a), (child, b)) in
                pairs.iter().flat_map(|own| below.iter().map(move |child| (own, child)))
            {
                let shifted = child.iter().map(|&label| if label > 0 { label + 10 } else { 0 });
                let mut labels: Vec<_> = own.iter().copied().chain(shifted).collect();
                (0..length).for_each(|i| merge(&mut labels, i, length + i));
                if labels.iter().all(|&label| label < 10) {
                    *table.entry(labels[..length].to_vec()).or_default() += a * b;
                }
            }
        }
        sets = sets * 3u8
            + table.iter().filter(|(labels, _)| is_whole(labels)).map(|(_, sets)| sets).sum::<BigUint>();
    }
    sets + 1u8
}

#[test]
fn a_graph_of_small_treewidth_and_large_pathwidth_is_counted_by_its_recurrence() {
    let plan = plan(&branching(364, 4), &Query::new(Family::Connected));
    assert_eq!(count(&plan, &by(Method::Sweep), &Local::new(1)).unwrap(), connected_sets_of_branching(5, 4));
}

/// The polynomials are long enough to be multiplied as integers.
#[test]
fn the_subtrees_of_a_tree_are_counted_by_size() {
    let mut rng = seeded(3);
    let edges: Vec<_> = (1..400).map(|v| (rng.random_range(0..v), v)).collect();
    let (mut rooted, mut by_size) = (vec![vec![BigUint::ZERO, 1u8.into()]; 400], vec![BigUint::ZERO; 401]);
    for &(parent, child) in edges.iter().rev() {
        let (own, below) = (rooted[parent as usize].clone(), rooted[child as usize].clone());
        rooted[parent as usize].resize(own.len() + below.len() - 1, BigUint::ZERO);
        for ((i, a), (j, b)) in
            own.iter().enumerate().flat_map(|a| below.iter().enumerate().map(move |b| (a, b)))
        {
            rooted[parent as usize][i + j] += a * b;
        }
    }
    rooted.iter().flat_map(|sets| sets.iter().enumerate()).for_each(|(size, sets)| by_size[size] += sets);
    let tree = Graph::numbered(400, &edges).unwrap();
    for (min_size, max_size) in [(1, None), (150, None), (100, Some(170))] {
        let plan = plan(&tree, &Query { min_size, max_size, ..Query::default() });
        let (total, found, _) = counts(&plan, by(Method::Sweep));
        assert_eq!(found[min_size..], by_size[min_size..=plan.window().max]);
        assert_eq!(total, found.iter().sum::<BigUint>());
    }
}
