use std::cell::Cell;
use std::collections::BTreeMap;
use std::ops::ControlFlow::{Break, Continue};

use num_traits::ToPrimitive;
use rand::Rng;

use super::*;
use crate::counting::tests::{FAMILIES, by};
use crate::counting::{self, Local, Method, Options};
use crate::query::Weights;
use crate::rows::binomials;
use crate::sampling::tests::{assert_uniform, network, sets};
use crate::sampling::{self, Draws};
use crate::search::tests::plan;
use crate::testing::{Judge, cycle, grid, random_graph, random_query, seeded, star};
use crate::{Family, Graph, Query};

fn trials(plan: &Plan) -> Trials<'_> {
    let executor = Local::new(1);
    Trials::new(plan, Cover::new(plan).unwrap(), 0, 1, &mut Meter::new(&executor, &Options::default()))
        .unwrap()
}

fn sized(family: Family, min_size: usize, max_size: usize) -> Query {
    Query { min_size, max_size: Some(max_size), ..Query::new(family) }
}

/// Tries every tree. Each member must be accepted once for each of its roots, and nothing else.
fn assert_exact(graph: &Graph, query: &Query) {
    let plan = plan(graph, query);
    let (trials, mut checker, mut set) = (trials(&plan), Checker::new(&plan), Vec::new());
    let roots = |size: usize| if query.include.is_empty() { size.max(1) } else { 1 };
    let mut accepted = BTreeMap::new();
    for (size, trees) in trials.candidates() {
        assert!(size == 0 || trees * roots(size) as u128 == trials.trees.of_size(size));
        for rank in 0..trees * roots(size) as u128 {
            if trials.is_accepted(size, rank, &mut set, &mut checker) {
                set.sort_unstable();
                *accepted.entry(set.clone()).or_insert(0) += 1;
            }
        }
    }
    let expected = Judge::new(graph).members(query).into_iter().map(|set| (set.clone(), roots(set.len())));
    assert!(accepted.into_iter().eq(expected), "{query:?} on {:?}", Vec::from_iter(graph.edges()));
}

#[test]
fn every_member_has_one_tree_at_each_root() {
    let mut rng = seeded(1);
    for (&family, round) in Family::ALL.iter().cycle().zip(0..240) {
        let count = rng.random_range(8..14);
        let graph = match round / 4 % 3 {
            0 => network(&mut rng, count as u32, 2),
            1 => random_graph(&mut rng, count, count + 3),
            _ => random_graph(&mut rng, count - 8, count - 6),
        };
        let mut query = random_query(&mut rng, &graph, family);
        query.max_size = Some(query.max_size.unwrap_or(6).min(6));
        query.min_size = query.min_size.min(6);
        assert_exact(&graph, &query);
    }
}

#[test]
fn long_bypasses_and_large_sets_are_judged_rightly() {
    for &family in Family::ALL {
        assert_exact(&grid(3, 4), &sized(family, 5, 8));
        assert_exact(&cycle(12), &Query::new(family));
        assert_exact(&cycle(13), &Query { exclude: vec![4], ..Query::new(family) });
    }
    // On a cycle of 126, a path of 64 vertices has a bypass that is just as long.
    for (count, expected) in [(125, [true, false, false]), (126, [true, true, false]), (127, [true; 3])] {
        let plans = FAMILIES.map(|family| plan(&cycle(count), &sized(family, MAX_SIZE, MAX_SIZE)));
        for set in sets(&plans[0], Draws { count: 3, seed: 1 }, Method::Rejection, 1) {
            assert_eq!(set.iter().filter(|&v| set.contains(&((v + 1) % count))).count(), MAX_SIZE - 1);
            assert_eq!(plans.each_ref().map(|plan| Checker::new(plan).is_member(&set)), expected);
        }
    }
}

#[test]
fn the_checker_agrees_with_the_definition_beside_hubs() {
    let mut rng = seeded(3);
    let graph = network(&mut rng, 400, 2);
    let judge = Judge::new(&graph);
    let connected = sets(
        &plan(&graph, &sized(Family::Connected, 7, 7)),
        Draws { count: 1500, seed: 1 },
        Method::Rejection,
        1,
    );
    for family in [Family::Metric, Family::Convex, Family::Accessible] {
        let plan = plan(&graph, &sized(family, 7, 7));
        let (mut checker, mut members) = (Checker::new(&plan), 0);
        for set in &connected {
            assert_eq!(checker.is_member(set), judge.is_member(family, set), "{family} {set:?}");
            members += usize::from(checker.is_member(set));
        }
        assert!((20..1480).contains(&members), "{members} {family} sets are too one-sided to judge by");
    }
}

#[test]
fn members_are_uniform_under_any_query() {
    let graph = network(&mut seeded(5), 24, 2);
    let hub = graph.vertices().max_by_key(|&v| graph.degree(v)).unwrap();
    let weights = Some(Weights { of: (0..24).map(|v| 3 + v % 5).collect(), max: 14 });
    for family in FAMILIES {
        let queries = [
            sized(family, 0, 4),
            sized(family, 4, 4),
            Query { exclude: vec![hub], ..sized(family, 2, 4) },
            Query { include: vec![hub], ..sized(family, 0, 4) },
            Query { include: vec![hub, graph.neighbours(hub)[5]], ..sized(family, 0, 5) },
            Query { weights: weights.clone(), ..Query::new(family) },
        ];
        for (query, seed) in queries.iter().zip(0..) {
            let members = Judge::new(&graph).members(query);
            let draws = Draws { count: 8 * members.len() as u64, seed };
            assert_uniform(&sets(&plan(&graph, query), draws, Method::Rejection, 2), &members);
        }
    }
}

