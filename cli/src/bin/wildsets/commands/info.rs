//! `wildsets info`: what kind of graph a file holds, so which families coincide, and how it was read.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use serde_json::json;
use wildsets_common::Graph;
use wildsets_common::answer::quoted;
use wildsets_common::formats::reading::{Column, Reading, Storage};
use wildsets_common::formats::{Format, Loaded};
use wildsets_common::graph::classes::{Effort, Structure};

use crate::args::{GraphArgs, with_warning};
use crate::output::Output;

/// How many edges are shown.
const FIRST_EDGES: usize = 5;

/// Describe a graph, say which families coincide on it, and show how its file was read
///
/// The diameter is the greatest distance within a component. On a large graph it may be given as bounds,
/// and "geodetic" as unknown; --exact settles both.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  wildsets info examples/karate.edges")]
pub(crate) struct Args {
    #[command(flatten)]
    graph: GraphArgs,

    /// Write a line of JSON for each graph
    #[arg(long)]
    json: bool,

    /// Settle everything, even if that takes a search from every vertex
    #[arg(long)]
    exact: bool,
}

pub(crate) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    let mut out = Output::stdout().unguarded();
    let graphs = args.graph.open()?;
    let (format, storage) = (graphs.format(), graphs.storage().clone());
    for (loaded, number) in with_warning(graphs).zip(1u64..) {
        let Loaded { graph, reading, .. } = loaded?;
        let origin = Origin { format, storage: &storage, reading };
        let structure = Structure::of(&graph, if args.exact { Effort::Exact } else { Effort::Quick });
        if args.json {
            write_json(&graph, &structure, &origin, &mut out)?;
        } else {
            out.announce_graph(number, crate::args::style(false))?;
            write_text(&graph, &structure, &mut out)?;
            origin.write_text(&graph, &mut out)?;
        }
        out.tick()?;
    }
    out.finish()?;
    Ok(ExitCode::SUCCESS)
}

/// Each class by its JSON key and its name.
fn classes(structure: &Structure) -> [(&'static str, &'static str, Option<bool>); 6] {
    [
        ("tree", "tree", Some(structure.tree)),
        ("chordal", "chordal", Some(structure.chordal)),
        ("distance_hereditary", "distance-hereditary", Some(structure.distance_hereditary)),
        ("ptolemaic", "Ptolemaic", Some(structure.ptolemaic)),
        ("geodetic", "geodetic", structure.geodetic),
        ("block_graph", "block graph", Some(structure.block_graph)),
    ]
}

/// The three equalities of section 3.4 of the paper, likewise.
fn equalities(structure: &Structure) -> [(&'static str, &'static str, Option<bool>); 3] {
    [
        ("metric_equals_connected", "metric = connected", Some(structure.distance_hereditary)),
        ("convex_equals_metric", "convex = metric", structure.geodetic),
        ("convex_equals_connected", "convex = connected", Some(structure.block_graph)),
    ]
}

fn write_json(graph: &Graph, structure: &Structure, origin: &Origin<'_>, out: &mut Output) -> io::Result<()> {
    let (vertices, edges, components) = (graph.vertex_count(), graph.edge_count(), structure.components);
    let mut line =
        format!(r#"{{"vertices":{vertices},"edges":{edges},"components":{components},"diameter":"#);
    line += &match structure.diameter.clone().into_inner() {
        (least, most) if least == most => least.to_string(),
        (least, most) => format!(r#"null,"diameter_bounds":[{least},{most}]"#),
    };
    for (key, _, holds) in classes(structure).into_iter().chain(equalities(structure)) {
        line += &format!(r#","{key}":{}"#, serde_json::Value::from(holds));
    }
    line += &format!(r#","read":{}}}"#, origin.json(graph));
    out.write_all((line + "\n").as_bytes())
}

fn write_line(name: &str, value: &dyn Display, out: &mut Output) -> io::Result<()> {
    out.write_all(format!("{:21}{value}\n", format!("{name}:")).as_bytes())
}

fn write_text(graph: &Graph, structure: &Structure, out: &mut Output) -> io::Result<()> {
    let mut line = |name: &str, value: &dyn Display| write_line(name, value, out);
    line("vertices", &graph.vertex_count())?;
    line("edges", &graph.edge_count())?;
    line("components", &structure.components)?;
    let within = if structure.components > 1 { " within a component" } else { "" };
    match structure.diameter.clone().into_inner() {
        (least, most) if least == most => line("diameter", &format_args!("{least}{within}"))?,
        (least, most) => line("diameter", &format_args!("{least} to {most}{within} (--exact settles it)"))?,
    }
    for (_, name, holds) in classes(structure).into_iter().chain(equalities(structure)) {
        line(name, &holds.map_or("unknown (--exact settles it)", |holds| if holds { "yes" } else { "no" }))?;
    }
    Ok(())
}

/// How a graph was read.
struct Origin<'a> {
    format: Format,
    storage: &'a Storage,
    reading: Reading,
}

fn first_edges(graph: &Graph) -> impl Iterator<Item = [&str; 2]> {
    graph.edges().take(FIRST_EDGES).map(|(u, v)| [u, v].map(|end| &graph.names()[end]))
}

impl Origin<'_> {
    fn json(&self, graph: &Graph) -> serde_json::Value {
        let column = |column: &Column| json!({ "number": column.number, "heading": column.heading });
        let columns = self.reading.columns.as_ref();
        json!({
            "format": self.format.name(),
            "compression": self.storage.compression,
            "sheet": self.storage.sheet,
            "encoding": self.storage.encoding,
            "columns": columns.map(|columns| columns.ends.each_ref().map(column)),
            "tie_column": columns.and_then(|columns| columns.tie.as_ref()).map(column),
            "dropped": self.reading.dropped,
            "inferred": self.reading.inferred,
            "first_edges": first_edges(graph).collect::<Vec<_>>(),
        })
    }

    fn write_text(&self, graph: &Graph, out: &mut Output) -> io::Result<()> {
        let mut line = |name: &str, value: &dyn Display| write_line(name, value, out);
        let Reading { columns, dropped, inferred } = &self.reading;
        line("format", &self.format)?;
        self.storage.compression.iter().try_for_each(|name| line("compression", name))?;
        self.storage.sheet.iter().try_for_each(|name| line("sheet", &quoted(name)))?;
        line("encoding", &self.storage.encoding)?;
        if let Some(columns) = columns {
            line("ends", &format_args!("columns {} and {}", columns.ends[0], columns.ends[1]))?;
            columns.tie.iter().try_for_each(|tie| line("ties", &format_args!("column {tie}")))?;
        }
        line("dropped", &if dropped.is_empty() { "nothing".into() } else { dropped.join(", ") })?;
        inferred.iter().try_for_each(|note| line("inferred", note))?;
        let edges: Vec<_> = first_edges(graph).map(|ends| ends.map(quoted).join(" -- ")).collect();
        line("first edges", &if edges.is_empty() { "none".into() } else { edges.join(", ") })
    }
}
