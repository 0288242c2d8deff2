//! Accepts connections, with or without TLS.
//!
//! tonic's own TLS offers only HTTP/2, which Prometheus and many other tools do not ask for.

use std::convert::Infallible;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::mpsc;
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::pki_types::pem::{self, PemObject};
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::{self, ServerConfig};
use tokio_stream::StreamExt;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::service::Routes;
use tonic::transport::server::Connected;
use wildsets_proto::transport;

/// A peer that has not begun to speak by then is dropped.
const HANDSHAKE_WITHIN: Duration = Duration::from_secs(10);
/// The pause after a failure to accept, which mostly means that descriptors have run out.
const ACCEPT_AFTER: Duration = Duration::from_millis(50);

/// Why a certificate and a key cannot be used.
#[derive(Debug, thiserror::Error)]
pub enum TlsError {
    #[error("the certificate cannot be read: {0}")]
    Certificate(pem::Error),
    #[error("the key cannot be read: {0}")]
    Key(pem::Error),
    #[error(transparent)]
    Unfit(#[from] rustls::Error),
}

/// TLS with this chain of certificates and this key, both in PEM.
pub fn tls(chain: &[u8], key: &[u8]) -> Result<TlsAcceptor, TlsError> {
    let chain =
        CertificateDer::pem_slice_iter(chain).collect::<Result<_, _>>().map_err(TlsError::Certificate)?;
    let key = PrivateKeyDer::from_pem_slice(key).map_err(TlsError::Key)?;
    #[allow(deprecated, reason = "it is the one that tonic's `tls-ring` gives the other end")]
    let provider = rustls::crypto::ring::default_provider();
    let mut config = ServerConfig::builder_with_provider(provider.into())
        .with_safe_default_protocol_versions()?
        .with_no_client_auth()
        .with_single_cert(chain, key)?;
    config.alpn_protocols = vec!["h2".into(), "http/1.1".into()];
    Ok(Arc::new(config).into())
}

/// Serves `routes`, and returns only if the server breaks down.
pub async fn serve(listener: TcpListener, tls: Option<TlsAcceptor>, routes: Routes) {
    match tls {
        Some(tls) => serve_after(listener, routes, |stream| tls.accept(stream)).await,
        None => {
            serve_after(listener, routes, async |stream| stream.peek(&mut [0]).await.map(|_| stream)).await
        }
    }
}

/// Each handshake has a task of its own, so a slow one holds up nobody.
async fn serve_after<F, Stream>(listener: TcpListener, routes: Routes, handshake: impl Fn(TcpStream) -> F)
where
    F: Future<Output = io::Result<Stream>> + Send + 'static,
    Stream: AsyncRead + AsyncWrite + Connected + Unpin + Send + 'static,
{
    let (ready, incoming) = mpsc::unbounded_channel();
    let accept = async {
        loop {
            let Ok((stream, peer)) = listener.accept().await else {
                sleep(ACCEPT_AFTER).await;
                continue;
            };
            let _ = stream.set_nodelay(true);
            let (handshake, ready) = (timeout(HANDSHAKE_WITHIN, handshake(stream)), ready.clone());
            tokio::spawn(async move {
                match handshake.await.unwrap_or_else(|elapsed| Err(elapsed.into())) {
                    Ok(stream) => drop(ready.send(stream)),
                    Err(error) => tracing::debug!(%peer, %error, "a handshake has failed"),
                }
            });
        }
    };
    let incoming = UnboundedReceiverStream::new(incoming).map(Ok::<_, Infallible>);
    let mut server = transport::server();
    tokio::select! {
        _ = server.add_routes(routes).serve_with_incoming(incoming) => {}
        () = accept => {}
    }
}
