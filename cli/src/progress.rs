//! Reports on a search while it runs.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use wildsets_common::rows::Tally;
use wildsets_common::search::{Batch, Keep};
use wildsets_common::{BigUint, Window};

/// The time before the first report, and between later ones.
const QUIET: Duration = Duration::from_millis(500);
const INTERVAL: Duration = Duration::from_millis(125);

/// How far a search has come.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The rough share of the search that is done, from 0 to 1.
    pub share: f64,
    /// The rows found. A count has none, since it may pack its sets in any way.
    pub rows: Option<u64>,
    /// The sets found.
    pub sets: BigUint,
    /// The time since the search began.
    pub elapsed: Duration,
    /// Whether the search has ended, complete or not, so that no report on it follows.
    pub is_last: bool,
}

type Callback = Arc<dyn Fn(&Progress) + Send + Sync>;

/// Adds up the batches of the current search, and calls back when a report is due.
#[derive(Default)]
pub(crate) struct Reporter {
    callback: Option<Callback>,
    search: Mutex<Option<Search>>,
}

struct Search {
    window: Window,
    has_rows: bool,
    tally: Tally,
    share: f64,
    /// The share of a sweep that runs beside it, or for it.
    swept: f64,
    started: Instant,
    due: Instant,
}

/// A clone follows searches of its own.
impl Clone for Reporter {
    fn clone(&self) -> Self {
        Self::new(self.callback.clone())
    }
}

impl Reporter {
    pub fn new(callback: Option<Callback>) -> Self {
        Self { callback, search: Mutex::default() }
    }

    pub fn start(&self, window: Window, keep: Keep) {
        if let Some(mut search) = self.search() {
            let (started, has_rows) = (Instant::now(), matches!(keep, Keep::Rows | Keep::Tally));
            let (tally, due) = (Tally::default(), started + QUIET);
            *search = Some(Search { window, has_rows, tally, share: 0.0, swept: 0.0, started, due });
        }
    }

    pub fn add(&self, batch: &Batch) {
        if let Some(Some(search)) = self.search().as_deref_mut() {
            search.tally.merge(&batch.tally);
            search.share += batch.share;
        }
    }

    pub fn on_sweep(&self, share: f64) {
        if let Some(Some(search)) = self.search().as_deref_mut() {
            search.swept = share;
        }
    }

    pub fn tick(&self) {
        if let Some(Some(search)) = self.search().as_deref_mut()
            && Instant::now() >= search.due
        {
            let start = Instant::now();
            self.report(search, false);
            // Adding up huge counts can be slow, and must not slow the search.
            search.due = start + INTERVAL.max(20 * start.elapsed());
        }
    }

    pub fn end(&self) {
        let search = self.search().and_then(|mut search| search.take());
        if let Some(search) = search.filter(|search| search.started.elapsed() >= QUIET) {
            self.report(&search, true);
        }
    }

    fn report(&self, search: &Search, is_last: bool) {
        let (rows, sets) = (search.has_rows.then(|| search.tally.rows()), search.tally.sets(search.window));
        let (share, elapsed) = (search.share.max(search.swept).clamp(0.0, 1.0), search.started.elapsed());
        self.callback
            .iter()
            .for_each(|callback| callback(&Progress { share, rows, sets: sets.clone(), elapsed, is_last }));
    }

    /// Without a callback there is nothing to keep track of.
    fn search(&self) -> Option<MutexGuard<'_, Option<Search>>> {
        self.callback.as_ref().map(|_| self.search.lock().unwrap_or_else(PoisonError::into_inner))
    }
}
