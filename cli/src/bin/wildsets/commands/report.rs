//! `wildsets report`: a family in pictures, on one page.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Context;
use clap::builder::RangedU64ValueParser;
use wildsets::Ending;
use wildsets::report::Options;

use crate::args::{GraphArgs, MethodArgs, QueryArgs, WhereArgs};
use crate::exit;
use crate::output::Output;

/// Write a page that shows the graph with its largest rows, and the counts by size, vertex and shape
///
/// The page is one HTML file that loads nothing else. An output whose name ends in .svg gets the drawing of the
/// largest row alone. A report that was cut short shows lower bounds, and the status is then not 0.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  wildsets report examples/karate.edges --family convex -o report.html")]
pub(crate) struct Args {
    #[command(flatten)]
    graph: GraphArgs,

    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Show the N largest rows
    #[arg(long, value_name = "N", default_value_t = 25)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=1000))]
    top: usize,

    /// Seek the largest rows among about the first N; counts stay exact [default: 10000000, but all through a
    /// head or with --method rows]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<u64>::new().range(1..))]
    limit: Option<u64>,

    /// Show the shapes of up to K vertices, or none for 0 [default: 5, or less on a graph with large hubs]
    #[arg(long, value_name = "K", value_parser = RangedU64ValueParser::<usize>::new().range(0..=8))]
    shapes: Option<usize>,

    #[command(flatten)]
    query: QueryArgs,

    #[command(flatten)]
    method: MethodArgs,

    #[command(flatten)]
    runner: WhereArgs,
}

pub(crate) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    let runner = args.method.apply(args.runner.resolve()?);
    let mut plans = args.graph.plans(&args.query)?;
    let plan = plans.next().context("the file holds no graph")??;
    if plans.next().is_some() {
        exit::say("warning: the file holds more, but a report covers its first graph only");
    }
    let extension = args.output.as_deref().and_then(Path::extension);
    let mut options = Options::default();
    (options.name, options.top, options.limit) = (args.graph.title(), args.top, args.limit);
    options.shapes = args.shapes;
    options.svg = extension.is_some_and(|extension| extension.eq_ignore_ascii_case("svg"));
    options.validate(plan.graph())?;
    let mut out = Output::beside(args.output.as_deref(), &args.graph.inputs(&args.query))?;
    let report = runner.report(&plan, &options)?;
    out.write_all(report.text.as_bytes())?;
    out.finish()?;
    Ok(exit::status(exit::warn(report.stopped.unwrap_or(Ending::Complete))))
}
