//! Adjacency lists: a vertex a line, and then its neighbours.

use std::collections::HashSet;

use super::records::{BLANKS, Record, Records, bracketed, is_comment};
use super::{Sheet, names};
use crate::Vertex;
use crate::formats::builder::{Builder, Draft};
use crate::formats::error::{Fault, Result, refuse, shown};
use crate::formats::index::Index;
use crate::formats::numbers::{is_integer, number};

/// What the lines of a table have in common with an adjacency list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Likeness {
    Unlike,
    Doubtful,
    Sure,
}

fn lines(text: &str) -> impl Iterator<Item = (&str, usize)> {
    text.lines().map(str::trim).zip(1..).filter(|(line, _)| !line.is_empty() && !is_comment(line))
}

/// The two sides of a line such as `a: b c`. A colon inside a word is part of a name.
fn at_colon(line: &str) -> Option<(&str, &str)> {
    let mut colons = line.match_indices(':').map(|(place, _)| (&line[..place], &line[place + 1..]));
    colons.find(|(_, tail)| tail.is_empty() || tail.starts_with([' ', '\t', '['])).or_else(|| at_list(line))
}

/// The two sides of a line such as `a ['b', 'c']`, as Python prints a vertex and a list.
fn at_list(line: &str) -> Option<(&str, &str)> {
    let (head, tail) = line.split_once([' ', '\t'])?;
    let is_list = tail.starts_with('[') && tail.find(']') == Some(tail.len() - 1);
    (is_list && !head.starts_with('[')).then_some((head, tail))
}

/// Whether the lines are like `a:b c`: each starts with another name, and some of those are neighbours too.
fn is_tight(text: &str) -> bool {
    let (mut heads, mut neighbours) = (HashSet::new(), HashSet::new());
    let is_list = |(line, _): (&str, _)| line.matches(':').count() == 1;
    lines(text).take(1000).all(is_list)
        && lines(text).take(1000).filter_map(|(line, _)| line.split_once(':')).all(|(head, tail)| {
            neighbours.extend(tail.split([' ', '\t', ',']));
            !head.contains([' ', '\t', ',', ';']) && heads.insert(head)
        })
        && !heads.is_disjoint(&neighbours)
}

/// Whether the lines are like `a -> b, c`. Were they all as long, the last item could be a weight.
fn has_arrows(text: &str) -> bool {
    let (mut heads, mut widths) = (HashSet::new(), HashSet::new());
    let is_list = |(head, tail): (_, &str)| {
        widths.insert(if tail.trim_start().starts_with('[') { 0 } else { 1 + tail.matches(',').count() });
        !str::contains(head, [',', '<', '-']) && !tail.contains("->") && heads.insert(head)
    };
    let sides: Option<Vec<_>> = lines(text).take(1000).map(|(line, _)| line.split_once("->")).collect();
    sides.is_some_and(|sides| sides.into_iter().all(is_list)) && (widths.len() > 1 || widths.contains(&0))
}

/// Whether every line has a colon after its first name, or an arrow before a list.
pub(super) fn has_colons(text: &str) -> bool {
    let is_name = |head: &str| {
        !head.trim().contains([',', ';', '\t', '{']) || bracketed(head) == Some(head.trim_end().len())
    };
    // `a [b]` is an edge, unless some list is longer.
    lines(text).take(1000).any(|(line, _)| line.contains(':') || line.contains(", "))
        && lines(text).take(1000).all(|(line, _)| at_colon(line).is_some_and(|(head, _)| is_name(head)))
        || is_tight(text)
        || has_arrows(text)
}

pub(super) fn read_with_colons(text: &str, is_forced: bool) -> Result<Draft> {
    let (mut index, mut builder) = (Index::new(text.len()), Builder::mirrored());
    let has_tuples = lines(text).all(|(line, _)| line.starts_with('(') && bracketed(line).is_some());
    let comma = if has_tuples { ")," } else { "," };
    let has_commas = lines(text).any(|(line, _)| line.contains(comma));
    let mark = is_tight(text).then_some(":").or(has_arrows(text).then_some("->"));
    let (mut heads, mut last) = (HashSet::new(), 0);
    for (line, number) in lines(text) {
        let mut add = || {
            let sides = mark.map_or_else(|| at_colon(line), |mark| line.split_once(mark));
            let Some((head, tail)) = sides else { refuse!("expected a vertex and a colon") };
            let u = index.vertex(head.trim().trim_matches(['"', '\'']))?;
            if !heads.insert(u) && u == 0 && number > last + 1 && !is_forced {
                refuse!(
                    "a second graph may start here (split the file), or the first go on (--format adjlist)"
                );
            }
            let tail = tail.trim().trim_end_matches([';', ',']);
            let inside = |(open, close)| tail.strip_prefix(open)?.strip_suffix(close);
            let braces = inside(('{', '}')).filter(|_| !head.starts_with('{'));
            let tail = inside(('[', ']')).or(braces).unwrap_or(tail);
            let mut neighbours = Records::new(tail, if has_commas { b',' } else { BLANKS });
            neighbours.hashtags = true;
            neighbours.each(|row| {
                let mut names =
                    row.iter().map(|name| name.trim_matches('\'')).filter(|name| !name.is_empty());
                names.try_for_each(|name| builder.edge(u, index.vertex(name)?))
            })
        };
        add().map_err(|fault: Fault| fault.instead_on(number))?;
        last = number;
    }
    let is_weighed = |name: &str| {
        let start = name.trim_start_matches(['(', '[']).split_once(['(', '[', ':', ',', '=', ' ']);
        start
            .and_then(|(start, _)| index.get(start.trim_matches(['"', '\''])))
            .is_some_and(|v| heads.contains(&v))
    };
    let weighed = index.names().iter().zip(0..).find(|(name, v)| !heads.contains(v) && is_weighed(name));
    if let Some((name, _)) = weighed.filter(|_| !is_forced) {
        refuse!(
            "{} may be a neighbour with a weight (delete those), or a name (--format adjlist)",
            shown(name)
        );
    }
    names::check(&index, true, &mut builder)?;
    Ok(index.sorted(builder))
}

