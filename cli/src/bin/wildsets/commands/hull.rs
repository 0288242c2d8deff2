//! `wildsets hull`: the least convex set around some vertices.

use std::io::Write;
use std::process::ExitCode;

use wildsets_common::answer::Labels;
use wildsets_common::membership::hull;

use crate::args::{GraphArgs, named, style};
use crate::output::Output;

/// Print the convex hull of a set: the least convex set that holds it
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  wildsets hull examples/paper.edges --set 2,6")]
pub(crate) struct Args {
    #[command(flatten)]
    graph: GraphArgs,

    /// The vertices of the set
    #[arg(long, value_name = "V,..", required = true, allow_negative_numbers = true)]
    set: Vec<String>,

    /// Write the hull as a JSON array of names
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    let mut out = Output::stdout().unguarded();
    let lines = args.graph.resolved(|graph| {
        let hull = hull(&graph, &named(&graph, "--set", &args.set)?)?;
        Ok(Labels::new(graph.names(), style(args.json)).list(&hull) + "\n")
    })?;
    for line in lines {
        out.write_all(line?.as_bytes())?;
        out.tick()?;
    }
    out.finish()?;
    Ok(ExitCode::SUCCESS)
}
