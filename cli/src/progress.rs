//! The progress bar, on standard error.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use num_traits::ToPrimitive;
use wildsets_common::rows::Tally;
use wildsets_common::search::{Batch, Keep};
use wildsets_common::{BigUint, Window};

/// Work shorter than this shows no bar.
const QUIET: Duration = Duration::from_millis(500);
const FRAME: Duration = Duration::from_millis(125);
const CELLS: usize = 20;
const ERASE: &str = "\r\x1b[K";

/// One search's bar. Dropping it wipes the line.
pub(crate) struct Progress {
    window: Window,
    /// Whether the tally is of the answer's own rows, and not of those that a count packs its sets into.
    has_rows: bool,
    tally: Tally,
    share: f64,
    started: Instant,
    due: Instant,
    drawn: bool,
}

impl Progress {
    pub(crate) fn new(window: Window, keep: Keep) -> Self {
        let (started, has_rows) = (Instant::now(), matches!(keep, Keep::Rows | Keep::Tally));
        Self {
            window,
            has_rows,
            tally: Tally::default(),
            share: 0.0,
            started,
            due: started + QUIET,
            drawn: false,
        }
    }

    pub(crate) fn add(&mut self, batch: &Batch) {
        self.tally.merge(&batch.tally);
        self.share += batch.share;
    }

    /// Draws the bar if a frame is due.
    pub(crate) fn tick(&mut self) {
        let now = Instant::now();
        if now < self.due {
            return;
        }
        let rows = self.has_rows.then(|| self.tally.rows());
        let mut line = line(self.share, rows, &self.tally.sets(self.window), now - self.started);
        // A line that wraps cannot be wiped.
        let width = terminal_size::terminal_size_of(io::stderr()).map_or(80, |(width, _)| width.0);
        line.truncate(usize::from(width).saturating_sub(1));
        let _ = io::stderr().write_all(format!("{ERASE}{line}").as_bytes());
        self.drawn = true;
        // Adding up huge counts can be slow, and must not slow the search.
        self.due = now + FRAME.max(20 * now.elapsed());
    }

    /// Clears the line until the next frame.
    pub(crate) fn wipe(&mut self) {
        if std::mem::take(&mut self.drawn) {
            let _ = io::stderr().write_all(ERASE.as_bytes());
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.wipe();
    }
}

/// In ASCII, so that a byte is a column.
fn line(share: f64, rows: Option<u64>, sets: &BigUint, elapsed: Duration) -> String {
    let share = share.clamp(0.0, 0.99);
    let bar = "#".repeat((share * CELLS as f64) as usize);
    let (percent, seconds) = ((share * 100.0) as u32, elapsed.as_secs());
    let clock = format!("{}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60);
    let mut found = format!("{} sets", rough(sets));
    if let Some(rows) = rows {
        let rate = (rows as f64 / elapsed.as_secs_f64()) as u64;
        found = format!("{} rows  {found}  {} rows/s", rough(&rows.into()), rough(&rate.into()));
    }
    format!("[{bar:-<CELLS$}] ~{percent}%  {found}  {clock}")
}

/// A number of any size in a few characters.
fn rough(number: &BigUint) -> String {
    let dropped = number.bits().saturating_sub(64);
    let top = (number >> dropped).to_f64().unwrap_or_default();
    if top < 1e4 {
        return number.to_string();
    }
    let log = top.log10() + dropped as f64 * std::f64::consts::LOG10_2;
    match ["k", "M", "G", "T"].get(log as usize / 3 - 1) {
        Some(prefix) => format!("{:.1}{prefix}", 10f64.powf(log % 3.0)),
        None => format!("{:.1}e{}", 10f64.powf(log.fract()), log as u64),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bar_fits_eighty_columns_at_any_magnitude() {
        let line = line(0.5, Some(123_456_789), &(BigUint::from(1u8) << 5000), Duration::from_secs(3723));
        assert_eq!(line, "[##########----------] ~50%  123.5M rows  1.4e1505 sets  33.2k rows/s  1:02:03");
        assert_eq!(rough(&BigUint::ZERO), "0");
    }

    #[test]
    fn a_count_shows_no_rows() {
        assert_eq!(
            line(0.5, None, &47u8.into(), Duration::from_secs(1)),
            "[##########----------] ~50%  47 sets  0:00:01"
        );
    }
}