pub(super) fn read(sheet: &Sheet<'_>) -> Result<Draft> {
    let (mut index, mut builder) = (Index::new(sheet.records.rest().len()), Builder::mirrored());
    sheet.records.after(usize::from(sheet.options.header == Some(true))).each(|row| {
        if row.cell(0).is_empty() {
            refuse!("the row has neighbours, but no vertex");
        }
        let u = index.vertex(row.cell(0))?;
        // Under a header, R fills the short rows.
        let is_gap = |cell: &str| cell.is_empty() || cell == "NA" && sheet.options.header == Some(true);
        for cell in row.iter().skip(1).filter(|cell| !is_gap(cell)) {
            // One cell may hold all the neighbours of a numbered vertex.
            let list = cell.trim_matches(['[', ']']).split([',', ';', ' ']).filter(|part| !part.is_empty());
            if is_integer(row.cell(0)) && list.clone().all(is_integer) {
                list.into_iter().try_for_each(|name| builder.edge(u, index.vertex(name)?))?;
            } else {
                builder.edge(u, index.vertex(cell)?)?;
            }
        }
        Ok(())
    })?;
    names::check(&index, true, &mut builder)?;
    Ok(index.sorted(builder))
}

/// Compares a table without a header with an adjacency list. The other reading is edges with further cells.
pub(super) fn likeness(sheet: &Sheet<'_>, skipped: usize) -> Likeness {
    let rows = &sheet.sample[skipped..];
    let further = || rows.iter().flat_map(|row| row.iter().skip(2));
    let has_numbers = rows.iter().any(|row| row.iter().take(2).any(is_integer));
    let is_data =
        |cell: &str| cell.starts_with('{') || !(has_numbers && is_integer(cell)) && number(cell).is_some();
    // One lone name may be an edge that lost its end.
    let lone = rows.iter().filter(|row| row.cells.len() == 1).count();
    // NetworkX dates an adjacency list, and no edge list.
    if lone > 0 && sheet.comments.get(1).is_some_and(|comment| comment.starts_with("GMT ")) {
        return Likeness::Sure;
    }
    if further().next().is_none() && (lone < 2 || lone == rows.len()) || further().any(is_data) {
        return Likeness::Unlike;
    }
    if rows.len() == 1 && !further().all(is_integer) {
        return Likeness::Doubtful;
    }
    let is_ragged = rows.iter().any(|row| row.cells.len() != rows[0].cells.len());

    let (mut index, mut heads, mut arcs) =
        (Index::new(0), HashSet::new(), HashSet::<(Vertex, Vertex)>::new());
    let mut is_list = |row: &Record<'_>| -> Result<bool> {
        let u = index.vertex(row.cell(0))?;
        for name in row.iter().skip(1).filter(|name| !name.is_empty()) {
            let v = index.vertex(name)?;
            if (!arcs.insert((u, v)) || u == v) && !is_ragged {
                return Ok(false);
            }
        }
        Ok(heads.insert(u))
    };
    if !sheet.records.after(skipped).all(|row| is_list(row) == Ok(true)) {
        // Names that hold spaces, or METIS, also give lines of many lengths.
        let is_wild = rows.iter().any(|row| row.cells.len() > 4) || !further().all(is_integer);
        return if is_ragged && is_wild && sheet.records.delimiter == BLANKS {
            Likeness::Doubtful
        } else {
            Likeness::Unlike
        };
    }
    let is_closed = heads.len() == index.names().len();
    let is_mirrored = arcs.iter().all(|&(u, v)| arcs.contains(&(v, u)));
    let has_lone_vertex = lone > 0 || rows.len() < heads.len();
    match (is_closed, is_ragged) {
        _ if is_mirrored => Likeness::Sure,
        (true, true) if has_lone_vertex => Likeness::Sure,
        (false, false) => Likeness::Unlike,
        _ if further().next().is_none() => Likeness::Unlike,
        _ => Likeness::Doubtful,
    }
}
