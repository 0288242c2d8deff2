//! Tells from a header which two columns hold the ends of the edges.

use std::collections::HashMap;

use super::records::Record;
use crate::formats::error::{Result, refuse, shown};

/// Words that name the two ends wherever they stand.
const ENDS: &[[&str; 2]] = &[
    ["source", "target"],
    ["source", "destination"],
    ["source", "dest"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["src", "trg"],
    ["src", "target"],
    ["from", "to"],
    ["origin", "destination"],
    ["origin", "dest"],
    ["sender", "receiver"],
    ["sender", "recipient"],
    ["send", "receive"],
    ["bait", "prey"],
    ["regulator", "target"],
    ["tf", "target"],
    ["parent", "child"],
    ["ego", "alter"],
    ["citing", "cited"],
    ["head", "tail"],
    ["winner", "loser"],
    ["caller", "callee"],
    ["upstream", "downstream"],
    ["init", "term"],
    ["subject", "object"],
    ["quelle", "ziel"],
    ["von", "nach"],
    ["source", "cible"],
    ["origen", "destino"],
];
/// Words that may also tell two dates, or two vertices, apart.
const MARKS: &[[&str; 2]] = &[
    ["1", "2"],
    ["0", "1"],
    ["a", "b"],
    ["i", "j"],
    ["u", "v"],
    ["s", "t"],
    ["x", "y"],
    ["start", "end"],
    ["source", "sink"],
    ["left", "right"],
    ["f", "t"],
];
/// Words for a vertex, which make either kind name the ends.
const VERTEX: &[&str] =
    &["node", "vertex", "id", "name", "gene", "protein", "interactor", "actor", "person", "user", "symbol"];
/// Words for a column that only numbers the rows.
const SERIAL: &[&str] =
    &["", "id", "index", "no", "nr", "edge", "edge id", "row", "suid", "unnamed 0", "unnamed 0 1"];
/// Words for a column that tells something about an edge.
const FACTS: &[&str] = &["weight", "time", "timestamp", "date", "year"];

/// Words that make a heading such as `start_time` or `from_lat` a measure, and no vertex.
const MEASURES: &[&str] = &[
    "time",
    "timestamp",
    "datetime",
    "date",
    "year",
    "month",
    "week",
    "day",
    "hour",
    "ts",
    "valid",
    "lat",
    "latitude",
    "lon",
    "lng",
    "longitude",
];
/// Words for the vertices of grids, pipes, lines and molecules.
const SITES: &[&str] = &["bus", "junction", "station", "stop", "atom"];

/// How surely two columns are the ends, and their row a header.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Certainty {
    /// Such as `source` and `target`.
    Plain,
    /// Such as `source_id` and `target_id`.
    Worded,
    /// Such as `node1` and `node2`, which could be vertices too.
    Marked,
    /// Such as `from_port` and `to_port` after other columns. Only their cells can tell.
    Possible,
}

/// Two columns whose headings differ only in a pair of words.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pair {
    pub certainty: Certainty,
    pub columns: [usize; 2],
    /// Whether those words name ends wherever they stand.
    pub names_ends: bool,
    pub names_sites: bool,
}

/// A heading in lower case, its words separated by spaces: `FromNode_ID2` gives `from node id 2`.
pub(super) fn words(heading: &str) -> String {
    let (mut words, mut last) = (String::new(), ' ');
    for c in heading.chars().take(80) {
        let begins = !last.is_alphanumeric()
            || last.is_lowercase() && c.is_uppercase()
            || last.is_numeric() != c.is_numeric();
        if c.is_alphanumeric() {
            words.extend((begins && !words.is_empty()).then_some(' ').into_iter().chain(c.to_lowercase()));
        }
        last = c;
    }
    words
}

pub(super) fn is_about_vertices(heading: &str) -> bool {
    has_word(heading, VERTEX)
}

pub(super) fn is_fact(heading: &str) -> bool {
    FACTS.contains(&words(heading).as_str())
}

pub(super) fn is_measure(heading: &str) -> bool {
    has_word(heading, MEASURES) && !is_about_vertices(heading)
}

/// Whether one of these is a word of the heading.
pub(super) fn has_word(heading: &str, list: &[&str]) -> bool {
    words(heading).split(' ').any(|word| list.contains(&word))
}

