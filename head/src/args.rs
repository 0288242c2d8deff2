//! The head's flags, and what they resolve to.

use std::net::{SocketAddr, ToSocketAddrs};
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::RangedU64ValueParser;
use tokio_rustls::TlsAcceptor;
use wildsets_proto::token::{Role, Token};
use wildsets_support::daemon::{self, LogArgs};
use wildsets_support::units;

use crate::Fault;
use crate::reactor::Settings;
use crate::rpc::{Access, Tokens, listener};
use crate::store::OpenOptions;

/// Run the head of a cluster
///
/// The head takes jobs from clients, hands their pending rows to satellites, and keeps everything in its
/// state folder. After a crash or a stop, start it on the same folder: its jobs, satellites and clients
/// carry on by themselves.
#[derive(Debug, Clone, clap::Parser)]
#[command(after_help = "Example:\n  wildsets head --fac 16 --state-dir state")]
pub struct Args {
    /// Split a job until N rows are pending, and keep its queue at that level
    #[arg(long, value_name = "N", default_value_t = 16)]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(1..=1_000_000))]
    fac: usize,

    /// Listen here; port 0 takes any free port. Off loopback, tokens or --insecure are needed
    #[arg(long, value_name = "HOST:PORT", default_value = "127.0.0.1:50051")]
    listen: String,

    /// Once listening, write the head's URL to FILE
    #[arg(long, value_name = "FILE")]
    pub(crate) address_file: Option<PathBuf>,

    /// Keep jobs and rows in DIR [default: ~/.local/state/wildsets]
    #[arg(long, value_name = "DIR")]
    state_dir: Option<PathBuf>,

    /// Wait up to T for another head to let go of the state folder
    #[arg(long, value_name = "T", default_value = "10s", value_parser = units::duration)]
    lock_wait: Duration,

    /// First rebuild the state folder's database from its whole records, and keep the old one
    #[arg(long)]
    salvage: bool,

    /// Give a satellite's slices to others once it has been silent for T, and drop an upload that has
    #[arg(long, value_name = "T", default_value = "30s", value_parser = period)]
    lease: Duration,

    /// Delete the job of a --head command once that command has been gone for T
    #[arg(long, value_name = "T", default_value = "2m", value_parser = period)]
    grace: Duration,

    /// Keep at most N jobs, ended ones included
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    max_jobs: usize,

    /// Pause jobs that write rows once graphs and rows take SIZE on disk
    #[arg(long, value_name = "SIZE", default_value = "1T", value_parser = units::bytes)]
    max_disk: u64,

    /// Keep graphs, requests and replies within SIZE of memory. Allow the process a quarter more
    #[arg(long, value_name = "SIZE", default_value = "4G", value_parser = units::bytes)]
    max_memory: u64,

    /// Read the clients' token from FILE [default: the variable WILDSETS_CLIENT_TOKEN]
    #[arg(long, value_name = "FILE")]
    client_token_file: Option<PathBuf>,

    /// Read the satellites' token from FILE [default: the variable WILDSETS_SATELLITE_TOKEN]
    #[arg(long, value_name = "FILE")]
    satellite_token_file: Option<PathBuf>,

    /// Listen off loopback without tokens: whoever can connect may read, run and falsify jobs
    #[arg(long)]
    insecure: bool,

    /// Without tokens, also serve the status page and the metrics under the host name NAME. May be repeated
    #[arg(long, value_name = "NAME")]
    allow_host: Vec<String>,

    /// Serve TLS with the PEM certificate chain in FILE
    #[arg(long, value_name = "FILE", requires = "tls_key")]
    tls_cert: Option<PathBuf>,

    /// The PEM private key of --tls-cert
    #[arg(long, value_name = "FILE", requires = "tls_cert")]
    tls_key: Option<PathBuf>,

    #[command(flatten)]
    pub(crate) log: LogArgs,
}

