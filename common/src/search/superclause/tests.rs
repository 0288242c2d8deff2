//! The paper's algorithm against its Table 1, the definitions and the default engine.

use std::ops::ControlFlow::Continue;
use std::sync::Arc;

use rand::Rng;

use crate::query::Engine;
use crate::search::tests::{FAMILIES, assert_rows_hold, plan, rows_step_by_step, sorted_rows, tally};
use crate::search::{Batch, Plan, PlanError, trace};
use crate::testing::{self, Judge, seeded};
use crate::{Family, Graph, Query};

fn by_paper(query: Query) -> Query {
    Query { engine: Engine::Superclause, ..query }
}

#[test]
fn the_trace_is_table_1() {
    let (plan, mut log) = (plan(&testing::example("paper"), &by_paper(Query::default())), Vec::new());
    assert!(trace(&plan, &mut |_: &Batch| Continue(()), &mut log).unwrap().is_empty());
    let log = String::from_utf8(log).unwrap();
    let finals = log.lines().filter_map(|line| line.trim().split_once("  final, cardinality "));
    let table = [
        ("121221", "8"),
        ("120222", "16"),
        ("011011", "1"),
        ("011121", "2"),
        ("010220", "4"),
        ("010011", "1"),
        ("010121", "2"),
        ("001121", "2"),
        ("000222", "8"),
        ("001011", "1"),
        ("001002", "2"),
    ];
    assert_eq!(finals.collect::<Vec<_>>(), table);
    assert!(log.contains("2'  !2 | !3 | 1 & 6 | 4 & 6 | 5 & 6\n"), "{log}");
    let stack = "  011222  pending blackbox for 2'\n  010222  pending superclause 3'\n  002222  pending superclause 4'\n";
    assert!(log.contains(stack), "{log}");
}

#[test]
fn random_queries_in_any_order_of_steps() {
    let mut rng = seeded(1);
    for _ in 0..300 {
        let count = rng.random_range(1..=10);
        let edges = rng.random_range(count - 1..=3 * count);
        let graph = testing::random_graph(&mut rng, count, edges);
        for family in FAMILIES {
            let query = by_paper(testing::random_query(&mut rng, &graph, family));
            let plan = plan(&graph, &query);
            assert_rows_hold(&plan, &Judge::new(&graph).members(&query));
            assert_eq!(rows_step_by_step(&plan, &mut rng), sorted_rows(&plan, 1));
        }
    }
}

#[test]
fn the_engines_agree_on_graphs_too_large_for_the_definitions() {
    let cases = [("karate", 8), ("gr-40-100", 6), ("lesmis", 4), ("tr-70-30", 7)];
    let cases = cases.map(|(name, max)| (testing::example(name), max));
    for (graph, max_size) in cases.into_iter().chain([(testing::grid(12, 11), 4)]) {
        for family in FAMILIES {
            let query = Query { max_size: Some(max_size), ..Query::new(family) };
            let by_size = |query: &Query| tally(&plan(&graph, query)).by_size(query.window(&graph));
            assert_eq!(by_size(&by_paper(query.clone())), by_size(&query), "{query:?}");
        }
    }
}

#[test]
fn too_many_paths_or_vertices_are_refused() {
    let refusal =
        |graph: Graph, family| Plan::new(Arc::new(graph), by_paper(Query::new(family))).unwrap_err();
    assert_eq!(refusal(testing::grid(20, 20), Family::Metric), PlanError::TooManyPaths { kind: "geodesics" });
    let chordless = PlanError::TooManyPaths { kind: "chordless paths" };
    assert_eq!(refusal(testing::grid(10, 10), Family::Connected), chordless);
    assert_eq!(refusal(testing::star(1024), Family::Convex), PlanError::TooManyVertices(1025));
}
