//! The worker of a wildsets cluster: it dials a head, searches the slices that it is given, and keeps nothing.

mod best;
mod job;
mod session;
mod tasks;

use std::io;
use std::num::NonZero;
use std::path::PathBuf;
use std::pin::pin;

use clap::builder::RangedU64ValueParser;
use wildsets_proto::limits;
use wildsets_proto::satellite::v1::Hello;
use wildsets_proto::token::{Role, Token};
use wildsets_proto::transport::{Backoff, DEFAULT_HEAD, DialError, Dialer, is_transient, root_cause};
use wildsets_support::daemon::{self, LogArgs};

use crate::session::Session;
use crate::tasks::Capacity;

/// Run a satellite, which searches for a head
///
/// Satellites may start before the head, and may come and go during a job. One that loses its head keeps
/// dialling. On SIGTERM or Ctrl-C it hands its work back and ends.
#[derive(Debug, Clone, clap::Parser)]
#[command(after_help = "Example:\n  wildsets satellite --head http://127.0.0.1:50051 --threads 8")]
pub struct Args {
    /// The head to work for
    #[arg(long, value_name = "URL", default_value = DEFAULT_HEAD)]
    head: String,

    /// Search on N threads [default: the CPUs that this process was given]
    #[arg(long, value_name = "N")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=limits::THREADS as u64))]
    threads: Option<usize>,

    /// Let one task of a sweep take about SIZE at most, whatever its job asks for. Each thread may run one
    #[arg(long, value_name = "SIZE", value_parser = wildsets_support::units::bytes)]
    memory: Option<u64>,

    /// Go by NAME in the head's logs [default: HOST/PID]
    #[arg(long)]
    name: Option<String>,

    /// Read the satellites' token from FILE [default: the variable WILDSETS_SATELLITE_TOKEN]
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,

    /// Trust the PEM certificate in FILE for an https:// head [default: the system's]
    #[arg(long, value_name = "FILE")]
    tls_ca: Option<PathBuf>,

    #[command(flatten)]
    log: LogArgs,
}

/// Why a satellite cannot start, or cannot go on.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Fault);

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error(transparent)]
    Dial(#[from] DialError),
    #[error("the head at {0} refuses this satellite: {1}")]
    Refused(String, String),
    #[error("cannot start: {0}")]
    Start(io::Error),
}

/// Works until SIGTERM or Ctrl-C, or until the head refuses it. It sets up the process's logs and signals.
pub fn run(args: &Args) -> Result<(), Error> {
    args.log.start();
    let threads = args.threads.unwrap_or_else(cpus);
    // The runtime's pool for blocking work is the satellite's set of search threads, and its queue holds the
    // slices in reserve. This thread only moves messages.
    let runtime =
        tokio::runtime::Builder::new_current_thread().max_blocking_threads(threads).enable_all().build();
    let runtime = runtime.map_err(|error| Error(Fault::Start(error)))?;
    let ending = runtime.block_on(work(args, threads));
    runtime.shutdown_background();
    ending.map_err(Error)
}

/// The standard library heeds affinity and cgroups. Slurm may grant CPUs without enforcing either.
fn cpus() -> usize {
    let granted =
        std::env::var("SLURM_CPUS_PER_TASK").ok().and_then(|count| count.parse::<NonZero<usize>>().ok());
    let usable = std::thread::available_parallelism().ok();
    granted.into_iter().chain(usable).min().map_or(1, NonZero::get).min(limits::THREADS)
}

async fn work(args: &Args, threads: usize) -> Result<(), Fault> {
    let mut stop = pin!(daemon::stop_signal().map_err(Fault::Start)?);
    let token = Token::find(args.token_file.as_deref(), Role::Satellite).map_err(DialError::from)?;
    let dialer = Dialer::new(&args.head, token.as_ref(), args.tls_ca.as_deref())?;
    let name = args.name.clone().unwrap_or_else(|| format!("{}/{}", daemon::host_name(), std::process::id()));
    let (hello, capacity) = (Hello::new(name, threads as u32), Capacity::new(threads, args.memory));

    let (mut backoff, mut last_cause) = (Backoff::default(), String::new());
    loop {
        let joined = tokio::select! {
            joined = Session::join(dialer.link(), hello.clone(), capacity.clone()) => joined,
            () = &mut stop => return Ok(()),
        };
        let status = match joined {
            Err(status) if !is_transient(&status) => {
                return Err(Fault::Refused(args.head.clone(), status.message().into()));
            }
            Err(status) => status,
            Ok(mut session) => {
                tracing::info!(head = args.head, threads, "joined the head");
                (backoff, last_cause) = Default::default();
                tokio::select! {
                    status = session.serve() => status,
                    () = &mut stop => {
                        session.leave().await;
                        return Ok(());
                    }
                }
            }
        };
        let cause = root_cause(&status);
        if cause != last_cause {
            tracing::warn!(head = args.head, cause, "waiting for the head");
            last_cause = cause;
        }
        tokio::select! {
            () = tokio::time::sleep(backoff.delay()) => {}
            () = &mut stop => return Ok(()),
        }
    }
}
