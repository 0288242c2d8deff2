//! Matrix Market: a matrix, as its non-zero entries or in full. One that is not square has two modes.

use super::builder::{Builder, Draft};
use super::error::{Fault, Result, refuse, shown};
use super::numbers::{self, lines, whole};
use super::two_mode;
use crate::Vertex;

/// The words of the first line. Some collections write one `%` before it, not two.
fn banner(text: &str) -> Option<String> {
    let first = text.trim_start().strip_prefix('%')?.lines().next()?.trim_start_matches(['%', ' ']);
    first.get(..12)?.eq_ignore_ascii_case("MatrixMarket").then(|| first.to_ascii_lowercase())
}

pub(super) fn sniff(text: &str) -> bool {
    banner(text).is_some()
}

/// The entry in the remaining words. A pattern has none, and a complex number two.
fn entry<'a>(words: impl Iterator<Item = &'a str>) -> Result<Option<f64>> {
    let mut size = None;
    for word in words {
        let part = word.parse().or_else(|_| word.replace(['D', 'd'], "e").parse::<f64>());
        let Ok(part) = part else { refuse!("expected a number, but found {}", shown(word)) };
        size = Some(size.map_or(part, |real: f64| real.abs() + part.abs()));
    }
    Ok(size)
}

pub(super) fn read(text: &str, is_two_mode: bool) -> Result<Draft> {
    let banner = banner(text).unwrap_or_default();
    let says = |word| banner.split_ascii_whitespace().any(|other| other == word);
    let (is_full, is_skew) = (says("array"), says("skew-symmetric"));
    let is_triangle = says("symmetric") || says("hermitian") || is_skew;
    let needs_values = says("real") || says("integer") || says("complex");

    let mut lines = lines(text).filter(|(line, _)| !line.is_empty() && !line.starts_with('%'));
    let Some((first, mut last)) = lines.next() else {
        refuse!("the line with the size of the matrix is missing")
    };
    let size = || {
        let mut words = first.split_ascii_whitespace();
        let (rows, columns) = (numbers::order(words.next())?, numbers::order(words.next())?);
        if is_triangle && (rows != columns || is_two_mode) {
            refuse!(
                "a symmetric matrix is square and has one mode, but this has {rows} rows and {columns} columns"
            );
        }
        let n = rows as u64;
        let entries = match (is_full, is_triangle) {
            (false, _) => whole(words.next(), "the number of entries")?,
            (true, false) => n * columns as u64,
            (true, true) => n * (n + 1) / 2 - if is_skew { n } else { 0 },
        };
        Ok((rows, columns, entries))
    };
    let (size, columns, entries) = size().map_err(|fault: Fault| fault.on(last))?;
    let is_two_mode = is_two_mode || size != columns;

    // A full matrix comes by columns, and a triangle is the lower one.
    let (end, skew) = (size as Vertex, Vertex::from(is_skew));
    let mut places = (0..columns as Vertex)
        .flat_map(|v| (if is_triangle { v + skew } else { 0 }..end).map(move |u| (u, v)));
    let (mut builder, mut listed) = (if is_triangle { Builder::mirrored() } else { Builder::matrix() }, 0);
    for (line, number) in lines {
        let mut words = line.split_ascii_whitespace();
        let mut add = || {
            if listed == entries {
                refuse!("the file states {entries} entries, but goes on");
            }
            let mut vertex = |count| numbers::vertex(words.next(), 1, count);
            let (u, v) =
                if is_full { places.next().unwrap_or_default() } else { (vertex(size)?, vertex(columns)?) };
            match entry(&mut words)? {
                None if needs_values && listed + 1 == entries && !text.ends_with('\n') => {
                    refuse!("the file is cut short")
                }
                Some(0.0) if is_full => {}
                Some(0.0) => builder.drop("entries that are zero"),
                value => {
                    builder.weighted |= value.is_some_and(|value| value != 1.0);
                    builder.edge(u, if is_two_mode { end + v } else { v })?;
                }
            }
            Ok(())
        };
        add().map_err(|fault: Fault| fault.on(number))?;
        (listed, last) = (listed + 1, number);
    }
    if listed < entries {
        let cause = format!("the file states {entries} entries, but lists {listed}: it is cut short");
        return Err(Fault::new(cause).on(last));
    }
    if is_two_mode {
        two_mode::draft([size, columns], [&[], &[]], builder)
    } else {
        Ok(builder.numbered(1, size))
    }
}
