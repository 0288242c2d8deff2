//! Writes a graph for other tools, or for a look at what was read.

use std::borrow::Cow;
use std::io::{self, Write};

use super::error::shown;
use super::{Format, limits};
use crate::{Graph, Vertex};

/// The formats that are written.
pub const FORMATS: [Format; 6] =
    [Format::EdgeList, Format::Csv, Format::Graph6, Format::Sparse6, Format::GraphMl, Format::Dot];

/// Whether a file of this format may hold one graph after another.
pub fn holds_several(format: Format) -> bool {
    matches!(format, Format::Graph6 | Format::Sparse6 | Format::Dot)
}

/// Why the format cannot hold this graph, if it cannot.
pub fn obstacle(graph: &Graph, format: Format) -> Option<String> {
    let is_lost = |name: &&str| match format {
        // Readers of tables trim their cells, and unify line ends.
        Format::EdgeList | Format::Csv => {
            name.is_empty() || name.trim() != *name || name.contains(['\r', '\0'])
        }
        Format::GraphMl => name.is_empty()
            || name.contains(
                |c| matches!(c, '\0'..='\x08' | '\x0b' | '\x0c' | '\x0e'..='\x1f' | '\u{fffe}' | '\u{ffff}'),
            ),
        // DOT has no way to escape a backslash.
        Format::Dot => {
            name.contains(['\r', '\0'])
                || name
                    .split(['"', '\n'])
                    .any(|part| part.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1)
        }
        _ => false,
    };
    let count = graph.vertex_count() as u64;
    if format == Format::Graph6 && count * count / 12 > limits::BYTES {
        return Some(format!(
            "graph6 of {count} vertices is larger than {} GiB: use sparse6",
            limits::BYTES >> 30
        ));
    }
    graph.names().iter().find(is_lost).map(|name| format!("{format} cannot hold the name {}", shown(name)))
}

/// What the format changes about this graph.
pub fn warning(graph: &Graph, format: Format) -> Option<&'static str> {
    let mut names = graph.names().iter();
    match format {
        Format::EdgeList if isolated(graph).next().is_some() => {
            Some("an edge list has no place for isolated vertices, so each is written as a loop")
        }
        Format::Csv if names.clone().any(is_formula) => {
            Some("names that a spreadsheet would take for formulas get an apostrophe before them")
        }
        Format::Graph6 | Format::Sparse6
            if names.by_ref().zip(0u64..).any(|(name, v)| name != v.to_string()) =>
        {
            Some("this format has no names, so the vertices are numbered from 0 in their order")
        }
        _ => None,
    }
}

