//! `wildsets jobs`: the jobs of a head.

mod answer;
mod listing;

use std::io::Write;
use std::process::ExitCode;

use wildsets::client::{Job, State};

use crate::args::HeadArgs;
use crate::exit;
use crate::output::Output;

/// List, follow, cancel, resume or delete the jobs of a head
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  wildsets jobs stream first -o first.rows")]
pub(crate) struct Args {
    #[command(subcommand)]
    action: Option<Action>,

    /// Write JSON Lines
    #[arg(long, global = true)]
    json: bool,

    #[command(flatten)]
    head: HeadArgs,
}

#[derive(Debug, clap::Subcommand)]
enum Action {
    /// List every job, oldest first (the default)
    #[command(after_help = "Example:\n  wildsets jobs list --json")]
    List,
    /// Show a job, with the sets found so far
    #[command(after_help = "Example:\n  wildsets jobs show first")]
    Show(Named),
    Stream(answer::StreamArgs),
    Count(answer::CountArgs),
    /// Wait for a job of `submit --best` to end, and write its sets as `wildsets best` does
    ///
    /// Stopping this command writes the best sets so far, and leaves the job running.
    #[command(after_help = "Example:\n  wildsets jobs best first")]
    Best(Named),
    /// Stop a job, and keep its rows and its place
    #[command(after_help = "Example:\n  wildsets jobs cancel first")]
    Cancel(Named),
    /// Continue a paused, cancelled or failed job
    #[command(after_help = "Example:\n  wildsets jobs resume first")]
    Resume(Named),
    /// Stop a job, and remove it from the head's disk
    #[command(after_help = "Example:\n  wildsets jobs delete first")]
    Delete(Named),
}

#[derive(Debug, clap::Args)]
struct Named {
    /// The job's id
    id: String,
}

pub(crate) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    let client = args.head.client()?;
    let brief = |job: Job| {
        explain(&job);
        if args.json { listing::json(&job, None) } else { format!("{} is {}\n", job.id, job.state) }
    };
    let text = match args.action.as_ref().unwrap_or(&Action::List) {
        Action::Stream(stream) => return stream.run(client, args.json),
        Action::Count(count) => return count.run(client, args.json),
        Action::Best(Named { id }) => return answer::best(&client, id, args.json),
        Action::List if args.json => client.jobs()?.iter().map(|job| listing::json(job, None)).collect(),
        Action::List => listing::table(&client.jobs()?),
        Action::Show(Named { id }) => {
            let (job, sets) = match client.job(id)? {
                job if job.best => (job, None),
                _ => client.count(id).map(|(job, sets)| (job, Some(sets)))?,
            };
            if args.json { listing::json(&job, sets.as_ref()) } else { listing::sheet(&job, sets.as_ref()) }
        }
        Action::Cancel(Named { id }) => brief(client.cancel(id)?),
        Action::Resume(Named { id }) => brief(client.resume(id)?),
        Action::Delete(Named { id }) => client.delete(id).map(|()| String::new())?,
    };
    let mut out = Output::stdout().unguarded();
    out.write_all(text.as_bytes())?;
    out.finish()?;
    Ok(ExitCode::SUCCESS)
}

/// Says on standard error what keeps a job from running.
pub(super) fn explain(job: &Job) {
    match job.state {
        State::Waiting => {
            exit::say(format_args!("job {} is waiting for a satellite to join the head", job.id))
        }
        State::Paused => exit::say(format_args!("job {} is paused: {}", job.id, job.reason)),
        State::Failed => exit::say(format_args!("job {} has failed: {}", job.id, job.reason)),
        _ => {}
    }
}
