//! The yardstick of the benchmark on networks: visits every connected set of up to K vertices once (Wernicke's
//! ESU), and tests it against a table of all distances. Of the library it uses only the reader.
//!
//! `one_by_one GRAPH connected|metric|convex K` prints the number of members.

use std::error::Error;

use wildsets_common::{Family, Graph, Vertex, formats};

/// The distance from one vertex to another, and how many neighbours of the second are closer to the first.
type Cell = (u8, u8);

struct Enumerator<'a> {
    graph: &'a Graph,
    family: Family,
    bound: usize,
    table: Vec<Vec<Cell>>,
    set: Vec<Vertex>,
    /// The vertices that may extend the set, for each level in turn.
    extension: Vec<Vertex>,
    is_seen: Vec<bool>,
}

/// The cells from `source`, up to a distance of `radius`. The rest are zero.
fn cells(graph: &Graph, source: Vertex, radius: u8) -> Vec<Cell> {
    let (mut cells, mut layer) = (vec![(0, 0u8); graph.vertex_count()], vec![source]);
    for distance in 1..=radius {
        let mut next = Vec::new();
        for &v in layer.iter().flat_map(|&u| graph.neighbours(u)).filter(|&&v| v != source) {
            let (known, steps) = &mut cells[v as usize];
            if *known == 0 {
                *known = distance;
                next.push(v);
            }
            *steps = steps.saturating_add(u8::from(*known == distance));
        }
        layer = next;
    }
    cells
}

impl Enumerator<'_> {
    /// Whether each vertex has a first step, or all its first steps, toward each earlier one in the set.
    fn is_member(&self) -> bool {
        let cell = |s: Vertex, t: Vertex| self.table[s as usize][t as usize];
        let holds = |s: Vertex, t: Vertex| {
            let (distance, steps) = cell(s, t);
            let inside =
                || self.set.iter().filter(|&&u| cell(u, t).0 == 1 && cell(s, u).0 + 1 == distance).count();
            distance == 1
                || if self.family == Family::Convex { inside() == usize::from(steps) } else { inside() > 0 }
        };
        self.family == Family::Connected
            || (1..self.set.len()).rev().all(|j| self.set[..j].iter().all(|&s| holds(s, self.set[j])))
    }

    /// The members that add at least one vertex of the extension from `start` on.
    fn count(&mut self, start: usize) -> u64 {
        let (end, is_last) = (self.extension.len(), self.set.len() + 1 == self.bound);
        if is_last && self.family == Family::Connected {
            return (end - start) as u64;
        }
        let mut members = 0;
        for i in start..end {
            self.set.push(self.extension[i]);
            members += u64::from(self.is_member());
            if !is_last {
                let neighbours = self.graph.neighbours(self.extension[i]).iter();
                self.extension
                    .extend(neighbours.filter(|&&v| !std::mem::replace(&mut self.is_seen[v as usize], true)));
                members += self.count(i + 1);
                self.extension.drain(end..).for_each(|v| self.is_seen[v as usize] = false);
            }
            self.set.pop();
        }
        members
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [path, family, bound] = &arguments[..] else { return Err("give GRAPH, FAMILY and K".into()) };
    let (family, bound): (Family, u8) = (family.parse()?, bound.parse()?);
    if bound == 0 || !matches!(family, Family::Connected | Family::Metric | Family::Convex) {
        return Err("K is at least 1, and the family is connected, metric or convex".into());
    }
    let graph = &formats::open(path, &Default::default())?.next().ok_or("the file has no graph")??.graph;
    let sources = graph.vertices().filter(|_| family != Family::Connected);
    let mut enumerator = Enumerator {
        graph,
        family,
        bound: bound.into(),
        table: sources.map(|source| cells(graph, source, bound - 1)).collect(),
        set: Vec::new(),
        extension: Vec::new(),
        is_seen: vec![false; graph.vertex_count()],
    };
    let with_root = |root: Vertex| {
        (enumerator.is_seen[root as usize], enumerator.extension) = (true, vec![root]);
        enumerator.count(0)
    };
    println!("{}", 1 + graph.vertices().map(with_root).sum::<u64>());
    Ok(())
}
