//! The satellites that have joined, ranked by how many more slices they can take.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use super::{Attempt, SatelliteId};

/// A thread has one slice under way and one in reserve, so it never waits for a round trip.
const SLOTS_PER_THREAD: usize = 2;

#[derive(Debug)]
pub(super) struct Satellite {
    threads: usize,
    pub attempts: BTreeSet<Attempt>,
    /// The attempt at a slice that has failed before. Until it ends, the satellite gets no other.
    suspect: Option<Attempt>,
    pub heard: Duration,
    pub leaving: bool,
}

impl Satellite {
    pub fn take(&mut self, attempt: Attempt, suspect: bool) {
        self.attempts.insert(attempt);
        self.suspect = suspect.then_some(attempt);
    }

    pub fn release(&mut self, attempt: Attempt) {
        self.attempts.remove(&attempt);
        self.suspect.take_if(|suspect| *suspect == attempt);
    }

    /// Its load in thousandths of its threads, if it can take a slice.
    fn rank(&self) -> Option<usize> {
        let open = !self.leaving && self.suspect.is_none();
        let load = self.attempts.len();
        (open && load < SLOTS_PER_THREAD * self.threads).then_some(1000 * load / self.threads)
    }

    fn idle(&self) -> usize {
        self.rank().map_or(0, |_| self.threads.saturating_sub(self.attempts.len()))
    }
}

#[derive(Debug, Default)]
pub(super) struct Pool {
    satellites: BTreeMap<SatelliteId, Satellite>,
    by_rank: BTreeSet<(usize, SatelliteId)>,
    threads: usize,
    idle: usize,
}

impl Pool {
    pub fn join(&mut self, id: SatelliteId, threads: usize, now: Duration) {
        self.insert(
            id,
            Satellite { threads, attempts: BTreeSet::new(), suspect: None, heard: now, leaving: false },
        );
    }

    fn insert(&mut self, id: SatelliteId, satellite: Satellite) {
        self.by_rank.extend(satellite.rank().map(|rank| (rank, id)));
        self.threads += satellite.threads;
        self.idle += satellite.idle();
        self.satellites.insert(id, satellite);
    }

    pub fn remove(&mut self, id: SatelliteId) -> Option<Satellite> {
        let satellite = self.satellites.remove(&id)?;
        if let Some(rank) = satellite.rank() {
            self.by_rank.remove(&(rank, id));
        }
        self.threads -= satellite.threads;
        self.idle -= satellite.idle();
        Some(satellite)
    }

    /// Changes a satellite, if it is still there.
    pub fn update(&mut self, id: SatelliteId, change: impl FnOnce(&mut Satellite)) {
        if let Some(mut satellite) = self.remove(id) {
            change(&mut satellite);
            self.insert(id, satellite);
        }
    }

    /// The satellite that should get the next slice.
    pub fn least_loaded(&self) -> Option<SatelliteId> {
        self.by_rank.first().map(|&(_, id)| id)
    }

    /// Whether a satellite has more threads than it holds of these attempts.
    pub fn has_thread_beside(&self, id: SatelliteId, attempts: &BTreeSet<Attempt>) -> bool {
        self.satellites.get(&id).is_some_and(|satellite| {
            satellite.attempts.iter().filter(|attempt| attempts.contains(attempt)).count() < satellite.threads
        })
    }

    pub fn silent_since(&self, moment: Duration) -> Vec<SatelliteId> {
        self.satellites.iter().filter(|(_, satellite)| satellite.heard < moment).map(|(&id, _)| id).collect()
    }

    pub fn load(&self, id: SatelliteId) -> usize {
        self.satellites.get(&id).map_or(0, |satellite| satellite.attempts.len())
    }

    pub fn threads(&self) -> usize {
        self.threads
    }

    pub fn slots(&self) -> usize {
        SLOTS_PER_THREAD * self.threads
    }

    /// The threads that have nothing to do, and could be given something.
    pub fn idle(&self) -> usize {
        self.idle
    }
}

#[cfg(test)]
impl Pool {
    pub fn holds(&self, id: SatelliteId, attempt: Attempt) -> bool {
        self.satellites.get(&id).is_some_and(|satellite| satellite.attempts.contains(&attempt))
    }

    /// The running totals must be those of the satellites, which hold so many attempts.
    pub fn check(&self, attempts: usize) {
        let sum = |of: fn(&Satellite) -> usize| self.satellites.values().map(of).sum::<usize>();
        assert_eq!(sum(|satellite| satellite.attempts.len()), attempts);
        assert_eq!((sum(|satellite| satellite.threads), sum(Satellite::idle)), (self.threads, self.idle));
        assert_eq!(sum(|satellite| satellite.rank().iter().len()), self.by_rank.len());
    }
}
