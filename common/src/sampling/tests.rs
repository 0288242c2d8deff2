use std::collections::{BTreeMap, BTreeSet};

use num_traits::ToPrimitive;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::*;
use crate::counting::tests::{FAMILIES, by};
use crate::counting::{self, Local};
use crate::query::Weights;
use crate::search::probe::Probe;
use crate::search::tests::{OwnedRow, owned, plan, sorted_rows};
use crate::testing::{Judge, example, grid, random_graph, seeded};
use crate::{BigUint, Family, Graph, Query};

/// A network with hubs, triangles and twins, beside a triangle and a lone vertex. Each new vertex is joined to a few
/// that are picked by their degree, or to all neighbours of a small one.
pub(super) fn network(rng: &mut impl Rng, count: u32, links: usize) -> Graph {
    let (mut edges, last) = (vec![(0, 1), (1, 2), (2, 0)], count - 1);
    for v in 3..last - 3 {
        let ends: Vec<_> = edges.iter().flat_map(|&(u, w)| [(u, w), (w, u)]).collect();
        if rng.random_bool(0.2) {
            edges.extend(ends.iter().filter(|&&(u, _)| u == v - 1).map(|&(_, w)| (w, v)));
        } else {
            edges.extend(ends.choose_multiple(rng, links).map(|&(u, _)| (u, v)));
        }
    }
    edges.extend([(last - 3, last - 2), (last - 2, last - 1), (last - 1, last - 3)]);
    Graph::numbered(count as usize, &edges).unwrap()
}

pub(super) fn sets(plan: &Arc<Plan>, draws: Draws, method: Method, threads: usize) -> Vec<Vec<Vertex>> {
    let mut sets = Vec::new();
    let mut each = |set: &[Vertex]| {
        sets.push(set.to_vec());
        Continue(())
    };
    sample(plan, draws, &by(method), &Local::new(threads), &mut each).unwrap();
    sets
}

fn rows_of(search: impl FnOnce(&mut dyn crate::search::Sink) -> bool) -> Vec<OwnedRow> {
    let mut rows = Vec::new();
    assert!(search(&mut |batch: &Batch| {
        rows.extend(owned(batch));
        Continue(())
    }));
    rows
}

/// Pearson's statistic must lie within four standard deviations of its mean, on either side.
pub(super) fn assert_uniform<T: Ord + std::fmt::Debug>(drawn: &[T], population: &BTreeSet<T>) {
    let mut times: BTreeMap<_, _> = population.iter().map(|member| (member, 0.0)).collect();
    for draw in drawn {
        *times.get_mut(draw).unwrap_or_else(|| panic!("{draw:?} is no member")) += 1.0;
    }
    let (expected, freedom) = (drawn.len() as f64 / times.len() as f64, times.len() as f64 - 1.0);
    let statistic: f64 = times.values().map(|seen| (seen - expected) * (seen - expected) / expected).sum();
    assert!(freedom >= 15.0 && expected >= 5.0, "{freedom} and {expected} are too few to judge by");
    assert!((statistic - freedom).abs() < 4.0 * (2.0 * freedom).sqrt(), "{statistic} on {freedom}");
}

#[test]
fn members_are_uniform_under_any_query() {
    let graph = random_graph(&mut seeded(5), 11, 24);
    for family in FAMILIES {
        let whole = Query::new(family);
        let weights = Some(Weights { of: (1..=11).collect(), max: 22 });
        let queries = [
            Query { min_size: 2, max_size: Some(4), ..whole.clone() },
            Query { min_size: 2, weights, exclude: vec![3], ..whole.clone() },
            Query {
                include: vec![graph.vertices().max_by_key(|&v| graph.degree(v)).unwrap()],
                ..whole.clone()
            },
            whole,
        ];
        for (query, seed) in queries.iter().zip(0..) {
            let members = Judge::new(&graph).members(query);
            let draws = Draws { count: 30 * members.len() as u64, seed };
            for method in [Method::Rows, Method::Sweep] {
                assert_uniform(&sets(&plan(&graph, query), draws, method, 1), &members);
            }
        }
    }
}

/// With few draws, the hash decides which rows are kept at all.
#[test]
fn small_samples_are_uniform_over_seeds() {
    let (graph, query) = (grid(3, 3), Query::default());
    let plan = plan(&graph, &query);
    let drawn: Vec<_> =
        (0..1500).flat_map(|seed| sets(&plan, Draws { count: 2, seed }, Method::Rows, 1)).collect();
    assert_uniform(&drawn, &Judge::new(&graph).members(&query));
}

#[test]
fn rows_are_uniform() {
    let (plan, mut drawn) = (plan(&grid(3, 4), &Query::default()), Vec::new());
    let mut each = |row: Row<'_>| {
        drawn.push((row.ones.to_vec(), row.twos.to_vec()));
        Continue(())
    };
    sample_rows(&plan, Draws { count: 10_000, seed: 1 }, &Local::new(1), &mut each).unwrap();
    assert_uniform(&drawn, &sorted_rows(&plan, 1).into_iter().collect());
}

