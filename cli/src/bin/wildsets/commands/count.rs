//! `wildsets count`: how many members a family has.

use std::io::{self, Write};
use std::ops::ControlFlow::Continue;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::Context;
use wildsets::count_text::{write, write_sizes};
use wildsets::save::Product;
use wildsets::{ByVertex, Ending, Error, Method, Plan, Runner};
use wildsets_common::answer::{CountForm, Style, quoted};
use wildsets_common::counting::{self, VertexTally};
use wildsets_common::graph::Names;
use wildsets_common::rows::Tally;
use wildsets_common::search::Keep;

use crate::args::{CheckpointArgs, Form, GraphArgs, MethodArgs, PartArgs, QueryArgs, WhereArgs};
use crate::output::Output;
use crate::saved::{FromArgs, Saved};
use crate::stream::{SMALL_COUNT, SMALL_LIST, Stream};
use crate::{exit, shapes};

/// Count the members of a family, exactly
///
/// Prints a line for each graph of the file. Where the graph has narrow cuts, no row is listed, and counts far
/// beyond any listing take seconds. A count that was cut short reads "at least N", and the status is then not 0.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  wildsets count examples/karate.edges --family convex --by-size")]
pub(crate) struct Args {
    #[command(flatten)]
    graph: Option<GraphArgs>,

    #[command(flatten)]
    from: FromArgs,

    /// Write JSON: the total and the counts by size, vertex or shape, as decimal strings
    #[arg(long)]
    json: bool,

    /// Write a line for each size, with the size and its count, and then the total
    #[arg(long)]
    by_size: bool,

    /// Write a line for each vertex, with its name and the number of members that hold it, and then the total
    #[arg(long, conflicts_with = "by_size")]
    by_vertex: bool,

    /// Write a line for each shape that members of up to 8 vertices induce. With --by-vertex, write each vertex's
    /// counts by orbit in ORCA's order, for members of up to 5
    #[arg(long, conflicts_with_all = ["by_size", "from"])]
    by_shape: bool,

    /// With --by-shape: write CSV, with a heading and no total
    #[arg(long, requires = "by_shape", conflicts_with_all = ["json", "by_size", "from"])]
    csv: bool,

    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    query: QueryArgs,

    #[command(flatten)]
    method: MethodArgs,

    #[command(flatten)]
    runner: WhereArgs,

    #[command(flatten)]
    share: PartArgs,

    #[command(flatten)]
    checkpoint: CheckpointArgs,
}

pub(crate) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    if args.by_vertex && !args.by_shape {
        anyhow::ensure!(args.share.part.is_none(), "--part cannot be used with --by-vertex");
        args.checkpoint.refuse("--by-vertex")?;
    }
    let runner = args.share.apply(args.method.apply(args.runner.resolve()?));
    if let Some(saved) = args.from.open(&args.query)? {
        return run_saved(args, saved, &runner);
    }
    let graph = args.graph.as_ref().context("give a GRAPH, or --from FILE")?;
    let stream = Stream::open(graph, &args.query)?;
    let flags = [
        ("--json", args.json),
        ("--by-size", args.by_size),
        ("--by-shape", args.by_shape),
        ("--by-vertex", args.by_vertex),
        ("--csv", args.csv),
    ];
    let form = Form { command: ("count", &flags), lists: false, path: args.output.as_deref() };
    let (runner, mut out) = args.checkpoint.resolve(runner, &graph.inputs(&args.query), form)?;
    anyhow::ensure!(runner.count_options().method != Method::Rejection, counting::Error::OnlySamples);
    let small = if args.share.part.is_some() { SMALL_LIST } else { SMALL_COUNT };
    let ending = stream.answer(&runner, &mut out, small, |plan, number, runner, out| {
        if (args.by_vertex || args.by_shape) && !args.json && args.share.part.is_none() {
            out.announce_graph(number, Style::Text)?;
        }
        answer(args, plan, runner, out)
    })?;
    out.finish()?;
    Ok(exit::status(ending))
}

fn run_saved(args: &Args, mut saved: Saved<'_>, runner: &Runner) -> anyhow::Result<ExitCode> {
    anyhow::ensure!(args.share.part.is_none(), "a saved answer has no parts: leave out --part");
    args.checkpoint.refuse("--from")?;
    let (mut out, mut ending, mut number) =
        (Output::beside(args.output.as_deref(), args.from.from.as_slice())?, Ending::Complete, 0);
    while ending.is_complete()
        && let Some(header) = saved.next_answer()?
    {
        let mut tally = Tally::default();
        let mut vertices = args.by_vertex.then(|| VertexTally::new(header.names.len(), header.window()));
        ending = saved.stream(runner, if args.by_vertex { Keep::Rows } else { Keep::Tally }, |batch| {
            tally.merge(&batch.tally);
            vertices.iter_mut().for_each(|vertices| vertices.add(batch));
            Ok(Continue(()))
        })?;
        number += 1;
        if args.by_vertex && !args.json {
            out.announce_graph(number, Style::Text)?;
        }
        match vertices.filter(|_| ending.is_complete()) {
            Some(vertices) => write_vertices(&vertices.finish(), &header.names, args.json, &mut out)?,
            None => {
                write((args.json, args.by_size), &tally, header.window(), ending.is_complete(), &mut out)?
            }
        }
    }
    out.finish()?;
    Ok(exit::status(exit::warn(ending)))
}

/// Counts on one graph, as finely as the flags ask and no more: the total alone is much the cheapest.
fn answer(args: &Args, plan: &Arc<Plan>, runner: &Runner, out: &mut Output) -> anyhow::Result<Ending> {
    let (json, by_size, window) = (args.json, args.by_size, plan.window());
    let form = match (json, by_size) {
        (true, _) => CountForm::Json,
        (false, true) => CountForm::BySize,
        (false, false) if args.csv => CountForm::Csv,
        (false, false) => CountForm::Number,
    };
    let written = if args.share.part.is_some() && args.by_shape {
        return Ok(runner.write_shape_part(plan, (args.by_vertex, form), out)?);
    } else if args.share.part.is_some() {
        return Ok(runner.write(plan, Product::Count(form), None, out, |_| Ok(()))?.0);
    } else if args.by_shape {
        return shapes::answer(plan, runner, args.by_vertex, form.style(), out);
    } else if args.by_vertex {
        runner.count_by_vertex(plan).map(|counts| write_vertices(&counts, plan.graph().names(), json, out))
    } else if json || by_size {
        runner.count_by_size(plan).map(|counts| write_sizes(&counts, window, json, by_size, out))
    } else {
        runner.count(plan).map(|sets| writeln!(out, "{sets}"))
    };
    match written {
        Err(Error::Stopped { ending, found, .. }) => {
            Ok(write((json, by_size), &found, window, false, out).map(|()| ending)?)
        }
        written => Ok(written?.map(|()| Ending::Complete)?),
    }
}

pub(super) fn write_vertices(
    counts: &ByVertex,
    names: &Names,
    json: bool,
    out: &mut impl Write,
) -> io::Result<()> {
    let mut lines = names.iter().zip(&counts.holding);
    if json {
        let field = |(name, count)| format!("{}:\"{count}\"", serde_json::Value::from(name));
        let fields: Vec<_> = lines.map(field).collect();
        writeln!(out, r#"{{"sets":"{}","by_vertex":{{{}}}}}"#, counts.sets, fields.join(","))
    } else {
        lines.try_for_each(|(name, count)| writeln!(out, "{}\t{count}", quoted(name)))?;
        writeln!(out, "total\t{}", counts.sets)
    }
}