/// The first column that may hold vertices.
pub(super) fn first_named(header: &Record<'_>) -> usize {
    let serial = usize::from(header.cells.len() > 2 && SERIAL.contains(&words(header.cell(0)).as_str()));
    // `t` is a time, unless it goes with `s`.
    let is_time = |heading: &str| words(heading) == "t" && find(header, &["s", "h"]).is_none();
    serial
        + header
            .iter()
            .take(header.cells.len().saturating_sub(2))
            .skip(serial)
            .take_while(|h| is_fact(h) || is_measure(h) || is_time(h) || h.starts_with("Unnamed: 0"))
            .count()
}

/// The two columns that the header names as the ends.
pub(super) fn ends(header: &Record<'_>) -> Option<(Certainty, [usize; 2])> {
    let sure = pairs(header).into_iter().find(|pair| pair.certainty != Certainty::Possible);
    sure.map(|pair| (pair.certainty, pair.columns))
}

/// The pairs of columns that may be the ends, the likeliest first.
pub(super) fn pairs(header: &Record<'_>) -> Vec<Pair> {
    let headings: Vec<_> = header.iter().take(200).map(words).collect();
    let columns: HashMap<&str, usize> =
        headings.iter().enumerate().rev().map(|(i, h)| (h.as_str(), i)).collect();
    let first = first_named(header);
    let mut found = Vec::new();
    for (column, heading) in headings.iter().enumerate() {
        let parts: Vec<_> = heading.split(' ').collect();
        if headings.len() > 3 && is_measure(heading) {
            continue;
        }
        for (rank, [this, that]) in ENDS.iter().chain(MARKS).enumerate() {
            let Some(place) = parts.iter().rposition(|part| part == this) else { continue };
            let partner = [&parts[..place], &[that], &parts[place + 1..]].concat().join(" ");
            let Some(&other) = columns.get(partner.as_str()) else { continue };
            let (is_about_vertices, names_ends) = (is_about_vertices(heading), rank < ENDS.len());
            let is_leading = [column.min(other), column.max(other)] == [first, first + 1];
            let certainty = match (names_ends, parts.len()) {
                (true, 1) => Certainty::Plain,
                (true, _) if is_about_vertices || is_leading || rank == 0 => Certainty::Worded,
                (false, _) if is_about_vertices || is_leading => Certainty::Marked,
                _ if *this == "x" => continue,
                _ => Certainty::Possible,
            };
            let pair = Pair {
                certainty,
                columns: [column, other],
                names_ends,
                names_sites: has_word(heading, SITES),
            };
            // `from` and `to` may be dates, in a table that starts with its vertices.
            found.push(((rank > 0 || parts.len() > 1, !is_leading, certainty, rank), pair));
        }
    }
    found.sort_by_key(|&(order, _)| order);
    let mut pairs: Vec<_> = found.into_iter().map(|(_, pair)| pair).collect();
    // `start` and `end` are times, and `x` and `y` places, where other headings name the ends.
    let heads = |pair: &Pair, words: [&str; 2]| words.contains(&headings[pair.columns[0]].as_str());
    let is_clear =
        |pair: &Pair| pair.certainty != Certainty::Possible || pair.names_sites || heads(pair, ["i", "u"]);
    if pairs.first().is_some_and(|pair| heads(pair, ["start", "x"]))
        && let Some(&clear) = pairs[1..].iter().find(|pair| is_clear(pair))
    {
        pairs[0] = Pair { certainty: Certainty::Marked, ..clear };
    }
    pairs
}

/// Whether a third heading goes on from those of the ends, as `friend3` does from `friend1` and `friend2`.
pub(super) fn is_series(header: &Record<'_>, [source, target]: [usize; 2]) -> bool {
    let stem = header.cell(source).strip_suffix('1');
    stem.is_some()
        && [(target, '2'), (target + 1, '3')].iter().all(|&(i, n)| header.cell(i).strip_suffix(n) == stem)
}

/// The column with one of these headings.
pub(super) fn find(header: &Record<'_>, headings: &[&str]) -> Option<usize> {
    header.iter().position(|heading| headings.contains(&words(heading).as_str()))
}

/// The column that a caller names, by its heading or by its number from 1.
pub(super) fn chosen(header: Option<&Record<'_>>, name: &str) -> Result<usize> {
    let by = |same: fn(&str, &str) -> bool| header?.iter().position(|heading| same(heading, name.trim()));
    let by_number = || name.trim().parse::<usize>().ok()?.checked_sub(1);
    match by_number().or_else(|| by(|a, b| a == b)).or_else(|| by(str::eq_ignore_ascii_case)) {
        Some(column) => Ok(column),
        None => refuse!("no column is headed {}", shown(name)),
    }
}
