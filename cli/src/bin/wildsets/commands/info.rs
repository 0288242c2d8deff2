//! `wildsets info`: what kind of graph a file holds, and so which families coincide.

use std::io::{self, Write};
use std::process::ExitCode;

use wildsets_common::Graph;
use wildsets_common::graph::classes::{Effort, Structure};

use crate::args::GraphArgs;
use crate::output::Output;

/// Describe a graph, and say which families coincide on it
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
    for (graph, number) in args.graph.graphs()?.zip(1u64..) {
        let graph = graph?;
        let structure = Structure::of(&graph, if args.exact { Effort::Exact } else { Effort::Quick });
        if args.json {
            write_json(&graph, &structure, &mut out)?;
        } else {
            out.announce_graph(number, crate::args::style(false))?;
            write_text(&graph, &structure, &mut out)?;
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

fn write_json(graph: &Graph, structure: &Structure, out: &mut Output) -> io::Result<()> {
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
    out.write_all((line + "}\n").as_bytes())
}

fn write_text(graph: &Graph, structure: &Structure, out: &mut Output) -> io::Result<()> {
    let mut line = |name: &str, value: &dyn std::fmt::Display| {
        out.write_all(format!("{:21}{value}\n", format!("{name}:")).as_bytes())
    };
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
