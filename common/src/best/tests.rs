//! Holds the branch and bound to a plain sort of every member.

use std::cmp::Reverse;
use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;

use rand::Rng;

use super::*;
use crate::codec::{decode, encode};
use crate::objective::{Best, Objective, ObjectiveError, Score};
use crate::search::Plan;
use crate::testing::{Judge, cycle, grid, random_graph, random_query, seeded};
use crate::{Family, Graph, Query, Vertex};

fn tenths(score: Score) -> i128 {
    score.in_units(-1).unwrap()
}

/// Scores of one sign or of both, from a range so narrow that most sets tie, or so wide that none do.
fn random_objective(rng: &mut impl Rng, graph: &Graph) -> Objective {
    let ranges = [-1..=1, -3..=2, -900..=400, -500..=500, 0..=2, 1..=900, -900..=-1];
    let [of_vertices, of_edges] = [0; 2].map(|_| ranges[rng.random_range(0..ranges.len())].clone());
    let vertices = graph.vertices().map(|_| Score::new(rng.random_range(of_vertices.clone()), -1)).collect();
    let mut edges: Vec<_> =
        graph.edges().map(|(u, v)| (v, u, Score::new(rng.random_range(of_edges.clone()), -1))).collect();
    let kept = if rng.random() { 1.0 } else { 0.6 };
    edges.retain(|_| rng.random_bool(kept));
    Objective {
        vertices: rng.random_bool(0.85).then_some(vertices),
        edges: rng.random_bool(0.4).then_some(edges),
        top: [1, 1, 1, 2, 5, 70][rng.random_range(0..6)],
        minimize: rng.random_bool(0.3),
    }
}

fn by_sorting<'a>(members: impl IntoIterator<Item = &'a Vec<Vertex>>, objective: &Objective) -> Best {
    let alike = if objective.edges.is_some() { 0 } else { 10 };
    let score = |set: &[Vertex]| -> i128 {
        let vertex = |&v: &Vertex| objective.vertices.as_ref().map_or(alike, |of| tenths(of[v as usize]));
        let induced = objective.edges.iter().flatten().filter(|(u, v, _)| set.contains(u) && set.contains(v));
        set.iter().map(vertex).chain(induced.map(|&(.., score)| tenths(score))).sum()
    };
    let mut scored: Vec<_> = members.into_iter().map(|set| (score(set), set)).collect();
    scored.sort_by_key(|&(score, set)| {
        (Reverse(if objective.minimize { -score } else { score }), set.len(), set)
    });
    let best = scored.iter().take(objective.top).map(|&(score, set)| (Score::new(score, -1), set.clone()));
    Best::new(best.collect(), true, scored.first().map(|&(score, _)| Score::new(score, -1)))
}

fn problem(graph: &Graph, query: &Query, objective: &Objective, small_room: usize) -> Arc<Problem> {
    let plan = Plan::new(Arc::new(graph.clone()), query.clone()).unwrap();
    let mut problem = Problem::new(plan, objective).unwrap();
    problem.small_room = small_room;
    Arc::new(problem)
}

/// Solves with and without the relaxation, for so many objectives.
fn assert_agrees(rng: &mut impl Rng, graph: &Graph, query: &Query, objectives: usize) {
    let members = Judge::new(graph).members(query);
    for _ in 0..objectives {
        let objective = random_objective(rng, graph);
        let expected = by_sorting(&members, &objective);
        for small_room in [0, 3, usize::MAX] {
            let found = run(&problem(graph, query, &objective, small_room), 1, &|| Continue(()));
            assert_eq!(
                found,
                expected,
                "{small_room} {query:?} {objective:?} {:?}",
                Vec::from_iter(graph.edges())
            );
        }
    }
}

#[test]
fn every_family_and_query_agrees_with_sorting() {
    let rng = &mut seeded(1);
    for i in 0..500 {
        let (count, edges) = (i % 11, rng.random_range(0..24));
        let graph = random_graph(rng, count, edges);
        for &family in Family::ALL {
            let query = random_query(rng, &graph, family);
            assert_agrees(rng, &graph, &query, 4);
        }
    }
}

#[test]
fn unbounded_sets_agree_with_sorting() {
    let rng = &mut seeded(2);
    for i in 0..24 {
        let graph = if i < 4 { grid(3, 4) } else { random_graph(rng, 14, 14 + i / 2) };
        let family = if i % 2 == 0 { Family::Connected } else { Family::ALL[i / 2 % 4] };
        assert_agrees(rng, &graph, &Query::new(family), 30);
    }
}

#[test]
fn small_sets_of_larger_graphs_agree_with_sorting() {
    let rng = &mut seeded(3);
    for &family in Family::ALL {
        let query = Query { max_size: Some(5), ..Query::new(family) };
        let graph = random_graph(rng, 140, 190);
        assert_agrees(rng, &graph, &query, 6);
    }
}

#[test]
fn a_metric_set_that_is_not_accessible_is_passed_over() {
    let largest = |family| {
        let problem = problem(&cycle(7), &Query::new(family), &Objective::default(), 0);
        run(&problem, 1, &|| Continue(())).sets
    };
    assert_eq!(largest(Family::Metric), [(7.into(), (0..7).collect())]);
    assert_eq!(largest(Family::Accessible), [(4.into(), (0..4).collect())]);
}

