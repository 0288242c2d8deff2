//! The progress bar, on standard error.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use num_traits::ToPrimitive;
use wildsets::{BigUint, Progress};

const CELLS: usize = 20;
const ERASE: &str = "\r\x1b[K";

static IS_DRAWN: AtomicBool = AtomicBool::new(false);

/// Draws the bar, or wipes it at the end of a search.
pub(crate) fn draw(progress: &Progress) {
    if progress.is_last {
        return wipe();
    }
    let mut line = line(progress.share, progress.rows, &progress.sets, progress.elapsed);
    // A line that wraps cannot be wiped.
    let width = terminal_size::terminal_size_of(io::stderr()).map_or(80, |(width, _)| width.0);
    line.truncate(usize::from(width).saturating_sub(1));
    let _ = io::stderr().write_all(format!("{ERASE}{line}").as_bytes());
    IS_DRAWN.store(true, Relaxed);
}

/// Clears the line until the bar is next drawn.
pub(crate) fn wipe() {
    if IS_DRAWN.swap(false, Relaxed) {
        let _ = io::stderr().write_all(ERASE.as_bytes());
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
