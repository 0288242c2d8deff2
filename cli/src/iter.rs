//! Rows and sets as iterators. A search pushes its batches, so it runs on a thread of its own behind a short queue.

use std::ops::ControlFlow::{Break, Continue};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, sync_channel};
use std::thread::{self, JoinHandle};

use wildsets_common::rows::{self, Members, Tally};
use wildsets_common::search::{Batch, Keep};

use crate::{BigUint, Ending, Error, Plan, Runner, Vertex, Window};

/// As much as a main thread has.
const STACK_BYTES: usize = 8 << 20;

/// A 012-row: the sets that hold all its ones, any of its twos and nothing else, and whose size is in its window.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Row {
    /// The vertices in every set, in order.
    pub ones: Vec<Vertex>,
    /// The free vertices, in order.
    pub twos: Vec<Vertex>,
    /// The sizes that the query allows.
    pub window: Window,
}

impl Row {
    /// The number of its sets.
    pub fn count(&self) -> BigUint {
        self.borrowed().count(self.window)
    }

    /// Whether `set`, which has no repeats, is one of its sets.
    pub fn contains(&self, set: &[Vertex]) -> bool {
        self.borrowed().contains(set, self.window)
    }

    /// Its sets, smallest first.
    pub fn sets(&self) -> Members {
        self.borrowed().members(self.window)
    }

    fn borrowed(&self) -> rows::Row<'_> {
        rows::Row { ones: &self.ones, twos: &self.twos }
    }
}

impl Runner {
    /// Disjoint rows that make up the family. Their order is fixed only on one thread of this machine.
    pub fn rows(&self, plan: &Arc<Plan>) -> Rows {
        let (sender, batches) = sync_channel(2);
        let (runner, plan, window) = (self.clone(), plan.clone(), plan.window());
        // Empty batches are sent too, since a failed send is how the search learns that its reader has gone.
        let mut send = move |batch: &Batch| sender.send(batch.rows.clone()).map_or(Break(()), Continue);
        let thread = thread::Builder::new().name("wildsets".into()).stack_size(STACK_BYTES);
        let search = thread.spawn(move || runner.run(&plan, Keep::Rows, &mut send));
        Rows { window, batch: Vec::new().into_iter(), running: Some((batches, search)) }
    }

    /// The sets of the family, each once and in the order of [`Runner::rows`].
    pub fn sets(&self, plan: &Arc<Plan>) -> Sets {
        Sets { rows: self.rows(plan), members: None, runner: self.clone(), unpolled: 0 }
    }
}

type Search = std::io::Result<JoinHandle<Result<Ending, Error>>>;

/// The rows of a search that runs a little ahead, so that memory stays flat. Dropping it stops the search.
///
/// If the answer is partial, the last item is an error.
pub struct Rows {
    window: Window,
    batch: std::vec::IntoIter<Row>,
    running: Option<(Receiver<rows::Rows>, Search)>,
}

impl Iterator for Rows {
    type Item = Result<Row, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.batch.len() == 0 {
            let Ok(batch) = self.running.as_ref()?.0.recv() else {
                return outcome(self.running.take()?.1).err().map(Err);
            };
            let owned = |row: rows::Row<'_>| Row {
                ones: row.ones.into(),
                twos: row.twos.into(),
                window: self.window,
            };
            self.batch = Vec::from_iter(batch.iter().map(owned)).into_iter();
        }
        self.batch.next().map(Ok)
    }
}

fn outcome(search: Search) -> Result<(), Error> {
    match search?.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))? {
        Ending::Complete => Ok(()),
        ending => Err(Error::Stopped { ending, found: Tally::default() }),
    }
}

impl Drop for Rows {
    fn drop(&mut self) {
        self.stop();
    }
}

impl Rows {
    /// Waits for the search to stop, which includes deleting its job from a head.
    fn stop(&mut self) {
        self.batch = Vec::new().into_iter();
        if let Some((batches, Ok(search))) = self.running.take() {
            drop(batches);
            let _ = search.join();
        }
    }
}

/// The sets of [`Rows`], one at a time. If the answer is partial, the last item is an error.
pub struct Sets {
    rows: Rows,
    members: Option<Members>,
    /// One row can hold more sets than there is time to read, so the runner is polled after every 256.
    runner: Runner,
    unpolled: u8,
}

impl Iterator for Sets {
    type Item = Result<Vec<Vertex>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(set) = self.members.as_mut().and_then(Members::next) {
                self.unpolled = self.unpolled.wrapping_add(1);
                if self.unpolled == 0
                    && let Break(ending) = self.runner.poll()
                {
                    self.members = None;
                    self.rows.stop();
                    return Some(Err(Error::Stopped { ending, found: Tally::default() }));
                }
                return Some(Ok(set));
            }
            self.members = None;
            match self.rows.next()? {
                Ok(row) => self.members = Some(row.sets()),
                Err(error) => return Some(Err(error)),
            }
        }
    }
}
