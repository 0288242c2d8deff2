//! Both ways to the accessible sets, judged by the definition.

use std::collections::BTreeSet;
use std::sync::Arc;

use rand::Rng;

use super::{Decisions, Eliminator};
use crate::query::Engine;
use crate::search::tests::{assert_rows_hold, narrow_plan, plan, rows_step_by_step, sorted_rows, tally};
use crate::search::{Batch, Keep, Plan, Stack, run};
use crate::testing::{self, Judge, seeded};
use crate::{Family, Graph, Query, Vertex};

fn on_each_engine(query: Query) -> impl Iterator<Item = Query> {
    Engine::ALL.iter().map(move |&engine| Query { engine, ..query.clone() })
}

/// The definition, with each level kept.
fn all_accessible(graph: &Graph) -> BTreeSet<Vec<Vertex>> {
    let mut metric: Vec<_> = Judge::new(graph).members(&Query::new(Family::Metric)).into_iter().collect();
    metric.sort_by_key(Vec::len);
    let mut found = BTreeSet::from([Vec::new()]);
    for set in metric {
        if (0..set.len()).any(|i| found.contains(&[&set[..i], &set[i + 1..]].concat())) {
            found.insert(set);
        }
    }
    found
}

#[test]
fn the_whole_five_cycle_is_metric_and_not_accessible() {
    let count = |query: &Query| {
        let plan = plan(&testing::cycle(5), query);
        tally(&plan).sets(plan.window())
    };
    assert_eq!(count(&Query::new(Family::Metric)), 17u8.into());
    on_each_engine(Query::new(Family::Accessible)).for_each(|query| assert_eq!(count(&query), 16u8.into()));
}

#[test]
fn random_queries_in_any_order_of_steps() {
    let mut rng = seeded(1);
    for _ in 0..400 {
        let count = rng.random_range(5..=10);
        let edges = rng.random_range(count..=2 * count);
        let graph = testing::random_graph(&mut rng, count, edges);
        let query = testing::random_query(&mut rng, &graph, Family::Accessible);
        let members = Judge::new(&graph).members(&query);
        for (query, limit) in on_each_engine(query.clone()).zip([64, 64]).chain([(query, 0)]) {
            let plan = narrow_plan(&graph, &query, limit);
            assert_rows_hold(&plan, &members);
            assert_eq!(rows_step_by_step(&plan, &mut rng), sorted_rows(&plan, 1));
        }
    }
}

#[test]
fn whole_families_with_levels_of_many_pieces() {
    let mut rng = seeded(2);
    for edges in (18..42).step_by(2) {
        let graph = testing::random_graph(&mut rng, 13, edges);
        let members = all_accessible(&graph);
        on_each_engine(Query::new(Family::Accessible))
            .for_each(|query| assert_rows_hold(&plan(&graph, &query), &members));
    }
}

#[test]
fn the_engines_agree_across_a_word_boundary() {
    let graph = testing::random_graph(&mut seeded(3), 70, 130);
    let by_size = |query: Query| tally(&plan(&graph, &query)).by_size(query.window(&graph));
    let bounded = |family| Query { max_size: Some(7), ..Query::new(family) };
    let counts: Vec<_> = on_each_engine(bounded(Family::Accessible)).map(by_size).collect();
    assert_eq!(counts[0], counts[1]);
    assert!(counts[0][7] < by_size(bounded(Family::Metric))[7]);
}

#[test]
fn an_order_is_found_where_greedy_elimination_fails() {
    // The hub of a wheel can go first, but the rim that it leaves is stuck.
    let rim = (0..5).map(|v| (v, (v + 1) % 5));
    let wheel = Graph::numbered(6, &rim.chain((0..5).map(|v| (v, 5))).collect::<Vec<_>>()).unwrap();
    assert!(Eliminator::default().is_accessible(&wheel, &[0, 1, 2, 3, 4, 5]));
    assert!(!Eliminator::default().is_accessible(&wheel, &[0, 1, 2, 3, 4]));
}

#[test]
fn rows_of_another_engine_or_graph_are_refused_or_harmless() {
    let mut rng = seeded(4);
    let mut plans = Vec::new();
    for i in 0..16 {
        let graph = testing::random_graph(&mut rng, 7 + i % 3, 11);
        let query = testing::random_query(&mut rng, &graph, Family::ALL[i % 4]);
        plans.extend(on_each_engine(query).map(|query| plan(&graph, &query)));
    }
    let descendants = |plan: &Arc<Plan>| {
        let (mut rows, mut stack) = (vec![plan.root()], Stack::new(plan.clone()));
        for i in 0..12 {
            let row = rows.get(i).cloned();
            rows.extend(row.into_iter().flat_map(|row| stack.sons(row, &mut Batch::new(Keep::Tally))));
        }
        rows.split_off(1)
    };
    let rows: Vec<_> = plans.iter().flat_map(descendants).collect();
    for plan in &plans {
        let admitted: Vec<_> = rows.iter().filter(|row| plan.admit(row).is_ok()).cloned().collect();
        assert!(admitted.len() < rows.len());
        assert!(
            run(plan, admitted, 1, Keep::Rows, &mut |_: &Batch| std::ops::ControlFlow::Continue(()))
                .is_empty()
        );
    }
}

#[test]
fn filtering_keeps_the_compression_of_the_karate_club() {
    let rows = |family| tally(&plan(&testing::example("karate"), &Query::new(family))).rows();
    assert!(rows(Family::Accessible) < 2 * rows(Family::Metric));
}

#[test]
fn a_long_decision_goes_on_where_it_paused_on_any_stack() {
    let (graph, mut rng) = (testing::example("cube-5"), seeded(5));
    let (judge, decisions) = (Judge::new(&graph), Decisions::default());
    let sets = (0..3000).map(|_| Vec::from_iter(graph.vertices().filter(|_| rng.random_bool(0.75))));
    let paused: Vec<_> = (sets.filter(|set| judge.is_member(Family::Metric, set)))
        .filter(|set| Eliminator::default().residue(&graph, set, &decisions).is_none())
        .take(2)
        .collect();
    assert_eq!(paused.len(), 2);
    for set in paused {
        let residue = (0..1000).find_map(|_| Eliminator::default().residue(&graph, &set, &decisions));
        assert_eq!(residue.unwrap().is_empty(), Eliminator::default().is_accessible(&graph, &set));
    }
}
