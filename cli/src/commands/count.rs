//! `wildsets count`: how many members a family has.

use std::io::{self, Write};
use std::ops::ControlFlow::Continue;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use anyhow::Context;
use wildsets_common::answer::{Style, quoted};
use wildsets_common::counting::{self, ByVertex, Method, Options, VertexTally};
use wildsets_common::graph::Names;
use wildsets_common::rows::Tally;
use wildsets_common::search::{Keep, Plan};
use wildsets_common::{BigUint, Window};

use super::parts::{self, PartArgs, Product};
use crate::args::{CheckpointArgs, Form, GraphArgs, MethodArgs, QueryArgs, WhereArgs};
use crate::exit;
use crate::host::Outcome;
use crate::output::Output;
use crate::runner::{Ending, Runner};
use crate::saved::{FromArgs, Saved};
use crate::stream::{SMALL_COUNT, Stream};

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

    /// Write JSON: the total and the counts by size or by vertex, as decimal strings
    #[arg(long)]
    json: bool,

    /// Write a line for each size, with the size and its count, and then the total
    #[arg(long)]
    by_size: bool,

    /// Write a line for each vertex, with its name and the number of members that hold it, and then the total
    #[arg(long, conflicts_with_all = ["by_size", "checkpoint", "part"])]
    by_vertex: bool,

    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    query: QueryArgs,

    #[command(flatten)]
    method: MethodArgs,

    #[command(flatten)]
    place: WhereArgs,

    #[command(flatten)]
    share: PartArgs,

    #[command(flatten)]
    checkpoint: CheckpointArgs,
}

pub(crate) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    let runner = args.place.resolve()?;
    if let Some(saved) = args.from.open(&args.query)? {
        return run_saved(args, saved, &runner);
    }
    let graph = args.graph.as_ref().context("give a GRAPH, or --from FILE")?;
    let stream = Stream::open(graph, &args.query)?;
    let flags = [("--json", args.json), ("--by-size", args.by_size)];
    let (part, path) = (args.share.part, args.output.as_deref());
    let form = Form { command: ("count", &flags), part, lists: false, path };
    let (runner, mut out) = args.checkpoint.resolve(runner, &graph.inputs(&args.query), form)?;
    let options = args.method.resolve(if runner.is_here() { Method::Auto } else { Method::Rows });
    anyhow::ensure!(options.method != Method::Rejection, counting::Error::OnlySamples);
    if let Some(part) = part {
        anyhow::ensure!(
            options.method != Method::Sweep,
            "a sweep has no parts: leave out --part or --method sweep"
        );
        return parts::run(part, Product::count(args.json, args.by_size), stream, &runner, out);
    }
    let ending = stream.answer(&runner, &mut out, SMALL_COUNT, |plan, number, runner, out| {
        if args.by_vertex && !args.json {
            out.announce_graph(number, Style::Text)?;
        }
        answer(args, plan, &options, runner, out)
    })?;
    out.finish()?;
    Ok(if ending.is_complete() { ExitCode::SUCCESS } else { exit::PARTIAL.into() })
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
    ending.warn();
    Ok(if ending.is_complete() { ExitCode::SUCCESS } else { exit::PARTIAL.into() })
}

/// Counts on one graph, as finely as the flags ask and no more: the total alone is much the cheapest.
fn answer(
    args: &Args,
    plan: &Arc<Plan>,
    options: &Options,
    runner: &Runner,
    out: &mut impl Write,
) -> anyhow::Result<Ending> {
    let (json, by_size, window) = (args.json, args.by_size, plan.window());
    let written = if args.by_vertex {
        let counts = counting::by_vertex(plan, options, runner);
        counts.map(|counts| write_vertices(&counts, plan.graph().names(), json, out))
    } else if json || by_size {
        counting::by_size(plan, options, runner)
            .map(|counts| write_sizes(&counts, window, json, by_size, out))
    } else {
        counting::count(plan, options, runner).map(|sets| writeln!(out, "{sets}"))
    };
    match runner.outcome(written)? {
        Outcome::Whole(written) => Ok(written.map(|()| Ending::Complete)?),
        Outcome::Stopped(ending, found) => {
            Ok(write((json, by_size), &found, window, false, out).map(|()| ending)?)
        }
    }
}

/// Writes the sets of some rows. A lower bound never takes the form of a count, so no script can mistake it.
pub(super) fn write(
    (json, by_size): (bool, bool),
    tally: &Tally,
    window: Window,
    complete: bool,
    out: &mut impl Write,
) -> io::Result<()> {
    let bound = if complete { "" } else { "at least " };
    if json && complete {
        write_sizes(&tally.by_size(window), window, json, by_size, out)
    } else if json {
        writeln!(out, r#"{{"complete":false,"at_least":"{}"}}"#, tally.sets(window))
    } else if by_size {
        write_table(&tally.by_size(window), window, bound, out)
    } else {
        writeln!(out, "{bound}{}", tally.sets(window))
    }
}

/// Writes a whole count from its counts by size.
pub(super) fn write_sizes(
    counts: &[BigUint],
    window: Window,
    json: bool,
    by_size: bool,
    out: &mut impl Write,
) -> io::Result<()> {
    let sets: BigUint = counts.iter().sum();
    if json {
        let by_size: Vec<_> = counts.iter().map(|count| format!("\"{count}\"")).collect();
        writeln!(out, r#"{{"sets":"{sets}","by_size":[{}]}}"#, by_size.join(","))
    } else if by_size {
        write_table(counts, window, "", out)
    } else {
        writeln!(out, "{sets}")
    }
}

fn write_table(counts: &[BigUint], window: Window, bound: &str, out: &mut impl Write) -> io::Result<()> {
    for (size, count) in counts.iter().enumerate().skip(window.min) {
        writeln!(out, "{size}\t{bound}{count}")?;
    }
    writeln!(out, "total\t{bound}{}", counts.iter().sum::<BigUint>())
}

fn write_vertices(counts: &ByVertex, names: &Names, json: bool, out: &mut impl Write) -> io::Result<()> {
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
