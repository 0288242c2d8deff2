//! The numbers of vertices and edges that an edge list may state, in a comment or on its first line.

use std::collections::HashSet;

use super::Sheet;
use super::records::BLANKS;
use crate::formats::error::{Fault, Result};

/// What a file says about its graph.
#[derive(Debug, Clone, Default)]
pub(super) struct Counts {
    /// The records that this takes.
    pub lines: usize,
    pub vertices: Option<u64>,
    /// In KONECT's bipartite graphs both sides are numbered from 1. `vertices` counts the left.
    pub right: Option<u64>,
    pub edges: Option<u64>,
    pub directed: bool,
    pub bipartite: bool,
}

impl Counts {
    /// From the comments of SNAP or KONECT.
    pub fn commented(sheet: &Sheet<'_>) -> Option<Self> {
        let words: Vec<Vec<_>> =
            sheet.comments.iter().map(|line| line.split_ascii_whitespace().collect()).collect();
        if let Some([kind @ ("sym" | "asym" | "bip"), ..]) = words.first().map(Vec::as_slice) {
            let number = |place: usize| words.get(1)?.get(place)?.parse().ok();
            let (directed, bipartite) = (*kind == "asym", *kind == "bip");
            return Some(Self {
                lines: 0,
                edges: number(0),
                vertices: number(1),
                right: number(2),
                directed,
                bipartite,
            });
        }
        let stated = |key: &str| {
            let pairs = words.iter().flat_map(|line| line.windows(2));
            pairs.into_iter().find(|pair| pair[0].eq_ignore_ascii_case(key))?[1]
                .trim_end_matches(',')
                .parse()
                .ok()
        };
        let directed = sheet.comments.iter().any(|line| line.starts_with("Directed"));
        Some(Self {
            vertices: Some(stated("nodes:")?),
            edges: Some(stated("edges:")?),
            directed,
            ..Self::default()
        })
    }

    /// Whether these are SNAP's counts of a bare list, with an edge for every record.
    pub fn covers(&self, sheet: &Sheet<'_>) -> bool {
        let mut listed = 0;
        let is_bare = sheet.options.header.is_none()
            && sheet.options.columns.is_none()
            && sheet.records.clone().all(|row| {
                listed += 1;
                row.width == 2
            });
        is_bare && self.edges == Some(listed)
    }

    /// From a first line `N`, `N M` or `N N M`, or the two lines `N` and `M`.
    pub fn leading(sheet: &Sheet<'_>) -> Result<Option<Self>> {
        let numbers = |place: usize| -> Option<Vec<u64>> {
            sheet.sample.get(place)?.iter().map(|cell| cell.parse().ok()).collect()
        };
        let (lines, vertices, edges) = match (numbers(0).as_deref(), numbers(1).as_deref()) {
            _ if sheet.options.header == Some(false) || sheet.sample.len() < 2 => return Ok(None),
            (Some(&[n]), Some(&[m])) => (2, n, Some(m)),
            (Some(&[n]), _) => (1, n, None),
            (Some(&[n, m]), _) => (1, n, Some(m)),
            (Some(&[n, columns, m]), _) if n == columns => (1, n, Some(m)),
            _ => return Ok(None),
        };
        let (mut seen, mut listed) = (HashSet::<u64, foldhash::fast::RandomState>::default(), 0);
        let fits = sheet.records.after(lines).all(|row| {
            listed += 1;
            let end = |column| row.cell(column).parse::<u64>().ok().filter(|&end| end <= vertices);
            end(0).zip(end(1)).map(|(u, v)| seen.extend([u, v])).is_some()
        });
        let is_unnumbered = seen.contains(&0) && seen.contains(&vertices);
        let doubt = |edges| {
            format!(
                "this may say that {vertices} vertices and {edges} edges follow (--header), or be an edge (--no-header)"
            )
        };
        if !fits || is_unnumbered {
            let is_doubtful = |&edges: &u64| {
                sheet.options.header.is_none() && lines == 1 && tallies(sheet, vertices, edges)
            };
            return edges
                .filter(is_doubtful)
                .map_or(Ok(None), |edges| Err(Fault::new(doubt(edges)).on(sheet.sample[0].line)));
        }
        let counts = Some(Self { lines, vertices: Some(vertices), edges, ..Self::default() });
        let (first, width) = (&sheet.sample[0], sheet.sample[0].cells.len());
        let edges = edges.unwrap_or(listed);
        let is_narrower = sheet.sample[lines..].iter().all(|row| row.cells.len() > width);
        // As an edge, the line would end at a vertex far beyond all others, or be a loop that changes nothing.
        let is_far = width == 2 && edges > vertices.saturating_add(1) && seen.len() as u64 >= vertices / 2;
        let is_loop = width == 3 || edges == vertices && seen.len() as u64 == vertices;
        if sheet.options.header == Some(true)
            || width == 1 && vertices != listed
            || edges == listed && (is_far || is_loop || is_narrower && width == 2)
            || width == 1 && seen.len() as u64 == vertices
        {
            return Ok(counts);
        }
        // The edges may be listed from both ends, or cut short.
        let is_whole = edges == listed && (sheet.records.delimiter == BLANKS || !seen.contains(&edges))
            || edges.checked_mul(2) == Some(listed)
                && seen.len() as u64 == vertices
                && !seen.contains(&vertices);
        let is_apart =
            width == 2 && (3..edges).contains(&listed) && !seen.contains(&vertices) && !seen.contains(&edges);
        let cause = match width {
            1 => format!("{vertices} may count the vertices (--header), or the edges (then delete it)"),
            _ if is_whole || is_far || is_apart || is_narrower && listed > 1 => doubt(edges),
            _ => return Ok(None),
        };
        Err(Fault::new(cause).on(first.line))
    }
}

/// Whether so many edges, on at most so many names of any kind, follow the first record.
fn tallies(sheet: &Sheet<'_>, vertices: u64, edges: u64) -> bool {
    let (below, mut names) = (sheet.records.after(1), HashSet::new());
    if memchr::memchr_iter(b'\n', below.rest().trim_end().as_bytes()).count() as u64 + 1 != edges {
        return false;
    }
    let is_within = below.all(|row| {
        names.extend(row.cells.iter().take(2).cloned());
        names.len() as u64 <= vertices
    });
    let is_edge = sheet.sample[0].cells.iter().any(|cell| names.contains(cell));
    is_within
        && (!is_edge && edges > 2
            || names.len() as u64 == vertices && !names.contains(sheet.sample[0].cell(1)))
}
