use rand::Rng;

use super::*;
use crate::Family;
use crate::search::tests::{OwnedRow, plan, sorted_rows};
use crate::testing::{Judge, example, random_graph, random_query, seeded};

fn borrowed((ones, twos): &OwnedRow) -> Row<'_> {
    Row { ones, twos }
}

fn random_row(rng: &mut impl Rng, count: Vertex) -> OwnedRow {
    let (one, two) = (rng.random_range(0.0..0.7), rng.random_range(0.0..0.8));
    let (ones, rest): OwnedRow = (0..count).partition(|_| rng.random_bool(one));
    (ones, rest.into_iter().filter(|_| rng.random_bool(two)).collect())
}

#[test]
fn any_row_is_judged_as_its_sets_are() {
    let (mut rng, mut passed) = (seeded(1), 0);
    for (&family, round) in Family::ALL.iter().cycle().zip(0..240) {
        let edges = rng.random_range(6..26);
        let graph = random_graph(&mut rng, 8, edges);
        let query = random_query(&mut rng, &graph, family);
        let (members, window) = (Judge::new(&graph).members(&query), query.window(&graph));
        let mut verifier = Verifier::new(&graph, &query).unwrap();
        verifier.checker.first_steps.take_if(|_| round % 3 == 0);
        for row in (0..100).map(|_| random_row(&mut rng, 8)) {
            let sets: Vec<_> = borrowed(&row).members(window).collect();
            match verifier.add(borrowed(&row)) {
                Ok(()) => {
                    assert!(
                        !sets.is_empty() && sets.iter().all(|set| members.contains(set)),
                        "{row:?} {query:?}"
                    );
                    passed += 1;
                }
                Err(Flaw::Empty) => assert!(sets.is_empty()),
                Err(Flaw::Outsider(set) | Flaw::Unwanted(set)) => {
                    assert!(sets.contains(&set) && !members.contains(&set))
                }
            }
        }
    }
    assert!(passed > 2000);
}

#[test]
fn a_metric_set_that_cannot_be_built_is_not_accessible() {
    let (cycle, query) = (crate::testing::cycle(5), Query::new(Family::Accessible));
    let whole = Row { ones: &[0, 1, 2, 3, 4], twos: &[] };
    assert_eq!(Verifier::new(&cycle, &query).unwrap().add(whole), Err(Flaw::Outsider(whole.ones.into())));
}

#[test]
fn overlaps_are_found_exactly() {
    let (mut rng, mut found) = (seeded(2), 0);
    for _ in 0..400 {
        let graph = random_graph(&mut rng, 10, 18);
        let query = random_query(&mut rng, &graph, Family::Metric);
        let (mut rows, window) = (sorted_rows(&plan(&graph, &query), 1), query.window(&graph));
        rows.extend((0..rng.random_range(0..3)).map(|_| random_row(&mut rng, 10)));
        let mut table = Table::new(10);
        rows.iter().for_each(|row| table.push(borrowed(row)));

        let mut sets: Vec<_> = rows.iter().flat_map(|row| borrowed(row).members(window)).collect();
        sets.sort();
        match table.overlap(window) {
            None => assert!(sets.windows(2).all(|pair| pair[0] != pair[1])),
            Some(Overlap { rows: [a, b], set }) => {
                assert!(a != b && [a, b].iter().all(|&row| borrowed(&rows[row]).contains(&set, window)));
                found += 1;
            }
        }
    }
    assert!((50..350).contains(&found));
}

#[test]
fn rows_of_billions_of_sets_pass() {
    for (name, family) in
        [("karate", Family::Connected), ("karate", Family::Metric), ("lesmis", Family::Convex)]
    {
        let (graph, query) = (example(name), Query::new(family));
        let mut verifier = Verifier::new(&graph, &query).unwrap();
        sorted_rows(&plan(&graph, &query), 1)
            .iter()
            .for_each(|row| assert_eq!(verifier.add(borrowed(row)), Ok(())));
        assert_eq!(verifier.overlap(), None);
    }
}
