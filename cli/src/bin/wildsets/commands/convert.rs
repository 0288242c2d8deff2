//! `wildsets convert`: the graph that was read, in another format.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, bail, ensure};
use wildsets_common::Graph;
use wildsets_common::formats::{Format, write};

use crate::args::{GraphArgs, format_names};
use crate::exit;
use crate::output::Output;

/// Write the graph that was read, to check it or to hand it to another tool
///
/// Only the vertices, their names and the edges are written. graph6 and sparse6 have no names.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  wildsets convert examples/karate.edges --to graphml -o karate.graphml")]
pub(crate) struct Args {
    #[command(flatten)]
    graph: GraphArgs,

    /// The format to write
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = format_names(&write::FORMATS))]
    to: Format,

    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    let mut graphs = args.graph.resolved(|graph| writable(graph, args.to))?;
    let first = graphs.next().context("the file holds no graph")??;
    ensure!(
        write::holds_several(args.to) || graphs.next().transpose()?.is_none(),
        "the file holds several graphs, but {} only one: use --to graph6, sparse6 or dot",
        args.to
    );
    let mut out = Output::beside(args.output.as_deref(), &[args.graph.path()])?.unguarded();
    let mut warned = false;
    for graph in [Ok(first)].into_iter().chain(graphs) {
        let graph = graph?;
        if !warned && let Some(warning) = write::warning(&graph, args.to) {
            exit::say(format_args!("warning: {warning}"));
            warned = true;
        }
        write::graph(&graph, args.to, &mut out)?;
        out.tick()?;
    }
    out.finish()?;
    Ok(ExitCode::SUCCESS)
}

fn writable(graph: Graph, format: Format) -> anyhow::Result<Graph> {
    match write::obstacle(&graph, format) {
        Some(obstacle) => bail!(obstacle),
        None => Ok(graph),
    }
}
