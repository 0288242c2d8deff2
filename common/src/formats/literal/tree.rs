//! The values of a nested literal.
//!
//! They lie in one array, each before its children, and point into the text. That keeps memory small, and tells
//! the line of each.

use std::borrow::Cow;

use crate::formats::decode::line_at;
use crate::formats::error::Fault;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// A number, or a name without quotes.
    Word,
    Quoted,
    /// Values in any brackets.
    List,
    /// Keys and values by turns.
    Map,
    /// Two values and a sign between them, such as `<->`.
    Edge,
    /// The same with a direction.
    Arc,
    /// `key=value`, among the arguments of a call.
    Keyword,
    /// A name, and its arguments in brackets.
    Call,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Node {
    pub kind: Kind,
    /// Whether a semicolon or a line end stands before it, as before a row in MATLAB.
    pub starts_row: bool,
    pub start: u32,
    pub end: u32,
    /// The number of its descendants.
    pub below: u32,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Value<'a> {
    pub text: &'a str,
    /// Its own node, and then those of its descendants.
    pub nodes: &'a [Node],
}

impl<'a> Value<'a> {
    pub fn kind(self) -> Kind {
        self.nodes[0].kind
    }

    pub fn is(self, kind: Kind) -> bool {
        self.kind() == kind
    }

    pub fn is_scalar(self) -> bool {
        matches!(self.kind(), Kind::Word | Kind::Quoted)
    }

    /// Whether it is a list, or two ends and a sign.
    pub fn is_sequence(self) -> bool {
        matches!(self.kind(), Kind::List | Kind::Edge | Kind::Arc)
    }

    pub fn starts_row(self) -> bool {
        self.nodes[0].starts_row
    }

    /// As it is written.
    pub fn raw(self) -> &'a str {
        &self.text[self.nodes[0].start as usize..self.nodes[0].end as usize]
    }

    pub fn line(self) -> usize {
        line_at(self.text.as_bytes(), self.nodes[0].start as usize)
    }

    pub fn fault(self, cause: impl std::fmt::Display) -> Fault {
        Fault::new(cause).on(self.line())
    }

    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        let mut rest = &self.nodes[1..];
        std::iter::from_fn(move || {
            let nodes;
            (nodes, rest) = rest.split_at(1 + rest.first()?.below as usize);
            Some(Self { nodes, ..self })
        })
    }

    /// The keys and values of a map. Anything else has none.
    pub fn entries(self) -> impl Iterator<Item = (Self, Self)> + Clone {
        let mut children = self.children();
        std::iter::from_fn(move || Some((children.next().filter(|_| self.is(Kind::Map))?, children.next()?)))
    }

    /// The value under the first of these keys that has one other than null.
    pub fn get(self, keys: &[&str]) -> Option<Self> {
        keys.iter()
            .find_map(|key| self.entries().find(|(other, value)| other.name() == *key && !value.is_null()))
            .map(|(_, value)| value)
    }

    /// Python writes `NaN` and `Infinity` into JSON, which has neither.
    pub fn is_null(self) -> bool {
        matches!(self.raw(), "null" | "None" | "NaN" | "Infinity" | "-Infinity")
    }

    /// The name of a call, without its module.
    pub fn function(self) -> &'a str {
        self.raw().split(['(', '[']).next().and_then(|name| name.rsplit('.').next()).unwrap_or_default()
    }

    /// A string's text, or any other value as it is written. Tuples lose the blanks in which they may differ.
    pub fn name(self) -> Cow<'a, str> {
        let raw = self.raw();
        match self.kind() {
            Kind::Quoted => unescaped(raw),
            Kind::List if raw.starts_with(['(', '[', '{']) && raw.ends_with([')', ']', '}']) => {
                let part = |child: Self| if child.is(Kind::List) { child.name() } else { child.raw().into() };
                let parts: Vec<_> = self.children().map(part).collect();
                let comma = if raw.starts_with('[') { "," } else { ", " };
                format!("{}{}{}", &raw[..1], parts.join(comma), &raw[raw.len() - 1..]).into()
            }
            // pandas turns a column of integers with a gap into floats, and NumPy prints those as `1.`.
            _ if raw.starts_with(|c: char| c.is_ascii_digit() || c == '-') => {
                raw.strip_suffix(".0").or(raw.strip_suffix('.')).unwrap_or(raw).into()
            }
            _ => raw.into(),
        }
    }
}

/// The text of a string in the quotes of JSON or of Python.
fn unescaped(raw: &str) -> Cow<'_, str> {
    let mut rest = &raw[1..raw.len() - 1];
    if !rest.contains('\\') {
        return rest.into();
    }
    if let Ok(text) = serde_json::from_str::<String>(raw) {
        return text.into();
    }
    let mut text = String::new();
    while let Some((before, after)) = rest.split_once('\\') {
        let coded = |end| Some((char::from_u32(u32::from_str_radix(after.get(1..end)?, 16).ok()?)?, end));
        let known = match after.bytes().next() {
            Some(mark @ (b'\\' | b'\'' | b'"')) => Some((mark.into(), 1)),
            Some(b'n') => Some(('\n', 1)),
            Some(b't') => Some(('\t', 1)),
            Some(b'x') => coded(3),
            Some(b'u') => coded(5),
            Some(b'U') => coded(9),
            _ => None,
        };
        let (character, length) = known.unwrap_or(('\\', 0));
        text.extend(before.chars().chain([character]));
        rest = &after[length..];
    }
    (text + rest).into()
}