/// Takes single steps on rows in any order, each through its stored form, as satellites might.
#[test]
fn rows_may_move_and_the_bound_holds_after_every_step() {
    let rng = &mut seeded(4);
    for i in 0..400 {
        let graph = random_graph(rng, 9, 9 + i % 8);
        let (query, objective) =
            (random_query(rng, &graph, Family::ALL[i % 4]), random_objective(rng, &graph));
        let expected = by_sorting(&Judge::new(&graph).members(&query), &objective);
        let problem = problem(&graph, &query, &objective, i % 3 * 4);
        let (mut stack, mut ranking, mut rows) =
            (Stack::new(problem.clone()), problem.ranking(), vec![problem.root()]);
        while !rows.is_empty() {
            let partial = ranking.answer(&rows);
            let sign = if objective.minimize { -1 } else { 1 };
            let signed = |best: &Best| best.bound.map(|bound| sign * tenths(bound));
            assert!(signed(&partial) >= signed(&expected) && (!partial.optimal || partial == expected));

            let row = decode(&encode(&rows.swap_remove(rng.random_range(0..rows.len())))).unwrap();
            assert_eq!(problem.admit(&row), Ok(()));
            stack.rows.push(row);
            let mut fork = ranking.fork();
            stack.run(0, &mut fork);
            assert_eq!(problem.admit_ranking(&fork), Ok(()));
            ranking.merge(decode(&encode(&fork)).unwrap());
            rows.append(&mut stack.rows);
        }
        assert_eq!(ranking.answer(&[]), expected);
    }
}

#[test]
fn the_first_step_bounds_every_root() {
    // The scores add up to 500 where they are positive, but no two of those are worth joining.
    let vertices = Some((0..200).map(|v| if v % 2 == 0 { 5 } else { -9 }.into()).collect());
    let objective = Objective { vertices, ..Objective::default() };
    let problem = problem(&cycle(200), &Query::new(Family::Connected), &objective, 6);
    let (mut stack, mut ranking) = (Stack::new(problem.clone()), problem.ranking());
    stack.rows.push(problem.root());
    stack.run(0, &mut ranking);
    assert!(ranking.answer(&stack.rows).bound.is_some_and(|bound| (50..=100).contains(&tenths(bound))));
}

#[test]
fn threads_agree_and_can_be_stopped() {
    let (rng, graph) = (&mut seeded(5), grid(7, 7));
    let query = Query { min_size: 11, max_size: Some(11), ..Query::new(Family::Connected) };
    for top in [3, 500] {
        let vertices = Some(graph.vertices().map(|_| rng.random_range(0..4).into()).collect());
        let problem = problem(&graph, &query, &Objective { vertices, top, ..Objective::default() }, 12);
        let whole = run(&problem, 1, &|| Continue(()));
        assert!(whole.optimal && whole.sets.len() == top);
        assert_eq!(run(&problem, 4, &|| Continue(())), whole);

        let polls = std::cell::Cell::new(0);
        let stopped = run(&problem, 4, &|| if polls.replace(1) == 0 { Continue(()) } else { Break(()) });
        assert!(stopped.bound.map(tenths) >= whole.bound.map(tenths));
        assert!(!stopped.optimal || stopped == whole);
    }
}

#[test]
fn an_objective_that_does_not_fit_is_refused() {
    let plan = Plan::new(Arc::new(cycle(4)), Query::default()).unwrap();
    let refusal = |vertices: &[&str], edges: &[(Vertex, Vertex)], top| {
        let vertices = Some(vertices.iter().map(|text| text.parse().unwrap()).collect());
        let edges = Some(edges.iter().map(|&(u, v)| (u, v, 1.into())).collect());
        Problem::new(plan.clone(), &Objective { vertices, edges, top, minimize: false }).unwrap_err()
    };
    let ones = &["1"; 4];
    assert_eq!(refusal(&["1"], &[], 1), ObjectiveError::ScoreCount { scores: 1, vertices: 4 });
    assert_eq!(refusal(&["1e20", "1e-20", "0", "0"], &[], 1), ObjectiveError::TooManyDigits);
    assert_eq!(refusal(ones, &[(0, 4)], 1), ObjectiveError::NoSuchVertex(4));
    assert_eq!(refusal(ones, &[(2, 0)], 1), ObjectiveError::NoSuchEdge("0".into(), "2".into()));
    assert_eq!(refusal(ones, &[(0, 1), (1, 0)], 1), ObjectiveError::RepeatedEdge("0".into(), "1".into()));
    assert_eq!(refusal(ones, &[], 0), ObjectiveError::Top(0));
}

#[test]
fn foreign_rows_and_sets_are_refused() {
    let problem = problem(&cycle(4), &Query::default(), &Objective::default(), 0);
    for row in [
        Pending { ones: vec![4], ..problem.root() },
        Pending { ones: vec![1], zeros: vec![1], ..problem.root() },
        Pending { first: 5, ..problem.root() },
        Pending { bound: Value::MAX, ..problem.root() },
    ] {
        assert!(problem.admit(&row).is_err());
    }
    for (value, set) in [(1, vec![0]), (problem.value(0), vec![4])] {
        let mut ranking = problem.ranking();
        ranking.offer(value, set);
        assert!(problem.admit_ranking(&ranking).is_err());
    }
}