fn period(text: &str) -> Result<Duration, &'static str> {
    let sensible = Duration::from_millis(100)..=Duration::from_secs(365 * 86_400);
    Some(units::duration(text)?).filter(|time| sensible.contains(time)).ok_or("expected 100ms to 365d")
}

impl Args {
    pub(crate) fn settings(&self) -> Settings {
        let &Self { fac, lease, grace, max_jobs, max_disk, max_memory, .. } = self;
        Settings { fac, lease, grace, max_jobs, max_disk, max_memory }
    }

    pub(crate) fn open_options(&self) -> OpenOptions {
        OpenOptions { patience: self.lock_wait, salvage: self.salvage }
    }

    pub(crate) fn state_dir(&self) -> PathBuf {
        let state_home =
            std::env::var_os("XDG_STATE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
        let state_home = state_home.or_else(|| Some(std::env::home_dir()?.join(".local/state")));
        self.state_dir.clone().unwrap_or_else(|| state_home.unwrap_or_default().join("wildsets"))
    }

    pub(crate) fn access(&self) -> Result<Access, Fault> {
        let listen = self.listen.rsplit_once(':').map(|(host, _)| host.to_owned());
        let names = self.allow_host.iter().cloned().chain(listen).chain([daemon::host_name()]);
        Ok(self.tokens()?.map_or_else(|| Access::Open(names.collect()), Access::Tokens))
    }

    /// Both tokens or neither: with one alone, the other door would stand open.
    fn tokens(&self) -> Result<Option<Tokens>, Fault> {
        let client = Token::find(self.client_token_file.as_deref(), Role::Client)?;
        match (client, Token::find(self.satellite_token_file.as_deref(), Role::Satellite)?) {
            (Some(client), Some(satellite)) if client.admits(satellite.header().as_bytes()) => {
                Err(Fault::SameTokens)
            }
            (Some(client), Some(satellite)) => Ok(Some(Tokens { client, satellite })),
            (None, None) => Ok(None),
            (Some(_), None) => Err(Fault::OneToken("--satellite-token-file", Role::Satellite.variable())),
            (None, Some(_)) => Err(Fault::OneToken("--client-token-file", Role::Client.variable())),
        }
    }

    /// The addresses to try, if it is safe to listen on them.
    pub(crate) fn addresses(&self, has_tokens: bool) -> Result<Vec<SocketAddr>, Fault> {
        let addresses =
            Vec::from_iter(self.listen.to_socket_addrs().map_err(|error| self.cannot_listen(error))?);
        if has_tokens || self.insecure || addresses.iter().all(|address| address.ip().is_loopback()) {
            Ok(addresses)
        } else {
            Err(Fault::Exposed(self.listen.clone()))
        }
    }

    pub(crate) fn cannot_listen(&self, error: std::io::Error) -> Fault {
        Fault::Listen(self.listen.clone(), error)
    }

    pub(crate) fn tls(&self) -> Result<Option<TlsAcceptor>, Fault> {
        let Some((certificate, key)) = self.tls_cert.as_ref().zip(self.tls_key.as_ref()) else {
            return Ok(None);
        };
        let read = |path: &Path| std::fs::read(path).map_err(|error| Fault::Read(path.into(), error));
        Ok(Some(listener::tls(&read(certificate)?, &read(key)?)?))
    }
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;

    #[test]
    fn any_address_but_loopback_needs_tokens_or_consent() {
        let allowed = |flags: &[&str], has_tokens| {
            Args::parse_from([&["head"], flags].concat()).addresses(has_tokens).is_ok()
        };
        assert!(allowed(&[], false) && allowed(&["--listen", "[::1]:0"], false));
        for listen in ["0.0.0.0:0", "[::]:0"] {
            assert!(!allowed(&["--listen", listen], false));
            assert!(
                allowed(&["--listen", listen], true) && allowed(&["--listen", listen, "--insecure"], false)
            );
        }
    }
}