#[test]
fn vertices_are_drawn_as_often_as_counted_beyond_one_limb() {
    let (graph, query) = (grid(4, 40), Query { min_size: 100, ..Query::new(Family::Connected) });
    let (plan, judge) = (plan(&graph, &query), Judge::new(&graph));
    let counts = counting::by_vertex(&plan, &Options::default(), &Local::new(1)).unwrap();
    let drawn = sets(&plan, Draws { count: 4000, seed: 1 }, Method::Auto, 1);
    assert!(counts.sets.bits() > 64 && drawn.iter().all(|set| set.len() >= 100));
    assert!(drawn[..20].iter().all(|set| judge.is_member(Family::Connected, set)));
    for (v, holding) in graph.vertices().zip(&counts.holding) {
        let chance = holding.to_f64().unwrap() / counts.sets.to_f64().unwrap();
        let seen = drawn.iter().filter(|set| set.contains(&v)).count() as f64;
        assert!(
            (seen - 4000.0 * chance).abs() < 4.5 * (4000.0 * chance * (1.0 - chance)).sqrt(),
            "vertex {v}"
        );
    }
}

#[test]
fn a_seed_gives_one_sample_on_any_number_of_threads() {
    let bounded = Query { max_size: Some(8), ..Query::default() };
    for plan in [plan(&example("gr-40-200"), &bounded), plan(&grid(6, 5), &Query::default())] {
        for method in [Method::Auto, Method::Rows] {
            let drawn = sets(&plan, Draws { count: 50, seed: 7 }, method, 1);
            assert_eq!(sets(&plan, Draws { count: 20, seed: 7 }, method, 3), drawn[..20]);
            assert_ne!(sets(&plan, Draws { count: 20, seed: 8 }, method, 1), drawn[..20]);
        }
    }
}

#[test]
fn an_empty_family_has_no_sample() {
    let plan = plan(&grid(1, 3), &Query { include: vec![0, 2], exclude: vec![1], ..Query::default() });
    for method in [Method::Rows, Method::Sweep] {
        let drawn =
            sample(&plan, Draws { count: 1, seed: 0 }, &by(method), &Local::new(1), &mut |_| Continue(()));
        assert!(matches!(drawn, Err(Error::NoMember)));
    }
}

#[test]
fn a_shuffled_stack_gives_the_same_rows_in_the_order_of_its_seed() {
    let plan = plan(&grid(5, 5), &Query::default());
    let [mut first, again, other] =
        [1, 1, 2].map(|seed| rows_of(|sink| shuffled(&plan, seed, Keep::Rows, sink)));
    assert!(first == again && first[..50] != other[..50]);
    first.sort();
    assert_eq!(first, sorted_rows(&plan, 1));
}

/// The mean must lie within four standard errors of the truth, and those must be small enough to tell.
#[test]
fn probes_are_right_on_average() {
    const PROBES: u32 = 6000;
    let bounded = Query { min_size: 3, max_size: Some(4), ..Query::new(Family::Connected) };
    for plan in [plan(&grid(4, 4), &Query::default()), plan(&grid(3, 180), &bounded)] {
        let sets = counting::count(&plan, &Options::default(), &Local::new(1)).unwrap();
        let mut probe = Probe::new(plan.clone(), 1);
        let guess = |_| {
            probe.restart(6);
            while probe.step() {}
            (probe.sets(), probe.rows())
        };
        let guesses: (Vec<_>, Vec<_>) = (0..PROBES).map(guess).unzip();
        for (guesses, truth) in [(guesses.0, sets), (guesses.1, BigUint::from(sorted_rows(&plan, 1).len()))] {
            let errors =
                || guesses.iter().map(|guess| guess.to_f64().unwrap() / truth.to_f64().unwrap() - 1.0);
            let bias = errors().sum::<f64>() / f64::from(PROBES);
            let error = errors().map(|e| e * e).sum::<f64>().sqrt() / f64::from(PROBES);
            assert!(bias.abs() <= 4.0 * error && error < 0.02, "{bias} with a standard error of {error}");
        }
    }
}

#[test]
fn a_probe_that_merges_no_rows_is_exact() {
    let plan = plan(&grid(4, 4), &Query::default());
    let mut probe = Probe::new(plan.clone(), 1);
    probe.restart(60);
    while probe.step() {}
    assert_eq!((probe.sets(), probe.rows()), (2686u32.into(), sorted_rows(&plan, 1).len().into()));
    assert_eq!(probe.by_size(), counting::by_size(&plan, &Options::default(), &Local::new(1)).unwrap());
}
