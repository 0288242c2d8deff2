//! The service `wildsets.satellite.v1.Satellites`.

use std::time::Duration;

use tokio::sync::mpsc;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::codegen::BoxStream;
use tonic::{Request, Response, Status, Streaming};
use wildsets_proto::limits;
use wildsets_proto::satellite::v1::satellites_server::Satellites;
use wildsets_proto::satellite::v1::{self as wire, ToHead, ToSatellite, to_head::Kind};

use super::blocking;
use crate::reactor::Handle;
use crate::scheduler::{Attempt, JobKey, SatelliteId};

const HELLO_WITHIN: Duration = Duration::from_secs(30);
const PIECE_BYTES: usize = 128 << 10;
const REASON_BYTES: usize = 1000;

pub(super) struct Service {
    pub reactor: Handle,
}

#[tonic::async_trait]
impl Satellites for Service {
    type JoinStream = UnboundedReceiverStream<Result<ToSatellite, Status>>;
    type FetchSpecStream = BoxStream<wire::Piece>;

    async fn join(&self, request: Request<Streaming<ToHead>>) -> Result<Response<Self::JoinStream>, Status> {
        let address = request.remote_addr().map(|address| address.to_string()).unwrap_or_default();
        let mut messages = request.into_inner();
        let first = tokio::time::timeout(HELLO_WITHIN, messages.message()).await;
        let first = first.map_err(|_| Status::unavailable("no hello came in time"))??;
        let Some(ToHead { kind: Some(Kind::Hello(hello)) }) = first else {
            return Err(Status::invalid_argument("a satellite must start with a hello"));
        };
        hello.check_build().inspect_err(|status| {
            tracing::warn!(address, reason = status.message(), "a satellite is refused");
        })?;
        if !(1..=limits::THREADS).contains(&(hello.threads as usize)) {
            return Err(Status::invalid_argument(format!(
                "a satellite has 1 to {} threads",
                limits::THREADS
            )));
        }
        let name =
            if hello.name.is_empty() { address } else { limits::label(&hello.name, limits::NAME_BYTES) };

        let (orders, stream) = mpsc::unbounded_channel();
        let reactor = self.reactor.clone();
        tokio::spawn(async move {
            let (id, expelled) =
                reactor.call(move |reactor| reactor.on_join(name, hello.threads, orders)).await?;
            tokio::select! {
                _ = expelled => {}
                ending = listen(&reactor, id, messages) => tracing::debug!(?ending, "a satellite's stream has ended"),
            }
            reactor.call(move |reactor| reactor.on_loss(id)).await
        });
        Ok(Response::new(stream.into()))
    }

    async fn fetch_spec(
        &self,
        request: Request<wire::JobKey>,
    ) -> Result<Response<Self::FetchSpecStream>, Status> {
        let search = self.reactor.search(JobKey(request.get_ref().job));
        let mut rest = search.ok_or_else(|| Status::not_found("the job does not run"))?.spec.clone();
        let pieces = std::iter::from_fn(move || {
            (!rest.is_empty()).then(|| Ok(wire::Piece { data: rest.split_to(rest.len().min(PIECE_BYTES)) }))
        });
        Ok(Response::new(Box::pin(tokio_stream::iter(pieces))))
    }
}

/// Passes a satellite's messages on, one at a time, so that a busy head slows its satellites down.
async fn listen(reactor: &Handle, id: SatelliteId, mut messages: Streaming<ToHead>) -> Result<(), Status> {
    while let Some(message) = messages.message().await? {
        match message.kind {
            Some(Kind::Outcome(outcome)) => on_outcome(reactor, id, outcome).await?,
            Some(Kind::Failure(failure)) => on_failure(reactor, id, failure.attempt, &failure.reason).await?,
            Some(Kind::Leaving(_)) => reactor.call(move |reactor| reactor.on_leaving(id)).await?,
            _ => reactor.call(move |reactor| reactor.on_heard(id)).await?,
        }
    }
    Ok(())
}

async fn on_outcome(reactor: &Handle, id: SatelliteId, outcome: wire::Outcome) -> Result<(), Status> {
    let (key, attempt) = (JobKey(outcome.job), outcome.attempt);
    let Some(search) = reactor.search(key) else {
        return on_failure(reactor, id, attempt, "the job does not run").await;
    };
    let checked = match outcome.batches.is_empty() && outcome.shapes.is_empty() {
        true => search.check(&outcome),
        false => blocking(move || search.check(&outcome)).await?,
    };
    match checked {
        Ok((found, leftovers)) => {
            reactor
                .call(move |reactor| reactor.on_outcome(id, Attempt(attempt), key, &found, leftovers))
                .await
        }
        Err(invalid) => on_failure(reactor, id, attempt, &invalid.to_string()).await,
    }
}

async fn on_failure(reactor: &Handle, id: SatelliteId, attempt: u64, reason: &str) -> Result<(), Status> {
    let reason = limits::label(reason, REASON_BYTES);
    reactor.call(move |reactor| reactor.on_failure(id, Attempt(attempt), &reason)).await
}
