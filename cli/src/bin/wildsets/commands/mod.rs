//! The subcommands, a file for each.

mod best;
mod check;
mod cnf;
mod completions;
mod convert;
mod count;
mod estimate;
mod geodesics;
#[cfg(feature = "service")]
mod health;
mod hull;
mod info;
#[cfg(feature = "service")]
mod jobs;
mod man;
mod merge;
mod report;
mod rows;
mod sample;
mod sets;
#[cfg(feature = "service")]
mod submit;
mod verify;

use std::process::ExitCode;

#[derive(Debug, clap::Subcommand)]
#[command(defer = true)]
pub(crate) enum Command {
    Rows(rows::Args),
    Sets(sets::Args),
    Count(count::Args),
    Best(best::Args),
    Sample(sample::Args),
    Estimate(estimate::Args),
    Report(report::Args),
    Info(info::Args),
    Convert(convert::Args),
    Check(check::Args),
    Hull(hull::Args),
    Geodesics(geodesics::Args),
    #[cfg(feature = "service")]
    Head(wildsets_head::Args),
    #[cfg(feature = "service")]
    Satellite(wildsets_satellite::Args),
    #[cfg(feature = "service")]
    Submit(submit::Args),
    #[cfg(feature = "service")]
    Jobs(jobs::Args),
    #[cfg(feature = "service")]
    Health(health::Args),
    Verify(verify::Args),
    Merge(merge::Args),
    Cnf(cnf::Args),
    Completions(completions::Args),
    Man(man::Args),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<ExitCode> {
        match self {
            Self::Rows(args) => rows::run(&args),
            Self::Sets(args) => sets::run(&args),
            Self::Count(args) => count::run(&args),
            Self::Best(args) => best::run(&args),
            Self::Sample(args) => sample::run(&args),
            Self::Estimate(args) => estimate::run(&args),
            Self::Report(args) => report::run(&args),
            Self::Info(args) => info::run(&args),
            Self::Convert(args) => convert::run(&args),
            Self::Check(args) => check::run(&args),
            Self::Hull(args) => hull::run(&args),
            Self::Geodesics(args) => geodesics::run(&args),
            #[cfg(feature = "service")]
            Self::Head(args) => Ok(wildsets_head::run(&args).map(|()| ExitCode::SUCCESS)?),
            #[cfg(feature = "service")]
            Self::Satellite(args) => Ok(wildsets_satellite::run(&args).map(|()| ExitCode::SUCCESS)?),
            #[cfg(feature = "service")]
            Self::Submit(args) => submit::run(&args),
            #[cfg(feature = "service")]
            Self::Jobs(args) => jobs::run(&args),
            #[cfg(feature = "service")]
            Self::Health(args) => health::run(&args),
            Self::Completions(args) => completions::run(&args),
            Self::Man(args) => man::run(&args),
            Self::Verify(args) => verify::run(&args),
            Self::Merge(args) => merge::run(&args),
            Self::Cnf(args) => cnf::run(&args),
        }
    }
}
