//! Counts by shape and by orbit: as `wildsets count --by-shape` writes them, and as a part saves them.

use std::collections::BTreeMap;
use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use super::{Labels, Style};
use crate::graph::Names;
use crate::shapes::{Orbits, Shape};
use crate::{BigUint, Vertex, Window};

/// The answer of `count --by-shape`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ByShape {
    /// The sets of each shape.
    Shapes(Vec<(Shape, BigUint)>),
    /// Those, and each vertex's counts by orbit.
    Orbits(Names, Orbits),
}

/// The counts in the line of a part.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Saved {
    /// Each shape's graph6 and count.
    by_shape: Vec<(String, String)>,
    /// Each vertex's name, and its counts with blanks between them.
    by_orbit: Option<Vec<(String, String)>>,
}

impl ByShape {
    /// Writes the counts, which are of the sets in `window`.
    pub fn write(&self, window: Window, style: Style, out: &mut impl Write) -> io::Result<()> {
        match (self, style) {
            (_, Style::Json) => self.write_json(window, out),
            (Self::Shapes(counts), _) => write_shapes(counts, style, out),
            (Self::Orbits(names, orbits), _) => write_orbits(orbits, names, style, out),
        }
    }

    /// Adds another part. `None` if that has counts of another kind, or of other vertices.
    pub fn add(&mut self, other: Self) -> Option<()> {
        let (sums, counts) = match (self, other) {
            (Self::Shapes(sums), Self::Shapes(counts)) => (sums, counts),
            (Self::Orbits(names, sums), Self::Orbits(same, orbits))
                if *names == same && sums.width == orbits.width =>
            {
                for (sum, count) in sums.table.iter_mut().zip(orbits.table) {
                    *sum = sum.checked_add(count)?;
                }
                (&mut sums.by_shape, orbits.by_shape)
            }
            _ => return None,
        };
        let mut totals: BTreeMap<_, _> = sums.drain(..).collect();
        counts.into_iter().for_each(|(shape, count)| *totals.entry(shape).or_default() += count);
        sums.extend(totals);
        Some(())
    }

    pub(super) fn saved(&self) -> Saved {
        let by_shape =
            self.counts().iter().map(|(shape, count)| (shape.graph6(), count.to_string())).collect();
        let Self::Orbits(names, orbits) = self else { return Saved { by_shape, by_orbit: None } };
        let counts = |v| orbits.of(v).iter().map(u128::to_string).collect::<Vec<_>>().join(" ");
        let lines = names.iter().zip(0..).map(|(name, v)| (name.into(), counts(v)));
        Saved { by_shape, by_orbit: Some(lines.collect()) }
    }

    /// The counts of a part, if they give its counts `by_size`.
    pub(super) fn from_saved(saved: Saved, by_size: &[BigUint]) -> Option<Self> {
        let entry = |(graph6, count): &(String, String)| Shape::from_graph6(graph6).zip(count.parse().ok());
        let by_shape: Vec<_> = saved.by_shape.iter().map(entry).collect::<Option<_>>()?;
        let fits = by_shape.iter().all(|(shape, _)| shape.vertex_count() < by_size.len());
        (fits && by_shape.is_sorted_by(|a, b| a.0 < b.0) && sizes(&by_shape, by_size.len()) == by_size)
            .then_some(())?;
        let Some(lines) = saved.by_orbit else { return Some(Self::Shapes(by_shape)) };

        let width = lines.first().map_or(0, |(_, counts)| counts.split_whitespace().count());
        let mut orbits = Orbits { by_shape, width, table: Vec::new() };
        for ((_, counts), number) in lines.iter().zip(1..) {
            orbits.table.extend(counts.split_whitespace().map_while(|count| count.parse::<u128>().ok()));
            (orbits.table.len() == number * width).then_some(())?;
        }
        orbits.add_up().then(|| Self::Orbits(lines.iter().map(|(name, _)| name).collect(), orbits))
    }

