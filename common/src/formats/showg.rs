//! What nauty's `showg` and `listg` print: lists of neighbours, edges (`-e`), or a matrix (`-a`, `-A`).
//!
//! Each graph is headed `Graph 1, order 6.`, or under `-q` by its order alone, or for edges by nothing.

use std::iter::Peekable;

use super::builder::{Builder, Draft};
use super::error::{Fault, Result, refuse, shown};
use super::numbers::{self, is_integer, whole};
use crate::Vertex;

/// The order that a heading states, as it is written.
fn heading(line: &str) -> Option<&str> {
    let (number, order) = line.strip_prefix("Graph ")?.split_once(", order ")?;
    is_integer(number).then(|| order.trim_end_matches('.'))
}

/// Without blank lines, and without what nauty's tools say on standard error.
fn lines(text: &str) -> impl Iterator<Item = (&str, usize)> {
    numbers::lines(text).filter(|(line, _)| !line.is_empty() && !line.starts_with(['>', '#']))
}

pub(super) fn sniff(text: &str) -> bool {
    let mut lines = lines(text).map(|(line, _)| line);
    let (first, second) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default());
    let is_pair = |text: &str| text.split_once(' ').is_some_and(|(u, v)| is_integer(u) && is_integer(v));
    let has_pairs = |line: &str| line.contains("  ") && line.split("  ").all(is_pair);
    let is_row = |row: &str| {
        first.parse() == Ok(row.len()) && row.len() > 2 && !row.contains(|c| c != '0' && c != '1')
    };
    heading(first).is_some()
        || is_pair(first) && [second].into_iter().chain(lines.take(100)).any(has_pairs) && read(text).all(|draft| draft.is_ok())
        || is_integer(first) && (second.contains(" :") && second.ends_with(';') || is_row(second))
        // One such matrix is a plain table.
        || is_integer(first) && is_row(&second.replace(' ', "")) && read(text).take(2).flatten().count() == 2
}

pub(super) fn read(text: &str) -> impl Iterator<Item = Result<Draft>> {
    let mut parser = Parser { lines: lines(text).peekable(), line: 1 };
    std::iter::from_fn(move || {
        parser.lines.peek()?;
        Some(parser.graph().map_err(|fault: Fault| fault.on(parser.line)))
    })
}

struct Parser<L: Iterator> {
    lines: Peekable<L>,
    line: usize,
}

impl<'a, L: Iterator<Item = (&'a str, usize)>> Parser<L> {
    fn peek(&mut self) -> &'a str {
        self.lines.peek().map_or("", |(line, _)| line)
    }

    fn next(&mut self) -> Result<&'a str> {
        let Some((line, number)) = self.lines.next() else { refuse!("the last graph is cut short") };
        self.line = number;
        Ok(line)
    }

    fn graph(&mut self) -> Result<Draft> {
        let first = self.next()?;
        if heading(first).is_none() && first.contains(' ') {
            return self.edges(first);
        }
        let order = numbers::order(heading(first).or(Some(first)))?;
        match self.peek().split_once(' ') {
            _ if self.peek().contains(':') => self.lists(order),
            Some((count, _)) if count.parse() == Ok(order) => {
                self.next().and_then(|counts| self.edges(counts))
            }
            _ => self.matrix(order),
        }
    }

    fn edges(&mut self, counts: &str) -> Result<Draft> {
        let mut words = counts.split_whitespace();
        let (order, size) = (numbers::order(words.next())?, whole(words.next(), "the number of edges")?);
        let mut ends = Vec::new();
        while (ends.len() as u64) < size.saturating_mul(2) {
            for word in self.next()?.split_whitespace() {
                ends.push(whole(Some(word), "the number of a vertex")?);
            }
        }
        // `-o` numbers the vertices from another start.
        let first = ends.iter().max().map_or(0, |last| last.saturating_add(1).saturating_sub(order as u64));
        if ends.len() as u64 != 2 * size || ends.iter().any(|&end| end < first || end > Vertex::MAX.into()) {
            refuse!("these are not {size} edges on {order} vertices");
        }
        let mut builder = Builder::default();
        ends.chunks(2)
            .try_for_each(|edge| builder.edge((edge[0] - first) as Vertex, (edge[1] - first) as Vertex))?;
        Ok(builder.numbered(first as usize, order))
    }

    fn lists(&mut self, order: usize) -> Result<Draft> {
        let (mut builder, mut start) = (Builder::mirrored(), None);
        for u in 0..order as Vertex {
            let Some((head, mut tail)) = self.next()?.split_once(':') else {
                refuse!("expected a vertex and a colon")
            };
            let first = *start
                .get_or_insert(whole(Some(head.trim()), "the number of a vertex")?.min(Vertex::MAX.into()));
            if numbers::vertex(Some(head.trim()), first, order)? != u {
                refuse!("vertex {} is out of order", head.trim());
            }
            // A long list goes on in the next line, up to its semicolon.
            loop {
                for word in tail.trim_end_matches(';').split_whitespace() {
                    builder.edge(u, numbers::vertex(Some(word), first, order)?)?;
                }
                if tail.ends_with(';') {
                    break;
                }
                tail = self.next()?;
            }
        }
        Ok(builder.numbered(start.unwrap_or(0) as usize, order))
    }

    /// Under `-t` it is the upper triangle, without the diagonal.
    fn matrix(&mut self, order: usize) -> Result<Draft> {
        let is_triangle = self.peek().replace(' ', "").len() != order;
        let mut builder = if is_triangle { Builder::default() } else { Builder::matrix() };
        for u in 0..order.saturating_sub(is_triangle.into()) {
            let (row, first) = (self.next()?.replace(' ', ""), if is_triangle { u + 1 } else { 0 });
            if first + row.len() != order || row.contains(|c| c != '0' && c != '1') {
                refuse!("expected a row of {} zeros and ones, but found {}", order - first, shown(&row));
            }
            row.match_indices('1').try_for_each(|(v, _)| builder.edge(u as Vertex, (first + v) as Vertex))?;
        }
        Ok(builder.numbered(0, order))
    }
}
