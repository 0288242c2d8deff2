//! JSON, and what Python, NumPy, Sage, MATLAB and Mathematica print.
//!
//! `parser` turns them all into one `tree`, and `shape` says what that means: edges, `neighbours`, a matrix, or
//! nodes and links (`node_link`). `signs` reads edges such as `1-2`, in brackets or not.

mod neighbours;
mod node_link;
mod parser;
mod shape;
pub(super) mod signs;
mod tree;

use self::parser::{skip, skip_assignment};
use self::tree::Value;
use super::builder::Draft;
use super::error::Result;
use super::{Format, Options};

/// Calls whose arguments hold the graph, in lower case.
const WRAPPERS: &str = "graph digraph multigraph adjacencygraph array matrix tensor list set dict defaultdict \
    adjacencyview";

fn is_wrapper(function: &str) -> bool {
    let name = function.rsplit('.').next().unwrap_or_default();
    // NetworkX has a dozen views of edges.
    name.ends_with("View") && name.contains("Edge")
        || WRAPPERS.split(' ').any(|wrapper| wrapper.eq_ignore_ascii_case(name))
}

/// What follows the brackets that a line starts with, if they close on it.
fn after_brackets(line: &str) -> Option<&str> {
    let (mut depth, mut quote, mut last) = (0usize, None, 0);
    let end = line.bytes().position(|byte| {
        match byte {
            _ if quote.is_some() => quote = quote.filter(|&quote| quote != byte || last == b'\\'),
            b'"' | b'\'' if !last.is_ascii_alphanumeric() => quote = Some(byte),
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        last = byte;
        depth == 0
    })?;
    line.get(end + 1..)
}

/// The format, if the text is in brackets. A table may start with one too, as in `(0, 0) (0, 1)`.
pub(super) fn sniff(text: &str) -> Option<Format> {
    let mut start = skip_assignment(text);
    // A script may state the number of vertices first.
    let next = skip(start.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';'));
    if start.len() < skip(text).len() && skip_assignment(next).len() < next.len() {
        start = skip_assignment(next);
    }
    let marks: Vec<_> = start.chars().filter(|c| !c.is_whitespace()).take(3).collect();
    if matches!(marks[..], ['{', '"' | '}', ..] | ['[', '{', '"' | '}'])
        && after_brackets(start.lines().next()?)
            .is_none_or(|rest| !rest.trim_start().starts_with(char::is_alphanumeric))
    {
        return Some(if start.len() == skip(text).len() { Format::Json } else { Format::Literal });
    }
    let arguments = start.trim_start_matches(|c: char| c.is_ascii_alphabetic() || c == '.');
    let function = &start[..start.len() - arguments.len()];
    if !function.is_empty() {
        // GML starts with `graph [` and a word.
        let holds_list = || {
            let first = skip(arguments[1..].trim_start_matches("ZZ,"));
            first.starts_with(['[', '{', '(', '<'])
                || first.split_once('(').is_some_and(|(inner, _)| is_wrapper(inner))
        };
        return (is_wrapper(function) && arguments.starts_with(['(', '[']) && holds_list())
            .then_some(Format::Literal);
    }
    let lines = || start.lines().map(skip).filter(|line| !line.is_empty()).take(100);
    let opens = |line: &str| line.starts_with(['(', '[', '{']);
    let is_whole = |line: &str| {
        opens(line)
            && after_brackets(line).is_some_and(|rest| skip(rest.trim_start_matches([',', ';'])).is_empty())
    };
    let has_more = |rest: &str| rest.starts_with(',') && rest.matches(['(', '[', '{']).count() > 1;
    let fits = match after_brackets(lines().next().filter(|first| opens(first))?) {
        None => true,
        Some(rest) if has_more(rest) && (rest.trim_end().ends_with(',') || lines().count() == 1) => true,
        // One line of pairs would be a single vertex and its neighbours.
        Some(rest) if lines().count() == 1 && rest.matches(" (").count() > 1 => true,
        Some(_) => {
            lines().all(|line| is_whole(line) || !opens(line) || after_brackets(line).is_none())
                && lines().next().is_some_and(is_whole)
        }
    };
    let head = &text[..text.floor_char_boundary(4096)];
    let mut documents = serde_json::Deserializer::from_str(head).into_iter::<serde::de::IgnoredAny>();
    fits.then(|| {
        if documents.find_map(|document| document.err()).is_none_or(|error| error.is_eof()) {
            Format::Json
        } else {
            Format::Literal
        }
    })
}

pub(super) fn read(text: &str, options: &Options) -> Result<Vec<Draft>> {
    let format = sniff(text);
    if format.is_none()
        && options.format != Some(Format::Json)
        && !skip_assignment(text).starts_with(['(', '[', '{'])
    {
        return Ok(vec![signs::read_bare_list(text)?]);
    }
    let nodes = parser::parse(text, if format == Some(Format::Literal) { "list" } else { "JSON" })?;
    super::within_limits(shape::graphs(Value { text, nodes: &nodes }, options))
}