    fn counts(&self) -> &[(Shape, BigUint)] {
        match self {
            Self::Shapes(counts) => counts,
            Self::Orbits(_, orbits) => orbits.by_shape(),
        }
    }

    fn write_json(&self, window: Window, out: &mut impl Write) -> io::Result<()> {
        fn list<T: ToString>(counts: &[T]) -> serde_json::Value {
            counts.iter().map(T::to_string).collect()
        }
        let (counts, text) = (self.counts(), |text: &str| serde_json::Value::from(text));
        let entry = |(shape, count): &(Shape, BigUint)| {
            format!(r#"{{"graph6":{},"count":"{count}"}}"#, text(&shape.graph6()))
        };
        let by_shape = counts.iter().map(entry).collect::<Vec<_>>().join(",");
        let by_size = list(&sizes(counts, window.max + 1));
        write!(out, r#"{{"sets":"{}","by_size":{by_size},"by_shape":[{by_shape}]"#, total(counts))?;
        if let Self::Orbits(names, orbits) = self {
            write!(out, r#","by_orbit":{{"#)?;
            for (name, v) in names.iter().zip(0..) {
                write!(out, "{}{}:{}", if v == 0 { "" } else { "," }, text(name), list(orbits.of(v)))?;
            }
            write!(out, "}}")?;
        }
        writeln!(out, "}}")
    }
}

fn write_shapes(counts: &[(Shape, BigUint)], style: Style, out: &mut impl Write) -> io::Result<()> {
    let is_csv = style == Style::Csv;
    if is_csv {
        writeln!(out, "graph6,vertices,edges,graphlet,name,count")?;
    }
    for (shape, count) in counts {
        let (graph6, vertices, edges) = (shape.graph6(), shape.vertex_count(), shape.edge_count());
        let labels = [shape.graphlet().map(|number| format!("G{number}")), shape.name()];
        if is_csv {
            let quoted = |label: String| if label.contains(',') { format!("\"{label}\"") } else { label };
            let [graphlet, name] = labels.map(|label| label.map(quoted).unwrap_or_default());
            writeln!(out, "{graph6},{vertices},{edges},{graphlet},{name},{count}")?;
        } else {
            let [graphlet, name] = labels.map(|label| label.unwrap_or_else(|| "-".into()));
            writeln!(out, "{graph6}\t{vertices}\t{edges}\t{graphlet}\t{name}\t{count}")?;
        }
    }
    if is_csv { Ok(()) } else { writeln!(out, "total\t{}", total(counts)) }
}

fn write_orbits(orbits: &Orbits, names: &Names, style: Style, out: &mut impl Write) -> io::Result<()> {
    let (is_csv, labels) = (style == Style::Csv, Labels::new(names, style));
    if is_csv {
        let columns: String = (0..orbits.orbit_count()).map(|orbit| format!(",o{orbit}")).collect();
        writeln!(out, "vertex{columns}")?;
    }
    let mut line = Vec::new();
    for v in 0..names.len() as Vertex {
        line.clear();
        labels.push_list(&[v], &mut line);
        for &count in orbits.of(v) {
            line.push(if is_csv { b',' } else { b'\t' });
            // Most are small, and those print in half the time.
            match u64::try_from(count) {
                Ok(digit @ ..10) => line.push(b'0' + digit as u8),
                Ok(count) => write!(line, "{count}")?,
                Err(_) => write!(line, "{count}")?,
            }
        }
        line.push(b'\n');
        out.write_all(&line)?;
    }
    if is_csv { Ok(()) } else { writeln!(out, "total\t{}", total(orbits.by_shape())) }
}

/// The sets of each of the first so many sizes.
fn sizes(counts: &[(Shape, BigUint)], sizes: usize) -> Vec<BigUint> {
    let mut by_size = vec![BigUint::ZERO; sizes];
    counts.iter().for_each(|(shape, count)| by_size[shape.vertex_count()] += count);
    by_size
}

fn total(counts: &[(Shape, BigUint)]) -> BigUint {
    counts.iter().map(|(_, count)| count).sum()
}
