//! The head of a wildsets cluster: it keeps jobs on disk and shares their pending rows among satellites.
//!
//! `scheduler` decides who searches what, `store` keeps it, and `reactor` drives both on one thread.
//! `memory` keeps all of them within `--max-memory`.
//! Sockets and `async` stay in `rpc`.

mod args;
mod reactor;
mod rpc;
mod spec;

// For the simulation and the fuzzers.
#[doc(hidden)]
pub mod memory;
#[doc(hidden)]
pub mod scheduler;
#[doc(hidden)]
pub mod search;
#[doc(hidden)]
pub mod store;

use std::io;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::pin::pin;

pub use args::Args;
use tokio::net::TcpListener;
use tokio::sync::oneshot;
use wildsets_proto::token::TokenError;
use wildsets_support::daemon;

use crate::reactor::Reactor;
use crate::rpc::{Access, listener};
use crate::store::{Store, StoreError};

/// Why a head cannot start, or cannot go on.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Fault);

#[derive(Debug, thiserror::Error)]
enum Fault {
    #[error(transparent)]
    Token(#[from] TokenError),
    #[error("clients and satellites need a token each: add {0} or set {1}")]
    OneToken(&'static str, &'static str),
    #[error("clients and satellites need different tokens")]
    SameTokens,
    #[error(
        "{0} is not a loopback address: give --client-token-file and --satellite-token-file, or --insecure"
    )]
    Exposed(String),
    #[error("cannot listen on {0}: {1}")]
    Listen(String, io::Error),
    #[error("cannot read {0}: {1}")]
    Read(PathBuf, io::Error),
    #[error("cannot write {0}: {1}")]
    Write(PathBuf, io::Error),
    #[error("cannot use --tls-cert and --tls-key: {0}")]
    Tls(#[from] listener::TlsError),
    #[error("cannot use the state folder {0}: {1}")]
    Store(PathBuf, StoreError),
    #[error("cannot start: {0}")]
    Start(io::Error),
    #[error("the head has broken down, and can be started again on the same state folder")]
    Broken,
}

/// Serves until SIGTERM or Ctrl-C, and then commits what it has. It sets up the process's logs and signals.
pub fn run(args: &Args) -> Result<(), Error> {
    args.log.start();
    // Each satellite and each client takes a descriptor.
    let _ = rlimit::increase_nofile_limit(1 << 20);
    let workers = std::thread::available_parallelism().map_or(1, |cores| cores.get().min(8));
    let mut runtime = tokio::runtime::Builder::new_multi_thread();
    let runtime = runtime.worker_threads(workers).max_blocking_threads(16).enable_all().build();
    let runtime = runtime.map_err(|error| Error(Fault::Start(error)))?;
    let ending = runtime.block_on(serve(args));
    // Streams are cut, not waited for. Their clients and satellites come back by themselves.
    runtime.shutdown_background();
    ending.map_err(Error)
}

async fn serve(args: &Args) -> Result<(), Fault> {
    let mut stop = pin!(daemon::stop_signal().map_err(Fault::Start)?);
    #[cfg(unix)]
    survive_file_size_limit().map_err(Fault::Start)?;

    let (access, tls) = (args.access()?, args.tls()?);
    let (addresses, secure) = (args.addresses(matches!(access, Access::Tokens(_)))?, tls.is_some());
    let folder = args.state_dir();
    let (path, options) = (folder.clone(), args.open_options());
    let opened = tokio::select! {
        () = &mut stop => return Ok(()),
        opened = tokio::task::spawn_blocking(move || Store::open(&path, options)) => opened,
    };
    let (store, jobs) =
        opened.map_err(|_| Fault::Broken)?.map_err(|error| Fault::Store(folder.clone(), error))?;
    let listener = TcpListener::bind(&addresses[..]).await.map_err(|error| args.cannot_listen(error))?;
    let address = listener.local_addr().map_err(|error| args.cannot_listen(error))?;

    let (reactor, run) = Reactor::start(args.settings(), store, jobs);
    let (alive, mut ended) = oneshot::channel();
    let thread = std::thread::Builder::new().name("reactor".into());
    let react = move || {
        run();
        alive.send(())
    };
    thread.spawn(react).map_err(Fault::Start)?;

    let url = url(address, secure);
    if let Some(path) = &args.address_file {
        write_whole(path, &format!("{url}\n")).map_err(|error| Fault::Write(path.clone(), error))?;
    }
    tracing::info!(url, state_dir = %folder.display(), "the head is listening");
    if !secure && !address.ip().is_loopback() {
        tracing::warn!("without TLS, tokens and graphs cross the network in the clear");
    }
    let routes = rpc::routes(&reactor, args.settings(), access).await;
    let asked = tokio::select! {
        () = stop => true,
        () = listener::serve(listener, tls, routes) => false,
        _ = &mut ended => return Err(Fault::Broken),
    };
    let _ = reactor.call(Reactor::stop).await;
    ended.await.ok().filter(|()| asked).ok_or(Fault::Broken)?;
    tracing::info!("the head has stopped");
    Ok(())
}

/// Makes a write beyond `ulimit -f` fail, and so pause its job, where it would kill the process.
#[cfg(unix)]
fn survive_file_size_limit() -> io::Result<()> {
    tokio::signal::unix::signal(libc::SIGXFSZ.into()).map(drop)
}

/// Where others find a head that listens on `address`. One that listens everywhere goes by its host's name.
fn url(address: SocketAddr, secure: bool) -> String {
    let scheme = if secure { "https" } else { "http" };
    match address.ip().is_unspecified() {
        true => format!("{scheme}://{}:{}", daemon::host_name(), address.port()),
        false => format!("{scheme}://{address}"),
    }
}

/// Writes a file so that whoever waits for it never reads half.
fn write_whole(path: &Path, text: &str) -> io::Result<()> {
    // A rename would replace a link or a device, such as /dev/stdout, instead of writing to it.
    if path.symlink_metadata().is_ok_and(|file| !file.is_file()) {
        return std::fs::write(path, text);
    }
    let draft = path.with_added_extension("new");
    std::fs::write(&draft, text)?;
    std::fs::rename(draft, path)
}