/// Each graph grows until its count outlasts the first wait. The row search counts the one, and the sweep the other.
#[test]
fn vertices_are_drawn_as_often_as_counted_before_and_after_the_count_is_whole() {
    let draw = |plan: &_, count, method, threads| sets(plan, Draws { count, seed: 1 }, method, threads);
    let wide = |count| plan(&network(&mut seeded(7), count, 3), &sized(Family::Metric, 3, 5));
    let narrow = |count| plan(&grid(3, count), &sized(Family::Connected, 3, 14));
    for (planned, draws) in [(wide as fn(u32) -> _, 100_000), (narrow, 10_000)] {
        let mut plans = std::iter::successors(Some(20), |count| Some(count * 5 / 4)).map(planned);
        let plan =
            plans.find(|plan| draw(plan, 5, Method::Auto, 1) == draw(plan, 5, Method::Rejection, 1)).unwrap();
        let auto = draw(&plan, draws, Method::Auto, 2);
        let mut change = 0;
        let mut compare = |set: &[Vertex]| {
            let is_same = auto[change] == set;
            change += usize::from(is_same);
            if is_same { Continue(()) } else { Break(()) }
        };
        let draws = Draws { count: auto.len() as u64, seed: 1 };
        sampling::sample(&plan, draws, &by(Method::Rejection), &Local::new(2), &mut compare).unwrap();
        assert!(change < auto.len() - 1000, "the count was never whole");
        assert!(draw(&plan, change as u64 + 99, Method::Auto, 1) == auto[..change + 99]);

        let counts = counting::by_vertex(&plan, &Options::default(), &Local::new(1)).unwrap();
        for drawn in [&auto[..change], &auto[change..]] {
            let mut seen = vec![0.0; plan.graph().vertex_count()];
            drawn.iter().flatten().for_each(|&v| seen[v as usize] += 1.0);
            for (seen, holding) in seen.into_iter().zip(&counts.holding) {
                let expected = drawn.len() as f64 * holding.to_f64().unwrap() / counts.sets.to_f64().unwrap();
                assert!((seen - expected).abs() <= 4.5 * expected.sqrt() + 4.0, "{seen} for {expected}");
            }
        }
    }
}

#[test]
fn a_seed_gives_one_sample_on_any_number_of_threads() {
    let plan = plan(&network(&mut seeded(8), 2000, 3), &sized(Family::Connected, 9, 10));
    for method in [Method::Auto, Method::Rejection] {
        let drawn = sets(&plan, Draws { count: 8000, seed: 7 }, method, 1);
        assert!(sets(&plan, Draws { count: 6000, seed: 7 }, method, 3) == drawn[..6000]);
        assert_ne!(sets(&plan, Draws { count: 20, seed: 8 }, method, 1), drawn[..20]);
    }
}

#[test]
fn trees_beyond_one_word_are_counted_exactly_and_drawn_evenly() {
    let plan = plan(&star(2000), &sized(Family::Connected, 12, 12));
    let stars = binomials(2000).nth(11).unwrap().to_u128().unwrap();
    assert_eq!((trials(&plan).candidates(), stars > u64::MAX.into()), (vec![(12, stars)], true));
    let drawn = sets(&plan, Draws { count: 5000, seed: 1 }, Method::Rejection, 1);
    let leaves: Vec<_> = drawn.iter().flat_map(|set| set[1..].to_vec()).collect();
    assert_uniform(&leaves, &(1..=2000).collect());
}

#[test]
fn rejection_says_why_it_cannot_draw_and_auto_draws_all_the_same() {
    let draw = |graph: &Graph, query: &Query, options: Options| {
        let draws = Draws { count: 1, seed: 0 };
        sampling::sample(&plan(graph, query), draws, &options, &Local::new(1), &mut |_| Continue(()))
    };
    let (rejection, connected) = (by(Method::Rejection), |size| sized(Family::Connected, size, size));
    for (graph, size) in [(star(2000), 20), (cycle(200), MAX_SIZE + 1)] {
        assert!(matches!(draw(&graph, &connected(size), rejection), Err(Error::TooManyTrees)));
        draw(&graph, &connected(size), Options::default()).unwrap();
    }
    assert!(matches!(
        draw(&grid(9, 9), &connected(5), Options { memory: 1000, ..rejection }),
        Err(Error::TooManyTrees)
    ));
    let (clique, half) = (random_graph(&mut seeded(1), 30, 435), connected(15));
    assert!(matches!(draw(&clique, &half, rejection), Err(Error::Hopeless { accepted: 0, .. })));
    draw(&clique, &half, Options::default()).unwrap();
    assert!(matches!(
        draw(&star(3), &Query { exclude: vec![0], ..connected(2) }, rejection),
        Err(Error::NoMember)
    ));
    let counted = counting::count(&plan(&star(3), &connected(2)), &rejection, &Local::new(1));
    assert!(matches!(counted, Err(Error::OnlySamples)));
}

#[test]
fn an_endless_sample_stops_when_it_is_told() {
    let plan = plan(&network(&mut seeded(8), 2000, 3), &sized(Family::Connected, 9, 10));
    for method in [Method::Auto, Method::Rejection] {
        let drawn = Cell::new(0);
        let stop = || drawn.get() > 100;
        let mut each = |_: &[Vertex]| {
            drawn.set(drawn.get() + 1);
            Continue(())
        };
        let draws = Draws { count: u64::MAX, seed: 0 };
        let ended = sampling::sample(&plan, draws, &by(method), &Local::new(2).until(&stop), &mut each);
        assert!(matches!(ended, Err(Error::Stopped { .. })));
    }
}
