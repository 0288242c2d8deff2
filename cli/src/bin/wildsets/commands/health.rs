//! `wildsets health`: a probe for scripts and containers.

use std::process::ExitCode;

use crate::args::HeadArgs;

/// Succeed if a head is serving
///
/// It prints nothing and needs no token. With a long --connect-timeout, it waits for a head to start.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  wildsets health --head http://127.0.0.1:50051 --connect-timeout 1m")]
pub(crate) struct Args {
    #[command(flatten)]
    head: HeadArgs,
}

pub(crate) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    args.head.client()?.check_health()?;
    Ok(ExitCode::SUCCESS)
}
