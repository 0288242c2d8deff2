//! Counts as `wildsets count` and `wildsets merge` write them.

use std::io::{self, Write};

use wildsets_common::rows::Tally;
use wildsets_common::{BigUint, Window};

/// Writes the sets of some rows. A lower bound never takes the form of a count, so no script can mistake it.
pub fn write(
    (json, by_size): (bool, bool),
    tally: &Tally,
    window: Window,
    complete: bool,
    out: &mut impl Write,
) -> io::Result<()> {
    let bound = if complete { "" } else { "at least " };
    if json && complete {
        write_sizes(&tally.by_size(window), window, json, by_size, out)
    } else if json {
        writeln!(out, r#"{{"complete":false,"at_least":"{}"}}"#, tally.sets(window))
    } else if by_size {
        write_table(&tally.by_size(window), window, bound, out)
    } else {
        writeln!(out, "{bound}{}", tally.sets(window))
    }
}

/// Writes a whole count from its counts by size.
pub fn write_sizes(
    counts: &[BigUint],
    window: Window,
    json: bool,
    by_size: bool,
    out: &mut impl Write,
) -> io::Result<()> {
    let sets: BigUint = counts.iter().sum();
    if json {
        let by_size: Vec<_> = counts.iter().map(|count| format!("\"{count}\"")).collect();
        writeln!(out, r#"{{"sets":"{sets}","by_size":[{}]}}"#, by_size.join(","))
    } else if by_size {
        write_table(counts, window, "", out)
    } else {
        writeln!(out, "{sets}")
    }
}

fn write_table(counts: &[BigUint], window: Window, bound: &str, out: &mut impl Write) -> io::Result<()> {
    for (size, count) in counts.iter().enumerate().skip(window.min) {
        writeln!(out, "{size}\t{bound}{count}")?;
    }
    writeln!(out, "total\t{bound}{}", counts.iter().sum::<BigUint>())
}
