//! How a command reaches a head.

use std::path::PathBuf;
use std::time::Duration;

use wildsets::Runner;
#[cfg(feature = "service")]
use wildsets::client::{Client, Options};

use super::duration;

/// For the commands that always need a head.
#[cfg(feature = "service")]
#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Head")]
pub(crate) struct HeadArgs {
    /// The head's address
    #[arg(long, global = true, value_name = "URL", default_value = wildsets_proto::transport::DEFAULT_HEAD)]
    head: String,

    #[command(flatten)]
    access: AccessArgs,
}

#[cfg(feature = "service")]
impl HeadArgs {
    pub(crate) fn client(&self) -> anyhow::Result<Client> {
        self.access.client(&self.head)
    }
}

/// What goes with `--head`.
#[derive(Debug, clap::Args)]
pub(crate) struct AccessArgs {
    /// Read the clients' token from FILE [default: the variable WILDSETS_CLIENT_TOKEN]
    #[arg(long, global = true, value_name = "FILE")]
    token_file: Option<PathBuf>,

    /// Trust the PEM certificate in FILE for an https:// head [default: the system's]
    #[arg(long, global = true, value_name = "FILE")]
    tls_ca: Option<PathBuf>,

    /// Give up on a head that has not answered after T. One that is lost midway is waited for [default: 5s]
    #[arg(long, global = true, value_name = "T", value_parser = duration)]
    connect_timeout: Option<Duration>,
}

impl AccessArgs {
    /// A client that says on standard error why its job stands still.
    #[cfg(feature = "service")]
    fn client(&self, url: &str) -> anyhow::Result<Client> {
        let mut options = Options::new(url);
        options.token_file = self.token_file.clone();
        options.tls_ca = self.tls_ca.clone();
        options.patience = self.connect_timeout.unwrap_or(options.patience);
        Ok(Client::new(&options)?.on_notice(|notice| crate::exit::say(notice)))
    }

    /// `make`'s runner, on the head at `url`. A wrong address or token fails here, before it costs an output file.
    #[cfg(feature = "service")]
    pub(crate) fn connect(&self, url: &str, make: impl FnOnce() -> Runner) -> anyhow::Result<Runner> {
        let client = self.client(url)?;
        client.check_access()?;
        Ok(make().on(client))
    }

    #[cfg(not(feature = "service"))]
    pub(crate) fn connect(&self, _: &str, _: impl FnOnce() -> Runner) -> anyhow::Result<Runner> {
        anyhow::bail!("--head {}", crate::exit::NO_SERVICE)
    }

    pub(crate) fn is_given(&self) -> bool {
        self.token_file.is_some() || self.tls_ca.is_some() || self.connect_timeout.is_some()
    }
}
