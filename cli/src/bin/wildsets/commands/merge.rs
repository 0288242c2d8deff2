//! `wildsets merge`: joins the parts of a job.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use wildsets::Runner;

use crate::args::row_style;
use crate::exit;
use crate::output::Output;

/// Join the parts that `rows --part` or `count --part` wrote
///
/// Prints what the command would have printed without --part. Parts that are missing, repeated, cut short or
/// from another job are refused.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  \
    for i in 0 1 2; do wildsets count examples/karate.edges --part $i/3 > part-$i; done\n  \
    wildsets merge part-*")]
pub(crate) struct Args {
    /// The files of all parts, in any order
    #[arg(value_name = "PART", required = true)]
    parts: Vec<PathBuf>,

    /// Write JSON, whichever way the parts were asked for
    #[arg(long)]
    json: bool,

    /// Write the rows, or the counts by shape, as CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,

    /// Write the rows as text that names only their ones and twos
    #[arg(long, conflicts_with_all = ["json", "csv"])]
    sparse: bool,

    /// Write to FILE instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> Result<ExitCode> {
    // The parts of a file of graphs are read side by side, and there may be thousands.
    let _ = rlimit::increase_nofile_limit(args.parts.len() as u64 + 64);
    let Args { json, csv, sparse, .. } = *args;
    let style = (json || csv || sparse).then(|| row_style(json, csv, sparse));
    let open = || Output::beside(args.output.as_deref(), &args.parts).map(Output::unguarded);
    Runner::new(1).on_notice(|notice| exit::say(notice)).merge_into(&args.parts, style, open)?.finish()?;
    Ok(ExitCode::SUCCESS)
}
