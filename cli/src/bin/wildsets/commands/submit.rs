//! `wildsets submit`: a job that runs on without its client.

use std::io::Write;
use std::process::ExitCode;

use wildsets::client::Job;
use wildsets_common::counting::Options;
use wildsets_common::search::Keep;
use wildsets_common::search::task::{Detail, Terms};

use crate::args::{GraphArgs, HeadArgs, MethodArgs, ObjectiveArgs, QueryArgs};
use crate::output::Output;

/// Start a job on a head, and leave it running
///
/// Prints the job's id, for `wildsets jobs`. Each graph of the file is a job of its own.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  wildsets submit examples/gr-40-200.edges --max-size 10 --id first")]
pub(crate) struct Args {
    #[command(flatten)]
    graph: GraphArgs,

    /// Only count the sets, and store no rows. The rows are counted too, if that takes about a minute or less, or
    /// with --method rows
    #[arg(long)]
    count: bool,

    /// Like --count, but count just the sets of each size, which is far faster
    #[arg(long)]
    sizes_only: bool,

    /// Like --sizes-only, and count the sets by shape too
    #[arg(long)]
    by_shape: bool,

    /// Like --sizes-only, and count the sets that hold each vertex too. With --by-shape, count each vertex by orbit
    #[arg(long)]
    by_vertex: bool,

    /// Find the sets with the best scores, as `wildsets best` does
    #[arg(long, conflicts_with_all = ["count", "sizes_only", "by_shape", "by_vertex"])]
    best: bool,

    /// Give the job this id, so that repeating the command starts no second job. Later graphs get ID.2, ID.3 ...
    #[arg(long, value_parser = clap::builder::NonEmptyStringValueParser::new())]
    id: Option<String>,

    /// A label for listings
    #[arg(long, default_value = "", hide_default_value = true)]
    name: String,

    #[command(flatten)]
    objective: ObjectiveArgs,

    #[command(flatten)]
    method: MethodArgs,

    #[command(flatten)]
    query: QueryArgs,

    #[command(flatten)]
    head: HeadArgs,
}

pub(crate) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    anyhow::ensure!(args.best || !args.objective.is_given(), "scores, --top and --minimize need --best");
    let client = args.head.client()?;
    let keep = match args {
        Args { by_shape: true, by_vertex: true, .. } => Keep::Orbits,
        Args { by_shape: true, .. } => Keep::Shapes,
        Args { by_vertex: true, .. } => Keep::Vertices,
        Args { sizes_only: true, .. } => Keep::Sizes,
        Args { count: true, .. } => Keep::Tally,
        _ => Keep::Rows,
    };
    let is_count = matches!(keep, Keep::Tally | Keep::Sizes);
    let (method, memory) = (args.method.method(), args.method.memory);
    anyhow::ensure!(
        is_count || method.is_none() && memory.is_none(),
        "--method and --memory need --count or --sizes-only"
    );
    let mut out = Output::stdout().unguarded();
    let id = |number: u64| {
        args.id.as_ref().map(|id| if number == 1 { id.clone() } else { format!("{id}.{number}") })
    };
    let mut announce = |job: Job| {
        writeln!(out, "{}", job.id)?;
        out.flush().map(|()| super::jobs::explain(&job))
    };
    if args.best {
        for (problem, number) in args.objective.problems(&args.graph, &args.query)?.zip(1..) {
            let (plan, objective) = problem?;
            announce(client.submit_best(&plan, &objective, id(number).as_deref(), &args.name)?)?;
        }
    } else {
        for (plan, number) in args.graph.plans(&args.query)?.zip(1..) {
            let plan = plan?;
            let terms =
                Terms::new(&plan, method.unwrap_or_default(), Detail::Affordable)?.filter(|_| is_count);
            let sweep = terms.map(|terms| (terms, memory.unwrap_or(Options::default().memory)));
            announce(client.submit_with(&plan, (keep, sweep), id(number).as_deref(), &args.name)?)?;
        }
    }
    Ok(ExitCode::SUCCESS)
}
