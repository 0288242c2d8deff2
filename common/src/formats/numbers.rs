//! Numbers in text, and the lines and words of the formats that number their vertices.

use super::error::{Result, refuse, shown};
use super::limits;
use crate::Vertex;

pub(super) fn is_integer(text: &str) -> bool {
    let digits = text.strip_prefix('-').unwrap_or(text);
    !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// A finite number, with a decimal point or a decimal comma.
pub(super) fn number(text: &str) -> Option<f64> {
    let value =
        text.parse().ok().or_else(|| text.split_once(',').and_then(|(a, b)| format!("{a}.{b}").parse().ok()));
    value.filter(|value: &f64| value.is_finite())
}

/// The value of a cell of a matrix. Gaps and infinite distances are no edges.
pub(super) fn entry(cell: &str) -> Option<f64> {
    match cell {
        "0" | "" | "." | "-" | "NA" | "FALSE" | "False" | "false" => Some(0.0),
        "1" | "TRUE" | "True" | "true" => Some(1.0),
        _ => number(cell).or_else(|| cell.parse::<f64>().ok().map(|_| 0.0)),
    }
}

/// The trimmed lines of a text, each with its number.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (&str, usize)> + Clone {
    text.lines().map(str::trim).zip(1..)
}

/// A whole number that the format calls `what`.
#[inline]
pub(super) fn whole(word: Option<&str>, what: &str) -> Result<u64> {
    match word.map(|word| (word, word.parse())) {
        Some((_, Ok(number))) => Ok(number),
        Some((word, _)) => refuse!("expected {what}, but found {}", shown(word)),
        None => refuse!("expected {what}, but the line ends"),
    }
}

/// A declared number of vertices.
pub(super) fn order(word: Option<&str>) -> Result<usize> {
    limits::vertices(whole(word, "the number of vertices")?)
}

/// One of `count` vertices that are numbered from `first`.
#[inline]
pub(super) fn vertex(word: Option<&str>, first: u64, count: usize) -> Result<Vertex> {
    let number = whole(word, "the number of a vertex")?;
    match number.checked_sub(first).filter(|&v| v < count as u64) {
        Some(v) => Ok(v as Vertex),
        None => refuse!("there is no vertex {number}: the file declares {count}, numbered from {first}"),
    }
}

/// Whether a word is a weight other than 1.
#[inline]
pub(super) fn is_weight(word: Option<&str>) -> bool {
    word.is_some_and(|word| word != "1" && number(word).is_some_and(|weight| weight != 1.0))
}
