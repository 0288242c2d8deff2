//! Tells what parts the cells of a plain table.

use std::cmp::Reverse;

use super::columns::{self, Certainty};
use super::records::{BLANKS, Record, Records, bracketed, open_brackets};
use crate::formats::error::{Result, refuse};
use crate::formats::numbers::is_integer;

/// With equal evidence the earlier wins, since the later is more often part of a name or a number.
const CANDIDATES: [u8; 4] = *b"\t;,|";

/// `is_table` says that the file's name or format promises a delimiter other than blanks.
pub(super) fn guess(text: &str, is_table: bool) -> Result<u8> {
    let split = |delimiter| Records::new(text, delimiter).sample();
    if let Some(delimiter) = between_tuples(text) {
        return Ok(delimiter);
    }
    let is_hit = |record: &Record<'_>| {
        record.width > 1 && !record.stray_quote && !cuts_quotes(record) && !cuts_brackets(record)
    };
    let evidence = CANDIDATES.into_iter().enumerate().map(|(rank, delimiter)| {
        let sample = split(delimiter);
        let widths: Vec<_> =
            sample.iter().filter(|record| is_hit(record)).map(|record| record.width).collect();
        let is_even = widths.iter().all(|&width| width == widths[0]);
        ((widths.len(), is_even || delimiter == b'\t', Reverse(rank)), delimiter, sample)
    });
    let Some(((hits @ 1.., is_even, _), delimiter, sample)) = evidence.max_by_key(|(score, ..)| *score)
    else {
        return Ok(BLANKS);
    };
    let has_blank = |cell: &str| cell.contains([' ', '\t']);
    let is_miss = |record: &&Record<'_>| !is_hit(record) && has_blank(record.cell(0));
    // Lines before the first hit may be a title.
    let late_misses = sample.iter().skip_while(|record| !is_hit(record)).filter(is_miss).count();
    if sample.iter().filter(is_miss).count() > hits && !is_table || delimiter == b'|' && !is_even {
        return Ok(BLANKS);
    }

    let words = split(BLANKS);
    if let [header, below @ ..] = &words[..]
        && !is_hit(&sample[0])
        && matches!(columns::ends(header), Some((Certainty::Plain, _)))
        && below.iter().all(|line| line.width == header.width)
    {
        return Ok(BLANKS);
    }
    if delimiter == b'\t' {
        let ends = || sample.iter().filter(|record| is_hit(record)).flat_map(|record| record.iter().take(2));
        let is_aligned = ends().any(str::is_empty) && words.iter().all(|line| line.width == words[0].width);
        let starts_with_edge =
            is_miss(&&sample[0]) && words.iter().take(2).all(|line| line.width == words[0].width);
        let is_mixed = !ends().any(has_blank) && (late_misses > 0 || is_aligned || starts_with_edge);
        let is_numeric =
            ends().any(has_blank) && words.iter().all(|line| line.iter().take(2).all(is_integer));
        return Ok(if is_mixed || is_numeric { BLANKS } else { delimiter });
    }

    // The delimiter may lie inside names, as in `0,1 0,2`, or only after them, as in `a b 1,5`.
    let marks = |cell: &str| cell.matches(char::from(delimiter)).count();
    let is_word = |cell: &str| !cell.is_empty() && cell.trim_matches(char::from(delimiter)) == cell;
    let fits_blanks = |line: &Record<'_>| {
        let [u, v] = [line.cell(0), line.cell(1)];
        is_word(u)
            && is_word(v)
            && !line.cell(2).starts_with(char::from(delimiter))
            && !line.stray_quote
            && (marks(u) == marks(v) || u.starts_with(['(', '{']))
    };
    if words.is_empty() || !words.iter().all(fits_blanks) {
        return Ok(delimiter);
    }
    let is_plain = |line: &Record<'_>| {
        let is_numbers = |cell: &str| cell.split(char::from(delimiter)).all(is_integer);
        let is_bracketed = |cell: &str| cell.starts_with(['(', '{']) && cell.ends_with([')', '}']);
        line.iter().take(2).all(|cell| is_numbers(cell) || is_bracketed(cell))
            || line.cell(2).starts_with('{')
    };
    if words.iter().all(is_plain) {
        return Ok(BLANKS);
    }
    if !is_table {
        let mark = char::from(delimiter);
        refuse!(
            "the cells may be separated by '{mark}' (--delimiter '{mark}') or by spaces (--delimiter space)"
        );
    }
    Ok(delimiter)
}

/// The colon of `(0, 0):(0, 1)`, which NetworkX's own example of a grid has.
fn between_tuples(text: &str) -> Option<u8> {
    let first = text.lines().find(|line| !line.starts_with('#'))?;
    first[bracketed(first)?..].starts_with(":(").then_some(b':')
}

/// Whether the delimiter lies in brackets that open inside the first cell, as the comma does in `a (0, 1)`.
fn cuts_brackets(record: &Record<'_>) -> bool {
    !record.quoted
        && open_brackets(record.cell(0)) > 0
        && record.iter().map(open_brackets).sum::<isize>() == 0
}

/// Whether the delimiter lies in quotes that open after a blank, as the comma does in `a b "c, d"`.
fn cuts_quotes(record: &Record<'_>) -> bool {
    let mut halves = record.iter().filter(|cell| cell.matches('"').count() % 2 == 1);
    halves.next().is_some_and(|cell| cell.contains(" \"") || cell.contains("\t\"")) && halves.next().is_some()
}
