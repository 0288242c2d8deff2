//! `wildsets sets`: the members of a family, one by one.

use std::io;
use std::ops::ControlFlow::{self, Break, Continue};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::Context;
use wildsets::{Ending, Runner};
use wildsets_common::Window;
use wildsets_common::answer::Labels;
use wildsets_common::search::{Batch, Keep, Plan};

use crate::args::{CheckpointArgs, Form, GraphArgs, QueryArgs, WhereArgs, table_style};
use crate::exit;
use crate::lister::Lister;
use crate::output::Output;
use crate::saved::{FromArgs, Saved};
use crate::stream::{SMALL_LIST, Stream};

/// List the members of a family, one a line
///
/// The empty set is an empty line. A name that is not one plain word is written as a JSON string.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  wildsets sets examples/grid-10.edges --size 12 --limit 10")]
pub(crate) struct Args {
    #[command(flatten)]
    graph: Option<GraphArgs>,

    #[command(flatten)]
    from: FromArgs,

    /// Write each set as a JSON array of names
    #[arg(long)]
    json: bool,

    /// Write each set as a row of CSV
    #[arg(long, conflicts_with_all = ["json"])]
    csv: bool,

    /// Stop after N sets of each graph
    #[arg(long, value_name = "N", conflicts_with = "checkpoint")]
    limit: Option<u64>,

    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    query: QueryArgs,

    #[command(flatten)]
    runner: WhereArgs,

    #[command(flatten)]
    checkpoint: CheckpointArgs,
}

pub(crate) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    let runner = args.runner.resolve()?;
    if let Some(saved) = args.from.open_checked(&args.query)? {
        args.checkpoint.refuse("--from")?;
        return run_saved(args, saved, &runner);
    }
    let graph = args.graph.as_ref().context("give a GRAPH, or --from FILE")?;
    let stream = Stream::open(graph, &args.query)?;
    let flags = [("--json", args.json), ("--csv", args.csv)];
    let form = Form { command: ("sets", &flags), lists: true, path: args.output.as_deref() };
    let (runner, mut out) = args.checkpoint.resolve(runner, &graph.inputs(&args.query), form)?;
    stream.answer(&runner, &mut out, SMALL_LIST, |plan, number, runner, out| {
        out.announce_graph(number, table_style(args.json, args.csv))?;
        list(args, plan, runner, out)
    })?;
    out.finish()?;
    Ok(ExitCode::SUCCESS)
}

fn list(args: &Args, plan: &Arc<Plan>, runner: &Runner, out: &mut Output) -> anyhow::Result<Ending> {
    let mut lines =
        Lister::new(Labels::new(plan.graph().names(), table_style(args.json, args.csv)), args.limit, runner);
    Ok(runner.stream(plan, Keep::Rows, |batch| expand(batch, plan.window(), &mut lines, out))?)
}

fn run_saved(args: &Args, mut saved: Saved<'_>, runner: &Runner) -> anyhow::Result<ExitCode> {
    let mut out = Output::beside(args.output.as_deref(), args.from.from.as_slice())?;
    for number in 1.. {
        let Some(header) = saved.next_answer()? else { break };
        out.announce_graph(number, table_style(args.json, args.csv))?;
        let mut lines =
            Lister::new(Labels::new(&header.names, table_style(args.json, args.csv)), args.limit, runner);
        let ending =
            saved.stream(runner, Keep::Rows, |batch| expand(batch, header.window(), &mut lines, &mut out))?;
        exit::warn(ending);
        if ending.ends_run() {
            break;
        }
    }
    out.finish()?;
    Ok(ExitCode::SUCCESS)
}

fn expand(
    batch: &Batch,
    window: Window,
    lines: &mut Lister<'_>,
    out: &mut Output,
) -> io::Result<ControlFlow<Ending>> {
    for row in batch.rows.iter() {
        let mut members = row.members(window);
        while let Some(set) = members.advance() {
            if let Break(ending) = lines.write(set, out)? {
                return Ok(Break(ending));
            }
        }
    }
    out.tick().map(Continue)
}
