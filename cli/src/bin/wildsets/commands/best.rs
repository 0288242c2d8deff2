//! `wildsets best`: the members with the best scores.

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use wildsets::graph::Names;
use wildsets::{Best, Ending, Runner};
use wildsets_common::answer::Labels;

use crate::args::{GraphArgs, ObjectiveArgs, QueryArgs, WhereArgs, style};
use crate::exit;
use crate::output::Output;

/// Find the members of a family with the best scores, exactly
///
/// Prints a score and a set on each line, the best first. Of two sets with equal scores the smaller comes first, and
/// then the one that holds the first vertex in which they differ. A search that was cut short prints the best sets
/// found and a bound on the score, and the status is then not 0.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  wildsets best examples/karate.edges --family convex --max-size 33")]
pub(crate) struct Args {
    #[command(flatten)]
    graph: GraphArgs,

    /// Write JSON Lines: the sets with their scores as decimal strings, and then whether they are optimal
    #[arg(long)]
    json: bool,

    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    objective: ObjectiveArgs,

    #[command(flatten)]
    query: QueryArgs,

    #[command(flatten)]
    runner: WhereArgs,
}

pub(crate) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    let runner = args.runner.resolve()?;
    let problems = args.objective.problems(&args.graph, &args.query)?;
    let mut out = Output::beside(args.output.as_deref(), &args.objective.inputs(&args.graph, &args.query))?;
    let mut ending = Ending::Complete;
    for (problem, number) in problems.zip(1..) {
        let (plan, objective) = problem?;
        let best = runner.best(&plan, &objective)?;
        out.announce_graph(number, style(args.json))?;
        ending = write(&best, plan.graph().names(), args.json, &runner, &mut out)?;
        out.tick()?;
        if !ending.is_complete() {
            break;
        }
    }
    out.finish()?;
    Ok(exit::status(exit::warn(ending)))
}

/// Writes the answer that `runner` gave, and returns how its search ended.
pub(super) fn write(
    best: &Best,
    names: &Names,
    json: bool,
    runner: &Runner,
    out: &mut Output,
) -> io::Result<Ending> {
    let (labels, optimal) = (Labels::new(names, style(json)), best.optimal);
    for (score, set) in &best.sets {
        match json {
            true => writeln!(out, r#"{{"score":"{score}","set":{}}}"#, labels.list(set))?,
            false => writeln!(out, "{score}\t{}", labels.list(set))?,
        }
    }
    match (json, best.bound) {
        (true, Some(bound)) => writeln!(out, r#"{{"optimal":{optimal},"bound":"{bound}"}}"#)?,
        (true, None) => writeln!(out, r#"{{"optimal":{optimal},"bound":null}}"#)?,
        (false, None) => writeln!(out, "# optimal: there is no such set")?,
        (false, Some(_)) if optimal => writeln!(out, "# optimal")?,
        (false, Some(bound)) => writeln!(out, "# partial: no score is better than {bound}")?,
    }
    Ok(if optimal { Ending::Complete } else { runner.poll().break_value().unwrap_or(Ending::Cancelled) })
}
