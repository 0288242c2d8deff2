//! `wildsets cnf`: a query as a formula.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, ensure};
use wildsets_common::cnf::Formula;

use crate::args::{GraphArgs, QueryArgs};
use crate::output::Output;

/// Write a query as DIMACS CNF, for a model counter
///
/// The first variables are the vertices, in order. The formula has exactly one model for each member.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  wildsets cnf examples/karate.edges --family convex -o karate.cnf")]
pub(crate) struct Args {
    #[command(flatten)]
    graph: GraphArgs,

    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    query: QueryArgs,
}

pub(crate) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    args.graph.read_weights(&args.query)?;
    let mut graphs = args.graph.graphs()?;
    let graph = graphs.next().context("the file holds no graph")??;
    ensure!(graphs.next().transpose()?.is_none(), "a formula is about one graph, but the file holds several");
    let formula = Formula::new(&graph, &args.query.resolve(&graph)?)?;
    let mut out = Output::beside(args.output.as_deref(), &args.graph.inputs(&args.query))?.unguarded();
    formula.write(&mut out)?;
    out.finish()?;
    Ok(ExitCode::SUCCESS)
}
