//! `wildsets rows`: a family as disjoint 012-rows.

use std::ops::ControlFlow::{Break, Continue};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use wildsets_common::answer::{CountForm, Footer, Header, Style};
use wildsets_common::rows::Tally;
use wildsets_common::search::{Batch, Keep, Plan};

use super::parts::{self, PartArgs, Product};
use crate::args::{CheckpointArgs, Form, GraphArgs, QueryArgs, WhereArgs, row_style};
use crate::output::{Output, start_rows};
use crate::runner::{Ending, Place, Runner};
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

    /// Write CSV: a column for each vertex, and for each end of the window if it cuts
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
    place: WhereArgs,

    #[command(flatten)]
    share: PartArgs,

    #[command(flatten)]
    checkpoint: CheckpointArgs,
}

pub(crate) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    let mut runner = args.place.resolve()?;
    if args.trace {
        args.query.ensure_superclauses()?;
        runner = runner.at(Place::Traced);
    } else if let Some(seed) = args.shuffle {
        runner = runner.at(Place::Shuffled(seed));
    }
    let stream = Stream::open(&args.graph, &args.query)?;
    let flags =
        [("--summary", args.summary), ("--json", args.json), ("--csv", args.csv), ("--sparse", args.sparse)];
    let (part, path) = (args.share.part, args.output.as_deref());
    let form = Form { command: ("rows", &flags), part, lists: !args.summary, path };
    let (runner, mut out) = args.checkpoint.resolve(runner, &args.graph.inputs(&args.query), form)?;
    if let Some(part) = part {
        let product = if args.summary {
            Product::Count(CountForm::Summary)
        } else {
            Product::Rows(row_style(args.json, args.csv, args.sparse))
        };
        return parts::run(part, product, stream, &runner, out);
    }
    let small = if args.summary { SMALL_COUNT } else { SMALL_LIST };
    stream.answer(&runner, &mut out, small, |plan, _, runner, out| answer(args, plan, runner, out))?;
    out.finish()?;
    Ok(ExitCode::SUCCESS)
}

fn answer(args: &Args, plan: &Arc<Plan>, runner: &Runner, out: &mut Output) -> anyhow::Result<Ending> {
    let style = if args.summary { Style::Json } else { row_style(args.json, args.csv, args.sparse) };
    let start = || start_rows(&Header::new(plan.graph(), plan.query()), style, out);
    let writer = (!args.summary).then(start).transpose()?.map(Arc::new);
    let keep = if args.summary && args.limit.is_none() { Keep::Tally } else { Keep::Rows };

    let mut tally = Tally::default();
    let mut room = args.limit.map_or(usize::MAX, |limit| limit.try_into().unwrap_or(usize::MAX));
    let mut write = |batch: &Batch| {
        tally.merge(&batch.tally);
        writer.iter().try_for_each(|writer| writer.batch(batch, out))?;
        out.tick()
    };
    let ending = runner.stream_to(plan, keep, writer.clone(), |batch| {
        // Only a row beyond the limit shows that the answer is partial.
        if let Some(left) = room.checked_sub(batch.rows.len()) {
            room = left;
            return write(batch).map(Continue);
        }
        let mut last = Batch::new(Keep::Rows);
        batch.rows.iter().take(room).for_each(|row| last.push(row.ones, row.twos));
        write(&last).map(|()| Break(Ending::Limit))
    })?;
    Footer::new(&tally, plan.window(), ending.is_complete()).write(style, out)?;
    Ok(ending)
}
