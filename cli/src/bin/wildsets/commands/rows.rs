//! `wildsets rows`: a family as disjoint 012-rows.

use std::io::{self, BufWriter};
use std::path::PathBuf;
use std::process::ExitCode;

use wildsets::save::Product;
use wildsets_common::answer::CountForm;
use wildsets_common::{sampling, search};

use crate::args::{CheckpointArgs, Form, GraphArgs, PartArgs, QueryArgs, WhereArgs, row_style};
use crate::exit;
use crate::output::Output;
use crate::runner::executor;
use crate::stream::{SMALL_COUNT, SMALL_LIST, Stream};

/// List a family as disjoint 012-rows
///
/// A row has a digit for each vertex: 1 is in, 0 is out and 2 is free. It stands for those of its sets whose
/// size lies in the window. The last line says whether the answer is complete.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  wildsets rows examples/karate.edges --max-size 5 --json -o karate.jsonl")]
pub(crate) struct Args {
    #[command(flatten)]
    graph: GraphArgs,

    /// Write JSON Lines: a header, the ones and twos of each row, and the totals
    #[arg(long)]
    json: bool,

    /// Write CSV: a column for each vertex, and min_size and max_size where they rule out sets
    #[arg(long, conflicts_with_all = ["json", "summary", "part"])]
    csv: bool,

    /// Write text that names only the ones and twos of each row, with a | between them: for large graphs
    #[arg(long, conflicts_with_all = ["json", "csv", "summary"])]
    sparse: bool,

    /// Find every row, but write only the totals, in JSON
    #[arg(long)]
    summary: bool,

    /// Stop after N rows of each graph
    #[arg(long, value_name = "N", conflicts_with_all = ["checkpoint", "part"])]
    limit: Option<u64>,

    /// Vary the order of the rows by SEED, on one thread. The first rows are no uniform sample: see `sample`
    #[arg(long, value_name = "SEED", conflicts_with_all = ["checkpoint", "head", "part", "trace"])]
    shuffle: Option<u64>,

    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Show the superclauses, and the stack after each step, on standard error; needs --engine superclause
    #[arg(long, conflicts_with_all = ["checkpoint", "head", "part"])]
    trace: bool,

    #[command(flatten)]
    query: QueryArgs,

    #[command(flatten)]
    runner: WhereArgs,

    #[command(flatten)]
    share: PartArgs,

    #[command(flatten)]
    checkpoint: CheckpointArgs,
}

pub(crate) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    let mut runner = args.share.apply(args.runner.resolve()?);
    if args.trace {
        args.query.ensure_superclauses()?;
        runner = runner.silent().on(executor(|plan, _, sink| {
            Ok(search::trace(plan, sink, &mut BufWriter::new(io::stderr()))?.is_empty())
        }));
    } else if let Some(seed) = args.shuffle {
        runner = runner.on(executor(move |plan, keep, sink| Ok(sampling::shuffled(plan, seed, keep, sink))));
    }
    let stream = Stream::open(&args.graph, &args.query)?;
    let flags =
        [("--summary", args.summary), ("--json", args.json), ("--csv", args.csv), ("--sparse", args.sparse)];
    let form = Form { command: ("rows", &flags), lists: !args.summary, path: args.output.as_deref() };
    let (runner, mut out) = args.checkpoint.resolve(runner, &args.graph.inputs(&args.query), form)?;
    let product = match args.summary {
        true => Product::Count(CountForm::Summary),
        false => Product::Rows(row_style(args.json, args.csv, args.sparse)),
    };
    let is_part = args.share.part.is_some();
    let small = if args.summary && !is_part { SMALL_COUNT } else { SMALL_LIST };
    let ending = stream.answer(&runner, &mut out, small, |plan, _, runner, out| {
        Ok(runner.write(plan, product, args.limit, out, Output::tick)?.0)
    })?;
    out.finish()?;
    // A part that is cut short fails, so that a batch engine sees it.
    Ok(if is_part { exit::status(ending) } else { ExitCode::SUCCESS })
}
