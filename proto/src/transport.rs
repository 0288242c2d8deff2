//! The transport's settings, for both ends of a connection.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tonic::metadata::AsciiMetadataValue;
use tonic::service::Interceptor;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Certificate, Channel, ClientTlsConfig, Endpoint, Server, Uri};
use tonic::{Code, Request, Status};

use crate::limits;
use crate::token::{Token, TokenError};

/// Where a head listens unless told otherwise.
pub const DEFAULT_HEAD: &str = "http://127.0.0.1:50051";

const PING_EVERY: Duration = Duration::from_secs(10);
const PING_WITHIN: Duration = Duration::from_secs(20);
const CONNECT_WITHIN: Duration = Duration::from_secs(10);
const STREAM_WINDOW: u32 = 1 << 20;
/// The calls under way on one connection. Half of them are kept for those that end by themselves.
const CALLS: u32 = 2 * limits::STREAMS as u32;
/// A head reads every request at once.
const HEAD_WINDOW: u32 = 8 * STREAM_WINDOW;
/// A client may leave streams unread, and however many it does, they must not stall the others.
const DIALER_WINDOW: u32 = CALLS * STREAM_WINDOW;
/// The default of 16 KiB costs a write for every few hundred rows.
const FRAME_BYTES: u32 = 256 << 10;

/// A server with the project's settings.
pub fn server() -> Server {
    Server::builder()
        .accept_http1(true)
        .http2_keepalive_interval(Some(PING_EVERY))
        .http2_keepalive_timeout(Some(PING_WITHIN))
        .initial_stream_window_size(STREAM_WINDOW)
        .initial_connection_window_size(HEAD_WINDOW)
        .max_frame_size(FRAME_BYTES)
        .max_concurrent_streams(CALLS)
}

/// Why a head cannot even be dialled.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "the messages say it")]
pub enum DialError {
    #[error("{0:?} is not the address of a head, such as {DEFAULT_HEAD}")]
    Url(String),
    #[error("cannot read the certificate {0}: {1}")]
    Certificate(PathBuf, std::io::Error),
    #[error("a certificate was given, but {0} does not start with https://")]
    NotHttps(String),
    #[error("cannot set up TLS: {0}")]
    Tls(String),
    #[error(transparent)]
    Token(#[from] TokenError),
}

/// Presents a token on every call.
#[derive(Debug, Clone)]
pub struct Bearer(Option<AsciiMetadataValue>);

impl Interceptor for Bearer {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        if let Some(header) = &self.0 {
            request.metadata_mut().insert("authorization", header.clone());
        }
        Ok(request)
    }
}

/// A connection to a head, which dials when it is used and again after it breaks.
pub type Link = InterceptedService<Channel, Bearer>;

/// All that it takes to reach a head.
#[derive(Debug, Clone)]
pub struct Dialer {
    endpoint: Endpoint,
    bearer: Bearer,
}

impl Dialer {
    /// A bare `host:port` means `http://`. Without `authority`, TLS trusts the system's certificates.
    pub fn new(url: &str, token: Option<&Token>, authority: Option<&Path>) -> Result<Self, DialError> {
        let full = if url.contains("://") { url.to_owned() } else { format!("http://{url}") };
        let uri = full.parse::<Uri>().ok().filter(names_a_head).ok_or_else(|| DialError::Url(url.into()))?;
        let secure = uri.scheme_str() == Some("https");
        let host = uri.host().unwrap_or_default().trim_matches(['[', ']']).to_owned();
        let mut endpoint = Endpoint::from(uri)
            .connect_timeout(CONNECT_WITHIN)
            .http2_keep_alive_interval(PING_EVERY)
            .keep_alive_timeout(PING_WITHIN)
            .initial_stream_window_size(STREAM_WINDOW)
            .initial_connection_window_size(DIALER_WINDOW)
            .max_frame_size(FRAME_BYTES);
        if secure {
            let tls = ClientTlsConfig::new().domain_name(host).timeout(CONNECT_WITHIN);
            let tls = match authority {
                Some(path) => tls.ca_certificate(Certificate::from_pem(
                    std::fs::read(path).map_err(|error| DialError::Certificate(path.into(), error))?,
                )),
                None => tls.with_native_roots(),
            };
            endpoint = endpoint.tls_config(tls).map_err(|error| DialError::Tls(root_cause(&error)))?;
        } else if authority.is_some() {
            return Err(DialError::NotHttps(url.into()));
        }
        Ok(Self { endpoint, bearer: Bearer(token.map(Token::header)) })
    }

    /// A new connection. Call it inside a runtime.
    pub fn link(&self) -> Link {
        InterceptedService::new(self.endpoint.connect_lazy(), self.bearer.clone())
    }
}

/// A port that does not parse must not pass, since the scheme's own would be dialled in its place.
fn names_a_head(uri: &Uri) -> bool {
    let (Some(authority), Some(host)) = (uri.authority(), uri.host()) else { return false };
    matches!(uri.scheme_str(), Some("http" | "https"))
        && !host.is_empty()
        && !authority.as_str().contains('@')
        && (authority.as_str() == host || uri.port_u16().is_some())
}

/// Whether a call failed for want of a connection. A head gives none of these codes for a lasting fault.
pub fn is_transient(status: &Status) -> bool {
    status.source().is_some()
        || matches!(status.code(), Code::Unavailable | Code::Unknown | Code::Internal | Code::Cancelled)
}

/// What lies at the bottom of an error, where the layers above say only "transport error".
pub fn root_cause(error: &(dyn Error + 'static)) -> String {
    let root = std::iter::successors(Some(error), |&error| error.source()).last().unwrap_or(error);
    root.downcast_ref::<Status>().map_or_else(|| root.to_string(), |status| status.message().to_owned())
}

/// Waits between attempts to connect, which double and are jittered so that a crowd does not return at once.
#[derive(Debug, Default)]
pub struct Backoff {
    failures: u32,
}

impl Backoff {
    const FIRST: Duration = Duration::from_millis(25);
    /// No wait is longer.
    pub const LONGEST: Duration = Duration::from_secs(2);

    /// The next wait.
    pub fn delay(&mut self) -> Duration {
        let ceiling = Self::FIRST.saturating_mul(2u32.saturating_pow(self.failures)).min(Self::LONGEST);
        self.failures = self.failures.saturating_add(1);
        ceiling.mul_f64(rand::random_range(0.5..1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_host_and_a_port_make_an_address() {
        for url in ["127.0.0.1:50051", "http://localhost:1/", "http://[::1]:50051"] {
            assert!(Dialer::new(url, None, None).is_ok(), "{url}");
        }
        for url in ["", "ftp://localhost:1", "localhost:99999", "localhost:port", "http://:1", "a b"] {
            assert!(matches!(Dialer::new(url, None, None), Err(DialError::Url(_))), "{url}");
        }
    }

    #[test]
    fn waits_grow_up_to_a_ceiling() {
        let mut backoff = Backoff::default();
        let delays: Vec<_> = (0..100).map(|_| backoff.delay()).collect();
        assert!(delays[0] <= Backoff::FIRST);
        assert!(delays[10..].iter().all(|delay| (Backoff::LONGEST / 2..=Backoff::LONGEST).contains(delay)));
    }
}
