use rand::Rng;

use super::trials::{Share, sum};
use super::*;
use crate::Query;
use crate::counting::tests::FAMILIES;
use crate::counting::{self, Local, Options};
use crate::sampling::tests::network;
use crate::search::tests::plan;
use crate::testing::{example, seeded};

#[test]
fn an_interval_is_students_at_any_magnitude() {
    let guesses = [90u32, 100, 110, 100].map(|guess| BigUint::from(guess * 100) << 3000);
    let Guess { value, interval } = Guess::mean(&guesses, 0.05);
    let (low, high) = interval.unwrap();
    assert_eq!([low, value, high].map(|n| (n >> 3000u32).to_u32().unwrap() / 100), [87, 100, 115]);
}

#[test]
fn there_is_no_interval_from_few_probes_or_wild_ones_or_below_what_was_found() {
    let guesses = [90u32, 100, 110, 100].map(BigUint::from);
    assert_eq!(Guess::mean(&guesses[..2], 1.0).interval, None);
    assert_eq!(Guess::mean(&guesses, 0.03).interval, None);
    let given = |found: u32| Guess::mean(&guesses, 1.0).given(&found.into()).interval.is_some();
    assert!(given(110) && !given(120));
}

#[test]
fn a_short_search_is_not_estimated_but_finished() {
    let plan = plan(&example("paper"), &Query::default());
    let effort = Effort { by_size: true, ..Effort::new(Duration::from_secs(600)) };
    let estimate = estimate(&plan, effort, &Local::new(1)).unwrap();
    assert!(estimate.exact);
    assert_eq!(estimate.sets.value, 47u8.into());
    assert_eq!(estimate.by_size, [1u8, 6, 10, 13, 11, 5, 1].map(|sets| Guess::exactly(sets.into())));
}

/// An interval that held the truth every time would be wider than it need be.
#[test]
fn intervals_from_trials_hold_the_truth_about_99_times_in_100() {
    let mut rng = seeded(1);
    let mut share = |trees, members| {
        let accepted = (0..300).filter(|_| rng.random_range(0..trees) < members).count() as u64;
        Share { trees, tried: 300, accepted }
    };
    let mut holds =
        || sum(&[share(1, 1), share(40_000, 30_000), share(90_000, 9000)]).holds(&39_001u32.into());
    assert!((980..999).contains(&(0..1000).filter(|_| holds()).count()));
}

#[test]
fn a_size_without_trials_or_without_a_hit_keeps_an_upper_end() {
    let interval = |tried, accepted| sum(&[Share { trees: 1000, tried, accepted }]).interval.unwrap();
    let expected = [(0u32, 1000u32), (0, 6), (994, 1000)].map(|(low, high)| (low.into(), high.into()));
    assert_eq!([interval(0, 0), interval(1000, 0), interval(1000, 1000)], expected);
    assert!(sum(&[Share { trees: 1000, tried: 0, accepted: 0 }; 3]).holds(&3000u32.into()));
}

/// With all the time in the world, trials end once they are sharp, and so do not depend on the clock.
#[test]
fn trials_find_each_size_on_a_network_with_hubs() {
    let graph = network(&mut seeded(2), 200, 2);
    for family in FAMILIES {
        let plan = plan(&graph, &Query { min_size: 2, max_size: Some(5), ..Query::new(family) });
        let counts = counting::by_size(&plan, &Options::default(), &Local::new(1)).unwrap();
        let effort = Effort { by_size: true, ..Effort::new(Duration::from_secs(3600)) };
        let Sets { total, by_size } = trials::estimate(&plan, effort, &|| true).unwrap();
        assert_eq!(by_size.len(), counts.len());
        for (guess, truth) in by_size.iter().zip(&counts).chain([(&total, &counts.iter().sum())]) {
            assert!(
                guess.holds(truth) && guess.width().unwrap() <= 1.02,
                "{guess:?} for {truth} {family} sets"
            );
        }
    }
}

fn guess(value: u32, ends: Option<(u32, u32)>) -> Guess<BigUint> {
    Guess { value: value.into(), interval: ends.map(|(low, high)| (low.into(), high.into())) }
}

#[test]
fn rows_are_in_doubt_by_as_much_as_the_probes_missed_the_sets() {
    let (rows, probed) = (guess(50, Some((40, 60))), guess(1000, Some((800, 1200))));
    for (tried, expected) in [((1100, 1300), (40, 60)), ((3600, 3700), (40, 180)), ((390, 400), (20, 60))] {
        assert_eq!(rows.clone().stretched(&probed, &guess(tried.0, Some(tried))), guess(50, Some(expected)));
    }
}

#[test]
fn probes_are_preferred_only_where_trials_are_wider_and_allow_them() {
    for (ends, probed, is_preferred) in [
        ((95, 105), guess(101, Some((100, 102))), false),
        ((50, 200), guess(110, Some((90, 130))), true),
        ((50, 200), guess(30, Some((29, 31))), false),
        ((50, 200), guess(110, Some((20, 600))), false),
        ((50, 200), guess(110, None), false),
        ((0, 9000), guess(110, None), true),
    ] {
        assert_eq!(
            better(guess(100, Some(ends)), probed.clone()) == probed,
            is_preferred,
            "{ends:?} {probed:?}"
        );
    }
}