/// Writes a graph that has no [`obstacle`], in one of the [`FORMATS`].
pub fn graph(graph: &Graph, format: Format, out: &mut impl Write) -> io::Result<()> {
    let written =
        |write: fn(&str) -> Cow<'_, str>| graph.names().iter().map(write).collect::<crate::graph::Names>();
    match format {
        Format::EdgeList => {
            let (names, lines) = (written(word), graph.edge_count() + isolated(graph).count());
            // With SNAP's counts, no reader takes the first edge for a header.
            writeln!(out, "# Nodes: {} Edges: {lines}", graph.vertex_count())?;
            let mut pairs = graph.edges().chain(isolated(graph).map(|v| (v, v)));
            pairs.try_for_each(|(u, v)| writeln!(out, "{} {}", &names[u], &names[v]))
        }
        Format::Csv => {
            let names = written(csv_cell);
            writeln!(out, "Source,Target")?;
            graph.edges().try_for_each(|(u, v)| writeln!(out, "{},{}", &names[u], &names[v]))?;
            isolated(graph).try_for_each(|v| writeln!(out, "{},", &names[v]))
        }
        Format::GraphMl => {
            let names = written(|name| {
                quick_xml::escape::escape(name)
                    .replace('\n', "&#10;")
                    .replace('\r', "&#13;")
                    .replace('\t', "&#9;")
                    .into()
            });
            writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
            writeln!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
            writeln!(out, r#"  <graph edgedefault="undirected">"#)?;
            names.iter().try_for_each(|name| writeln!(out, r#"    <node id="{name}"/>"#))?;
            for (u, v) in graph.edges() {
                writeln!(out, r#"    <edge source="{}" target="{}"/>"#, &names[u], &names[v])?;
            }
            writeln!(out, "  </graph>\n</graphml>")
        }
        Format::Dot => {
            let names = written(|name| format!("\"{}\"", name.replace('"', "\\\"")).into());
            writeln!(out, "graph {{")?;
            names.iter().try_for_each(|name| writeln!(out, "  {name};"))?;
            graph.edges().try_for_each(|(u, v)| writeln!(out, "  {} -- {};", &names[u], &names[v]))?;
            writeln!(out, "}}")
        }
        Format::Graph6 => graph6(graph, out),
        Format::Sparse6 => sparse6(graph, out),
        _ => Err(io::Error::other(format!("{format} is not written"))),
    }
}

fn isolated(graph: &Graph) -> impl Iterator<Item = Vertex> {
    graph.vertices().filter(|&v| graph.degree(v) == 0)
}

/// Adds a cell in the quotes of RFC 4180.
pub(super) fn push_quoted(text: &mut String, cell: &str) {
    text.push('"');
    text.push_str(&cell.replace('"', "\"\""));
    text.push('"');
}

fn quoted_if(is_odd: bool, cell: Cow<'_, str>) -> Cow<'_, str> {
    if !is_odd {
        return cell;
    }
    let mut text = String::new();
    push_quoted(&mut text, &cell);
    text.into()
}

/// A name in an edge list, quoted if it holds a mark of any table.
fn word(name: &str) -> Cow<'_, str> {
    let is_plain = |c: char| c.is_alphanumeric() || matches!(c, '_' | '.' | '-' | '+' | '@');
    quoted_if(!name.chars().all(is_plain), name.into())
}

fn is_formula(name: &str) -> bool {
    name.trim_start().starts_with(['=', '+', '-', '@', '\'']) || name.starts_with(['\t', '\r'])
}

/// A name as a cell. An apostrophe keeps a spreadsheet from taking it for a formula.
pub(crate) fn csv_cell(name: &str) -> Cow<'_, str> {
    let cell: Cow<'_, str> = if is_formula(name) { format!("'{name}").into() } else { name.into() };
    let odd = |c: char| c.is_whitespace() || c.is_control() || matches!(c, ',' | ';' | '"' | '#');
    quoted_if(cell.is_empty() || cell.contains(odd), cell)
}

/// Packs bits into the characters of graph6 and sparse6, six to each.
struct SixBits<'w, W> {
    out: &'w mut W,
    bits: u8,
    filled: u32,
}

impl<'w, W: Write> SixBits<'w, W> {
    /// Starts with the number of vertices.
    fn new(out: &'w mut W, order: usize) -> io::Result<Self> {
        let (mark, width) = match order {
            0..63 => ("", 6),
            63..258_048 => ("~", 18),
            _ => ("~~", 36),
        };
        out.write_all(mark.as_bytes())?;
        let mut code = Self { out, bits: 0, filled: 0 };
        code.push(order as u64, width).map(|()| code)
    }

    /// Adds the lowest `width` bits of a number, from the highest of them.
    fn push(&mut self, number: u64, width: u32) -> io::Result<()> {
        for bit in (0..width).rev() {
            (self.bits, self.filled) = (self.bits << 1 | (number >> bit & 1) as u8, self.filled + 1);
            if self.filled == 6 {
                self.out.write_all(&[63 + self.bits])?;
                (self.bits, self.filled) = (0, 0);
            }
        }
        Ok(())
    }

    fn missing(&self) -> u32 {
        (6 - self.filled) % 6
    }

    fn finish(mut self, padding: u64) -> io::Result<()> {
        self.push(padding, self.missing())?;
        writeln!(self.out)
    }
}

fn graph6(graph: &Graph, out: &mut impl Write) -> io::Result<()> {
    let mut code = SixBits::new(out, graph.vertex_count())?;
    for v in graph.vertices() {
        let mut neighbours = graph.neighbours(v).iter().peekable();
        (0..v).try_for_each(|u| code.push(neighbours.next_if_eq(&&u).is_some().into(), 1))?;
    }
    code.finish(0)
}

fn sparse6(graph: &Graph, out: &mut impl Write) -> io::Result<()> {
    out.write_all(b":")?;
    let order = graph.vertex_count();
    let (mut code, mut current) = (SixBits::new(out, order)?, 0);
    let width = usize::BITS - order.saturating_sub(1).leading_zeros();
    for v in graph.vertices() {
        for &u in graph.neighbours(v).iter().take_while(|&&u| u < v) {
            if v > current + 1 {
                code.push(1 << width | u64::from(v), width + 1)?;
            }
            code.push(u64::from(v == current + 1) << width | u64::from(u), width + 1)?;
            current = v;
        }
    }
    // Padding of ones alone would read as a loop at the last vertex.
    if order == 1 << width && current as usize + 2 == order && code.missing() > width {
        code.push(0, 1)?;
    }
    code.finish(u64::MAX)
}
