//! Counts by shape and by orbit, as `wildsets count --by-shape` writes them.

use std::io::{self, Write};
use std::sync::Arc;

use wildsets::{BigUint, Ending, Error, Orbits, Plan, Runner, Shape, Style, Vertex, count_text};
use wildsets_common::answer::Labels;
use wildsets_common::graph::Names;

/// Counts on one graph. A count that was cut short has only a bound on its total, and no table of CSV.
pub(crate) fn answer(
    plan: &Arc<Plan>,
    runner: &Runner,
    by_vertex: bool,
    style: Style,
    out: &mut impl Write,
) -> anyhow::Result<Ending> {
    let (names, window) = (plan.graph().names(), plan.window());
    let written = match (by_vertex, style) {
        (false, Style::Json) => {
            runner.count_by_shape(plan).map(|counts| write_json(plan, &counts, None, out))
        }
        (false, _) => runner.count_by_shape(plan).map(|counts| write_shapes(&counts, style, out)),
        (true, Style::Json) => {
            runner.count_by_orbit(plan).map(|orbits| write_json(plan, orbits.by_shape(), Some(&orbits), out))
        }
        (true, _) => runner.count_by_orbit(plan).map(|orbits| write_orbits(&orbits, names, style, out)),
    };
    match written {
        Err(Error::Stopped { ending, .. }) if style == Style::Csv => Ok(ending),
        Err(Error::Stopped { ending, found, .. }) => {
            Ok(count_text::write((style == Style::Json, false), &found, window, false, out)
                .map(|()| ending)?)
        }
        written => Ok(written?.map(|()| Ending::Complete)?),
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

fn write_json(
    plan: &Plan,
    counts: &[(Shape, BigUint)],
    orbits: Option<&Orbits>,
    out: &mut impl Write,
) -> io::Result<()> {
    fn list<T: ToString>(counts: &[T]) -> serde_json::Value {
        counts.iter().map(T::to_string).collect()
    }
    let mut by_size = vec![BigUint::ZERO; plan.window().max + 1];
    counts.iter().for_each(|(shape, count)| by_size[shape.vertex_count()] += count);
    let entry = |(shape, count): &(Shape, BigUint)| {
        format!(r#"{{"graph6":{},"count":"{count}"}}"#, serde_json::Value::from(shape.graph6()))
    };
    let by_shape = counts.iter().map(entry).collect::<Vec<_>>().join(",");
    write!(out, r#"{{"sets":"{}","by_size":{},"by_shape":[{by_shape}]"#, total(counts), list(&by_size))?;
    if let Some(orbits) = orbits {
        write!(out, r#","by_orbit":{{"#)?;
        for (name, v) in plan.graph().names().iter().zip(0..) {
            write!(
                out,
                "{}{}:{}",
                if v == 0 { "" } else { "," },
                serde_json::Value::from(name),
                list(orbits.of(v))
            )?;
        }
        write!(out, "}}")?;
    }
    writeln!(out, "}}")
}

fn total(counts: &[(Shape, BigUint)]) -> BigUint {
    counts.iter().map(|(_, count)| count).sum()
}
