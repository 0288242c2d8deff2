//! Reads one line after the header, in each style: a row, or the footer.

use std::borrow::Cow;

use serde::Deserialize;

use super::words::{Word, words};
use super::{BAR, Footer, fields};
use crate::Vertex;
use crate::formats::error::{Fault, Result, refuse};
use crate::formats::index::Index;

pub(super) fn text_row(
    line: &[u8],
    vertices: usize,
    ones: &mut Vec<Vertex>,
    twos: &mut Vec<Vertex>,
) -> Result<()> {
    if line.len() != vertices {
        refuse!(
            "the row has {} digits for {vertices} vertices: the file is cut short or damaged",
            line.len()
        );
    }
    // Rows of large graphs are nearly all zeros.
    for (block, first) in line.chunks(16).zip((0..).step_by(16)).filter(|(block, _)| *block != [b'0'; 16]) {
        for (digit, v) in block.iter().zip(first..) {
            match digit {
                b'0' => {}
                b'1' => ones.push(v),
                b'2' => twos.push(v),
                _ => refuse!("a row holds only 0, 1 and 2, but this one has '{}'", digit.escape_ascii()),
            }
        }
    }
    Ok(())
}

pub(super) fn sparse_row(
    line: &[u8],
    index: &Index,
    ones: &mut Vec<Vertex>,
    twos: &mut Vec<Vertex>,
) -> Result<()> {
    let mut bars = 0;
    for word in words(fields::utf8(line)?) {
        match word? {
            Word::Plain(BAR) => bars += 1,
            word if bars == 0 => ones.push(fields::vertex(index, &word.name())?),
            word => twos.push(fields::vertex(index, &word.name())?),
        }
    }
    if bars != 1 {
        refuse!(
            "a row has one {BAR} between its ones and twos, but this has {bars}: the file is cut short or damaged"
        );
    }
    put_in_order(ones, twos)
}

pub(super) fn text_footer(line: &[u8]) -> Result<Footer> {
    let line = String::from_utf8_lossy(line);
    let parse = || {
        let (part, words) = match &line.split_ascii_whitespace().collect::<Vec<_>>()[..] {
            ["#", "part", part, words @ ..] => (Some(part.parse().ok()?), words.to_vec()),
            ["#", words @ ..] => (None, words.to_vec()),
            _ => return None,
        };
        let [state @ ("complete:" | "partial:"), rows, "rows,", sets, "sets"] = words[..] else {
            return None;
        };
        let (rows, sets) = (rows.parse().ok()?, sets.parse().ok()?);
        Some(Footer { complete: state == "complete:", rows, sets, part })
    };
    parse().ok_or_else(|| Fault::new("expected a row or the totals: the file is cut short or damaged"))
}

pub(super) fn json_row(
    line: &[u8],
    index: &Index,
    ones: &mut Vec<Vertex>,
    twos: &mut Vec<Vertex>,
) -> Result<Option<Footer>> {
    #[derive(Deserialize)]
    struct Name<'a>(#[serde(borrow)] Cow<'a, str>);

    #[derive(Deserialize)]
    struct Entry<'a> {
        #[serde(borrow)]
        ones: Option<Vec<Name<'a>>>,
        #[serde(borrow)]
        twos: Option<Vec<Name<'a>>>,
        complete: Option<bool>,
        rows: Option<u64>,
        sets: Option<String>,
        part: Option<super::Part>,
    }

    match serde_json::from_slice(line).map_err(fields::damaged)? {
        Entry { ones: Some(named_ones), twos: Some(named_twos), .. } => {
            for (names, list) in [(named_ones, &mut *ones), (named_twos, &mut *twos)] {
                for Name(name) in names {
                    list.push(fields::vertex(index, &name)?);
                }
            }
            put_in_order(ones, twos).map(|()| None)
        }
        Entry { complete: Some(complete), rows: Some(rows), sets: Some(sets), part, .. } => {
            Ok(Some(Footer { complete, rows, sets: sets.parse().map_err(Fault::new)?, part }))
        }
        _ => refuse!("expected a row or the totals: the answer is cut short or damaged"),
    }
}

/// Sorts the vertices of a row that names them.
fn put_in_order(ones: &mut [Vertex], twos: &mut [Vertex]) -> Result<()> {
    ones.sort_unstable();
    twos.sort_unstable();
    let distinct = |list: &[Vertex]| list.is_sorted_by(|u, v| u < v);
    if !distinct(ones) || !distinct(twos) || ones.iter().any(|v| twos.binary_search(v).is_ok()) {
        refuse!("the row names a vertex twice");
    }
    Ok(())
}
