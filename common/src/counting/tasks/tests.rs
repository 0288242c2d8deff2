use rand::Rng;
use rand::seq::SliceRandom;

use super::*;
use crate::counting::tests::{FAMILIES, by, structured};
use crate::counting::{Local, by_size, count};
use crate::rows::Tally;
use crate::search::task::Hint;
use crate::search::tests::plan;
use crate::testing::{Judge, example, grid, random_graph, random_query, seeded};
use crate::{BigUint, Family, Graph, Query, Vertex, codec};

const MEMORY: u64 = 2 << 30;
const SWEEP: Terms = Terms { detail: Detail::Sizes, may_search: false };

fn searched(plan: &Arc<Plan>, rows: Vec<Pending>) -> Tally {
    let mut found = Tally::default();
    Local::new(1).search_from(plan, rows, Keep::Sizes, &mut |batch: &Batch| {
        found.merge(&batch.tally);
        Continue(())
    });
    found
}

/// The sets of these tasks and rows, and the number of tasks that were run. Each task travels as it would to a satellite.
fn counted(plan: &Arc<Plan>, mut rows: Vec<Pending>, resources: Resources) -> (Tally, usize) {
    let (mut batch, mut tasks) = (Batch::new(Keep::Sizes), 0);
    while let Some(index) = rows.iter().position(Pending::is_task) {
        let task = codec::decode(&codec::encode(&rows.swap_remove(index))).unwrap();
        plan.admit(&task).unwrap();
        rows.extend(
            run(plan, &task, resources, &Local::new(1), &mut batch).unwrap().continue_value().unwrap(),
        );
        tasks += 1;
    }
    batch.tally.merge(&searched(plan, rows));
    (batch.tally, tasks)
}

/// Most hints are no decomposition of their block, and must be ignored.
fn random_hint(rng: &mut impl Rng, vertices: usize, edges: usize) -> (Hint, usize) {
    let mut order: Vec<_> =
        (0..rng.random_range(vertices - 2..=vertices) as Vertex).map(|v| (v, rng.random())).collect();
    order.shuffle(rng);
    let leaves = rng.random_range(edges.saturating_sub(2).max(1)..=edges.max(1)) as u32;
    let (mut roots, mut sons) = (Vec::from_iter(0..leaves), Vec::new());
    while roots.len() > 1 {
        sons.push([(); 2].map(|()| roots.swap_remove(rng.random_range(0..roots.len()))));
        roots.push(leaves + sons.len() as u32 - u32::from(rng.random_bool(0.98)));
    }
    (if rng.random() { Hint::Order(order) } else { Hint::Tree(sons) }, usize::from(rng.random_bool(0.1)))
}

#[test]
fn a_task_has_the_members_that_meet_its_conditions_by_either_method_and_with_any_hint() {
    let mut rng = seeded(1);
    for round in 0..1500 {
        let vertices = rng.random_range(5..=10);
        let edges = rng.random_range(vertices..2 * vertices);
        let graph = match round % 2 {
            0 => random_graph(&mut rng, vertices, edges),
            _ => structured(&mut rng, vertices as u32),
        };
        let query = random_query(&mut rng, &graph, FAMILIES[[0, 0, 0, 1, 2][round % 5]]);
        let plan = plan(&graph, &query);
        let mut free: Vec<_> =
            graph.vertices().filter(|v| !query.include.contains(v) && !query.exclude.contains(v)).collect();
        free.shuffle(&mut rng);
        free.truncate(rng.random_range(0..5));
        let (ones, zeros): (Vec<_>, Vec<_>) = free.into_iter().partition(|_| rng.random());

        let mut expected = vec![BigUint::ZERO; plan.window().max + 1];
        for set in Judge::new(&graph).members(&query) {
            let meets = ones.iter().all(|v| set.contains(v)) && !zeros.iter().any(|v| set.contains(v));
            expected[set.len()] += u8::from(meets);
        }
        let hint = Some(random_hint(&mut rng, vertices, graph.edge_count()));
        let task = Pending::of_task(SWEEP, Conditions { ones, zeros, hint }, 1.0);
        let (swept, _) = counted(&plan, vec![task.clone()], Resources { workers: 1, memory: MEMORY });
        assert_eq!(swept.by_size(plan.window()), expected, "round {round}");
        assert_eq!(searched(&plan, vec![task]).by_size(plan.window()), expected, "round {round}");
    }
}

