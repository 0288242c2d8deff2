//! Edges written with a sign between their ends, as in `1-2, 2-3` or `a -> b`.

use crate::formats::Format;
use crate::formats::builder::{Builder, Draft};
use crate::formats::error::{Fault, Result, refuse, shown};
use crate::formats::index::Index;
use crate::formats::numbers::{lines, number};

/// Each with whether it has a direction. The last four are Mathematica's.
const SIGNS: [(&str, bool); 14] = [
    ("<-->", false),
    ("<->", false),
    ("-->", true),
    ("->", true),
    ("---", false),
    ("--", false),
    ("↔", false),
    ("→", true),
    ("–", false),
    ("—", false),
    ("\\[UndirectedEdge]", false),
    ("\\[DirectedEdge]", true),
    ("\u{f3d4}", false),
    ("\u{f3d5}", true),
];

/// The length of the sign that `text` starts with, and whether it has a direction. A hyphen alone is none.
#[inline]
pub(super) fn leading(text: &str) -> Option<(usize, bool)> {
    if !matches!(text.as_bytes(), [b'<' | b'-' | b'\\' | 0x80.., ..]) {
        return None;
    }
    SIGNS
        .iter()
        .find(|(sign, _)| text.starts_with(sign))
        .map(|&(sign, is_directed)| (sign.len(), is_directed))
}

fn at_sign(text: &str) -> Option<([&str; 2], bool)> {
    text.char_indices().find_map(|(place, _)| {
        let (length, is_directed) = leading(&text[place..])?;
        Some(([&text[..place], &text[place + length..]], is_directed))
    })
}

/// The ends of `text` if it is one edge, and whether that has a direction. A hyphen serves where no other sign does.
pub(in crate::formats) fn split(text: &str) -> Option<([&str; 2], bool)> {
    let at_hyphen = || {
        let hyphen = if text.contains(" - ") { " - " } else { "-" };
        let (u, v) =
            text.split_once(hyphen).filter(|(_, v)| !v.contains(hyphen) && number(text).is_none())?;
        Some(([u, v], false))
    };
    let (ends, is_directed) = at_sign(text).or_else(at_hyphen)?;
    let ends = ends.map(|end| {
        let end = end.trim();
        ['"', '\''].iter().find_map(|&quote| end.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(end)
    });
    let is_name = |end: &&str| !end.is_empty() && !end.contains(['"', '\t']) && at_sign(end).is_none();
    ends.iter().all(is_name).then_some((ends, is_directed))
}

/// A line without the weight or the attributes of its one edge, as in `a -> b: 3` or `a -- b [color=red]`.
fn without_data(line: &str) -> &str {
    let bare = line.trim_end_matches(';');
    let weighted = bare.split_once(": ").filter(|(_, weight)| number(weight.trim()).is_some());
    let tagged = bare.split_once(['[', '(']).filter(|(edge, data)| {
        edge.ends_with(' ') && data.ends_with([']', ')']) && data.contains(['=', ':'])
    });
    let edge = weighted.or(tagged).map(|(edge, _)| edge.trim_end());
    edge.filter(|edge| !edge.contains([',', ';']) && split(edge).is_some()).unwrap_or(line)
}

/// What stands between the commas and semicolons of a line, or between its blanks if each word is an edge.
fn pieces(line: &str) -> impl Iterator<Item = &str> {
    without_data(line).split([',', ';']).map(str::trim).filter(|piece| !piece.is_empty()).flat_map(|piece| {
        let is_many = piece.split_whitespace().all(|word| split(word).is_some());
        piece.split(move |c: char| is_many && c.is_whitespace()).filter(|piece| !piece.is_empty())
    })
}

fn filled(text: &str) -> impl Iterator<Item = (&str, usize)> {
    lines(text).filter(|(line, _)| !super::parser::skip(line).is_empty())
}

/// Whether the text is a list of such edges, without brackets, and no table. `hint` comes from the file's name.
pub(in crate::formats) fn is_bare_list(text: &str, hint: Option<Format>) -> bool {
    let sample = || filled(text).take(1000).map(|(line, _)| line);
    // `a-b 5` and `a-b c` are more likely names with a hyphen.
    let is_edge = |piece: &str| {
        split(piece).is_some_and(|(ends, _)| {
            let is_spaced = at_sign(piece).is_some() || piece.contains(" - ");
            let has_weight = ends[1].rsplit_once([' ', ':']).is_some_and(|(_, last)| number(last).is_some());
            (is_spaced || !piece.contains(' ')) && (!has_weight || ends[0].contains([' ', ':']))
        })
    };
    if hint == Some(Format::Sif)
        || !sample().all(|line| pieces(line).next().is_some() && pieces(line).take(1000).all(is_edge))
    {
        return false;
    }
    let is_sif = |line: &str| {
        let is_sign =
            |word: &str| word == "-" || leading(word).is_some_and(|(length, _)| length == word.len());
        !line.contains([',', ';'])
            && without_data(line) == line
            && line.split_whitespace().nth(1).is_some_and(is_sign)
    };
    // A dash may be part of a name, so two such words on each line are the ends of an edge.
    let has_arrow = |line: &str| at_sign(line).is_some() && !line.contains(['–', '—']);
    let widths: Vec<_> = sample().map(|line| pieces(line).take(3).count()).collect();
    let is_wrapped = sample().take(widths.len().saturating_sub(1)).all(|line| line.ends_with([',', ';']));
    !sample().all(is_sif)
        && (widths.iter().all(|&width| width == 1)
            || is_wrapped && widths != [2] && widths[0] > 2
            || sample().all(has_arrow) && (is_wrapped || widths.iter().any(|&width| width != 2)))
}

/// Reads edges, each given with its line.
pub(super) fn read<'a>(
    edges: impl Iterator<Item = (impl AsRef<str>, impl Fn() -> usize + 'a)>,
) -> Result<Draft> {
    let (mut index, mut builder) = (Index::new(0), Builder::default());
    for (edge, line) in edges {
        let mut add = || {
            let Some(([u, v], is_directed)) = split(edge.as_ref()) else {
                refuse!("expected an edge such as `a-b` or `a -> b`, but found {}", shown(edge.as_ref()));
            };
            if builder.edge_count() == 0 && at_sign(edge.as_ref()).is_none() {
                builder.note(format!(
                    "read {} as an edge from {} to {}",
                    shown(edge.as_ref()),
                    shown(u),
                    shown(v)
                ));
            }
            builder.directed |= is_directed;
            builder.edge(index.vertex(u)?, index.vertex(v)?)
        };
        add().map_err(|fault: Fault| fault.on(line()))?;
    }
    Ok(index.sorted(builder))
}

pub(super) fn read_bare_list(text: &str) -> Result<Draft> {
    if filled(text).next().is_none() {
        refuse!("the file holds no graph");
    }
    let mut draft =
        read(filled(text).flat_map(|(line, number)| pieces(line).map(move |piece| (piece, move || number))))?;
    if filled(text).any(|(line, _)| without_data(line) != line) {
        draft.builder.drop("the data after the edges");
    }
    Ok(draft)
}
