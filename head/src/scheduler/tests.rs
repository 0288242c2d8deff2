//! The scheduler's policies, one at a time.

use super::*;

const LEASE: Duration = Duration::from_secs(30);
const LATER: Duration = Duration::from_secs(600);
const JOB: JobKey = JobKey(1);
const FIRST: SatelliteId = SatelliteId(1);
const SECOND: SatelliteId = SatelliteId(2);

#[derive(Debug)]
struct Assignment {
    satellite: SatelliteId,
    job: JobKey,
    attempt: Attempt,
    rows: Vec<u32>,
    time: Duration,
}

/// A job with a slice for each of `rows`, and one satellite of one thread.
fn scheduler(fac: usize, rows: std::ops::Range<u32>) -> Scheduler<u32> {
    let mut scheduler = Scheduler::new(fac, LEASE);
    scheduler.add_job(JOB, rows.map(|row| vec![row]), Duration::ZERO);
    scheduler.on_join(FIRST, 1, Duration::ZERO);
    scheduler
}

fn handed(scheduler: &mut Scheduler<u32>, now: Duration) -> Vec<Assignment> {
    let search = |action| match action {
        Action::Tell(satellite, Order::Search { job, attempt, rows, time, .. }) => {
            Some(Assignment { satellite, job, attempt, rows, time })
        }
        _ => None,
    };
    scheduler.dispatch(now).into_iter().filter_map(search).collect()
}

#[test]
fn slices_are_short_while_a_job_is_young() {
    assert_eq!(handed(&mut scheduler(4, 0..4), Duration::ZERO)[0].time, SHORTEST);
    assert_eq!(handed(&mut scheduler(4, 0..4), LATER)[0].time, LONGEST);
}

#[test]
fn leftovers_refill_the_queue_up_to_fac() {
    let mut scheduler = scheduler(3, 0..1);
    let slice = handed(&mut scheduler, LATER).remove(0);
    assert_eq!(scheduler.on_outcome(FIRST, slice.attempt, (1..9).collect(), slice.time), Some(JOB));
    assert_eq!(Vec::from_iter(scheduler.pending(JOB)), [&[1][..], &[2], &[3], &[4, 5, 6, 7, 8]]);
}

#[test]
fn a_hungry_satellite_has_a_long_slice_recalled() {
    let mut scheduler = scheduler(1, 0..1);
    let slice = handed(&mut scheduler, LATER).remove(0);
    scheduler.on_join(SECOND, 1, LATER);
    assert_eq!(scheduler.dispatch(LATER), [Action::Tell(FIRST, Order::Recall(slice.attempt))]);
    assert_eq!(scheduler.dispatch(LATER), []);
    scheduler.on_outcome(FIRST, slice.attempt, vec![1, 2], SHORTEST);
    assert!(handed(&mut scheduler, LATER).iter().map(|slice| slice.satellite).eq([FIRST, SECOND]));
}

#[test]
fn a_late_job_gets_half_the_time_from_then_on() {
    let mut scheduler = scheduler(4, 0..4);
    let mut turns = Vec::new();
    for round in 0..100 {
        if round == 50 {
            scheduler.add_job(JobKey(2), (4..8).map(|row| vec![row]), Duration::ZERO);
            turns.clear();
        }
        for slice in handed(&mut scheduler, LATER) {
            turns.push(slice.job);
            scheduler.on_outcome(FIRST, slice.attempt, slice.rows, slice.time);
        }
    }
    assert!(turns.chunks(4).all(|four| four.iter().filter(|&&job| job == JOB).count() == 2), "{turns:?}");
}

#[test]
fn a_silent_satellite_loses_its_slices_and_its_say() {
    let mut scheduler = scheduler(1, 0..1);
    let slice = handed(&mut scheduler, Duration::ZERO).remove(0);
    scheduler.on_tick(LEASE);
    assert_eq!(scheduler.dispatch(LEASE), []);
    scheduler.on_tick(2 * LEASE);
    assert_eq!(scheduler.dispatch(2 * LEASE), [Action::Expel(FIRST, 1)]);
    assert_eq!(scheduler.on_outcome(FIRST, slice.attempt, Vec::new(), slice.time), None);
    scheduler.on_join(SECOND, 1, 2 * LEASE);
    assert_eq!(handed(&mut scheduler, 2 * LEASE)[0].rows, slice.rows);
}

#[test]
fn a_slice_that_kills_satellites_fails_only_its_own_job() {
    let mut scheduler = scheduler(4, 0..1);
    scheduler.add_job(JobKey(2), (1..5).map(|row| vec![row]), Duration::ZERO);
    let (mut id, mut failed) = (FIRST, Vec::new());
    let mut slices = VecDeque::new();
    for _ in 0..100 {
        for action in scheduler.dispatch(LATER) {
            match action {
                Action::Tell(_, Order::Search { attempt, rows, .. }) => slices.push_back((attempt, rows)),
                Action::Fail(key, _) => failed.push((key, id.0)),
                _ => {}
            }
        }
        let (attempt, rows) = slices.pop_front().unwrap();
        if rows == [0] {
            scheduler.on_loss(id);
            (id, slices) = (SatelliteId(id.0 + 1), VecDeque::new());
            scheduler.on_join(id, 1, LATER);
        } else {
            scheduler.on_outcome(id, attempt, rows, SHORTEST);
        }
    }
    assert_eq!(failed, [(JOB, u64::from(STRIKES) + 1)]);
}

#[test]
fn satellites_that_take_their_leave_never_fail_a_job() {
    let mut scheduler = scheduler(1, 0..1);
    for id in (1..=2 * u64::from(STRIKES)).map(SatelliteId) {
        assert_eq!(handed(&mut scheduler, LATER).len(), 1);
        scheduler.on_leaving(id);
        scheduler.on_loss(id);
        scheduler.on_join(SatelliteId(id.0 + 1), 1, LATER);
    }
}

#[test]
fn a_task_travels_alone_waits_in_no_reserve_and_is_never_recalled() {
    let mut scheduler = scheduler(1, 0..1);
    scheduler.expect_tasks(JOB, |_| true);
    let slice = handed(&mut scheduler, LATER).remove(0);
    scheduler.on_outcome(FIRST, slice.attempt, vec![1, 2], SHORTEST);
    assert!(handed(&mut scheduler, LATER).iter().map(|slice| &slice.rows).eq([&[1]]));

    scheduler.on_join(SECOND, 4, LATER);
    let actions = scheduler.dispatch(LATER);
    assert!(matches!(&actions[..], [Action::Tell(SECOND, Order::Search { rows, .. })] if rows == &[2]));

    scheduler.add_job(JobKey(2), (3..11).map(|row| vec![row]), LATER);
    assert!(handed(&mut scheduler, LATER).iter().any(|slice| slice.satellite == FIRST));
}