#[test]
fn a_count_is_the_same_split_for_workers_for_parts_or_for_memory() {
    let plan = plan(&example("gr-70-145"), &Query::new(Family::Connected));
    let terms = Terms { detail: Detail::Total, may_search: true };
    let expected = count(&plan, &by(Method::Sweep), &Local::new(1)).unwrap();
    for (workers, memory) in [(4, MEMORY), (1, 24 << 20)] {
        let (found, tasks) = counted(&plan, vec![terms.root()], Resources { workers, memory });
        assert_eq!(found.sets(plan.window()), expected);
        assert!(tasks > 2 && !found.has_sizes(), "{tasks} tasks for {workers} workers");
    }

    let part = |index| (format!("{index}/2").parse().unwrap(), terms);
    let [first, second] =
        [0, 1].map(|i| assignment(&plan, part(i), MEMORY, &Local::new(1 + i)).unwrap().unwrap());
    assert_eq!(first.stamp.job, second.stamp.job);
    let sets = [first, second].map(|Assignment { pending, .. }| {
        assert!(!pending.is_empty());
        counted(&plan, pending, Resources { workers: 1, memory: MEMORY }).0.sets(plan.window())
    });
    assert_eq!(sets.iter().sum::<BigUint>(), expected);
}

#[test]
fn a_sweep_that_outgrows_its_memory_splits_and_keeps_its_sizes() {
    let plan = plan(&example("cube-5"), &Query::new(Family::Connected));
    let cramped = Options { memory: 8 << 20, method: Method::Sweep };
    let (_, tasks) = counted(&plan, vec![SWEEP.root()], Resources { workers: 1, memory: cramped.memory });
    assert!(tasks > 2, "{tasks}");
    let [split, whole] =
        [cramped, by(Method::Sweep)].map(|options| by_size(&plan, &options, &Local::new(1)).unwrap());
    assert_eq!(split, whole);
}

#[test]
fn the_first_task_chooses_the_cheaper_method() {
    let first = |plan: &Arc<Plan>, detail, keep| {
        let (root, mut batch) = (Terms { detail, may_search: true }.root(), Batch::new(keep));
        let sons = run(plan, &root, Resources { workers: 2, memory: MEMORY }, &Local::new(1), &mut batch);
        (sons.unwrap().continue_value().unwrap(), batch.tally)
    };
    let dense = plan(&example("gr-40-200"), &Query { max_size: Some(8), ..Query::default() });
    assert_eq!(first(&dense, Detail::Total, Keep::Sizes).0, [dense.root()]);

    // Probes find few of the rows of many blocks, and coarse ones few of those of a wide graph.
    let karate = example("karate");
    let copy = |copy: u32| karate.edges().map(move |(u, v)| (33 * copy + u, 33 * copy + v));
    let chain =
        plan(&Graph::numbered(661, &(0..20).flat_map(copy).collect::<Vec<_>>()).unwrap(), &Query::default());
    for plan in [chain, plan(&example("gr-70-145"), &Query::new(Family::Connected))] {
        assert!(first(&plan, Detail::Affordable, Keep::Tally).0.iter().all(Pending::is_task));
    }

    let [small, large] = [5, 10].map(|side| plan(&grid(side, side), &Query::new(Family::Connected)));
    assert_eq!(first(&small, Detail::Affordable, Keep::Tally).0, [small.root()]);
    let (sons, found) = first(&small, Detail::Affordable, Keep::Sizes);
    assert!(sons.is_empty() && found.has_sizes());
    // OEIS A059525, and the empty set.
    assert_eq!(found.sets(small.window()), 2_301_878u32.into());
    let (sons, found) = first(&large, Detail::Affordable, Keep::Tally);
    assert!(sons.is_empty() && !found.has_sizes());
    assert_eq!(found.sets(large.window()).to_string(), "284374318545830329487309786");
}

#[test]
fn small_sets_of_a_large_graph_go_to_the_row_search_at_once() {
    let plan = plan(&grid(30, 30), &Query { max_size: Some(8), ..Query::default() });
    assert_eq!(Terms::new(&plan, Method::Auto, Detail::Total).unwrap(), None);
    assert_eq!(Terms::new(&plan, Method::Sweep, Detail::Sizes).unwrap(), Some(SWEEP));
}

#[test]
fn a_stopped_task_keeps_its_sets() {
    let (terms, resources) =
        (Terms { detail: Detail::Total, may_search: true }, Resources { workers: 1, memory: MEMORY });
    let stopped = |plan: &Arc<Plan>| {
        let mut batch = Batch::new(Keep::Sizes);
        let same = run(plan, &terms.root(), resources, &Local::new(1).until(&|| true), &mut batch);
        assert_eq!(batch.tally, Tally::default());
        same.unwrap().break_value().unwrap()
    };
    let dense = plan(&example("gr-40-200"), &Query { max_size: Some(10), ..Query::default() });
    assert_eq!(stopped(&dense), dense.root());
    assert_eq!(stopped(&plan(&grid(12, 12), &Query::new(Family::Connected))), terms.root());
}
