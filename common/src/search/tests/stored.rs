//! What a stored pending row means. State folders and checkpoints outlive the release that wrote them, so the
//! branching may change, but nothing that is tested here may.

use std::cmp::Reverse;

use super::*;
use crate::search::pending::{DenseRow, Kind, SparseRow};

/// A random search on a small graph, with its members.
fn random_search(rng: &mut impl Rng, dense_limit: usize) -> (Arc<Plan>, BTreeSet<Vec<Vertex>>) {
    let count = rng.random_range(2..=9);
    let edges = rng.random_range(count - 1..=2 * count);
    let graph = testing::random_graph(rng, count, edges);
    let family = Family::ALL[rng.random_range(0..Family::ALL.len())];
    let query = testing::random_query(rng, &graph, family);
    (narrow_plan(&graph, &query, dense_limit), Judge::new(&graph).members(&query))
}

/// The search of a row finds each of the `members` that it `holds` once, and nothing else. Returns how many.
fn assert_means(
    plan: &Arc<Plan>,
    kind: Kind,
    members: &BTreeSet<Vec<Vertex>>,
    holds: impl Fn(&[Vertex]) -> bool,
) -> usize {
    let (row, mut found) = (Pending { share: 1.0, kind }, Vec::new());
    plan.admit(&row).unwrap();
    run(plan, vec![row.clone()], 1, Keep::Rows, &mut |batch: &Batch| {
        found.extend(batch.rows.iter().flat_map(|row| row.members(plan.window())));
        ControlFlow::Continue(())
    });
    found.sort();
    let expected: Vec<_> = members.iter().filter(|set| holds(set)).cloned().collect();
    assert_eq!(found, expected, "{row:?} of {:?} on {:?}", plan.query(), plan.graph());
    found.len()
}

fn some(rng: &mut impl Rng, chance: f64, vertices: impl IntoIterator<Item = Vertex>) -> Vec<Vertex> {
    vertices.into_iter().filter(|_| rng.random_bool(chance)).collect()
}

#[test]
fn roots_go_by_most_neighbours_left_and_then_by_number() {
    let mut rng = seeded(7);
    for count in 1..60 {
        let graph = testing::random_graph(&mut rng, count, count * (1 + count % 4));
        let exclude = some(&mut rng, 0.1, graph.vertices());
        let mut left: BTreeSet<_> = graph.vertices().filter(|v| !exclude.contains(v)).collect();
        for &root in plan(&graph, &Query { exclude, ..Query::default() }).roots() {
            let degree = |v| graph.neighbours(v).iter().filter(|u| left.contains(u)).count();
            assert_eq!(left.iter().copied().max_by_key(|&v| (degree(v), Reverse(v))), Some(root));
            left.remove(&root);
        }
        assert!(left.is_empty());
    }
}

#[test]
fn a_dense_row_of_any_branching_gives_its_own_sets() {
    let (mut rng, mut sets) = (seeded(8), 0);
    for _ in 0..3000 {
        let (plan, members) = random_search(&mut rng, 64);
        let allowed = || plan.graph().vertices().filter(|&v| plan.is_root_from(0, v));
        let ones: Vec<_> =
            allowed().filter(|v| plan.query().include.contains(v) || rng.random_bool(0.15)).collect();
        let free = some(&mut rng, 0.85, allowed().filter(|v| !ones.contains(v)));
        let mut branches = some(&mut rng, 0.3, free.clone());
        branches.shuffle(&mut rng);
        let row = DenseRow {
            ones: ones.iter().copied().collect(),
            free: free.iter().copied().collect(),
            branches: branches.clone(),
        };
        sets += assert_means(&plan, Kind::Dense(row), &members, |set| {
            ones.iter().all(|v| set.contains(v))
                && set.iter().all(|v| ones.contains(v) || free.contains(v))
                && (branches.is_empty() || branches.iter().any(|v| set.contains(v)))
        });
    }
    assert!(sets > 10_000);
}

/// The ones of a sparse row are connected, and its branches are their neighbours.
#[test]
fn a_sparse_row_of_any_branching_gives_its_own_sets() {
    let (mut rng, mut sets) = (seeded(9), 0);
    for round in 0..3000 {
        let (plan, members) = random_search(&mut rng, [0, 5][round % 2]);
        let first = rng.random_range(0..2).min(plan.roots().len());
        let later = &plan.roots()[first..];
        let (mut ones, mut open) = (Vec::new(), later.to_vec());
        open.shuffle(&mut rng);
        let zeros: Vec<_> = open.extract_if(.., |_| rng.random_bool(0.1)).collect();
        let is_near =
            |ones: &[Vertex], v| ones.is_empty() || ones.iter().any(|&u| plan.graph().adjacent(u, v));
        for _ in 0..rng.random_range(0..4) {
            let next = open.iter().position(|&v| is_near(&ones, v));
            ones.extend(next.map(|at| open.remove(at)));
        }
        let branches = some(&mut rng, 0.6, open.into_iter().filter(|&v| is_near(&ones, v)));
        if ones.len() >= plan.window().max || branches.is_empty() {
            continue;
        }
        let row = SparseRow { first: first as u32, ones, zeros, branches };
        sets += assert_means(&plan, Kind::Sparse(row.clone()), &members, |set| {
            row.ones.iter().all(|v| set.contains(v))
                && set.iter().all(|v| later.contains(v) && !row.zeros.contains(v))
                && row.branches.iter().any(|v| set.contains(v))
        });
    }
    assert!(sets > 1000);
}
