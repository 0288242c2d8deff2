//! Reads the requests of clients, and keeps any one call from holding up another.
//!
//! An unread request fills the HTTP/2 window that its connection's other calls need. So no call waits for
//! anything until its request has been read, and one that finds no memory for its request is refused.

use std::sync::Arc;
use std::time::Duration;

use axum::body::Body;
use axum::extract::{Request, State};
use axum::middleware::Next;
use axum::response::Response;
use http_body_util::BodyExt;
use tokio::sync::Semaphore;
use tokio::time::timeout;
use tonic::Status;
use wildsets_proto::limits;

use crate::memory::{self, Claim, Memory};
use crate::spec;

/// How many graphs are decoded and checked at once.
const SUBMISSIONS: usize = 4;
/// What gRPC puts before a message: a flag and a length.
const PREFIX_BYTES: usize = 5;

pub(super) struct Intake {
    memory: Memory,
    /// How long a request that holds memory may be silent.
    patience: Duration,
    submissions: Semaphore,
}

pub(super) async fn receive(State(intake): State<Arc<Intake>>, request: Request, next: Next) -> Response {
    let answer = match request.uri().path().strip_prefix("/wildsets.v1.Jobs/") {
        Some("Submit") => intake.submit(request, next).await,
        Some(_) => intake.call(request, next).await,
        None => Ok(next.run(request).await),
    };
    answer.unwrap_or_else(Status::into_http)
}

impl Intake {
    pub fn new(memory: Memory, patience: Duration) -> Self {
        Self { memory, patience, submissions: Semaphore::new(SUBMISSIONS) }
    }

    async fn call(&self, request: Request, next: Next) -> Result<Response, Status> {
        let (head, body) = request.into_parts();
        let (body, _claim) = self.read(body, limits::SMALL_MESSAGE_BYTES).await?;
        Ok(next.run(Request::from_parts(head, body.into())).await)
    }

    async fn submit(self: Arc<Self>, request: Request, next: Next) -> Result<Response, Status> {
        let (head, body) = request.into_parts();
        let (body, mut claim) = self.read(body, limits::MESSAGE_BYTES).await?;
        // Work on a graph cannot be cancelled, so its turn and its claim must outlast a caller who leaves.
        let work = tokio::spawn(async move {
            let _turn = self.submissions.acquire().await;
            let message = body.get(PREFIX_BYTES..).unwrap_or_default();
            let decoded: u64 = spec::fields(message, 1).map(spec::decoded_memory).sum();
            // tonic decodes a copy, whose room then goes to the spec that is stored.
            claim.grow(body.len() as u64 + decoded)?;
            Ok(next.run(Request::from_parts(head, body.into())).await)
        });
        work.await.map_err(super::interrupted)?
    }

    /// Memory is claimed as the bytes come, so a client that stalls holds no more than it has sent.
    async fn read(&self, mut body: Body, limit: usize) -> Result<(Vec<u8>, Claim), Status> {
        let (mut bytes, mut claim) = (Vec::new(), self.memory.note(0));
        loop {
            let patience = if claim.bytes() > memory::SMALL { self.patience } else { Duration::MAX };
            let frame = timeout(patience, body.frame()).await;
            let Some(frame) = frame.map_err(|_| Status::unavailable("the request stopped midway"))? else {
                return Ok((bytes, claim));
            };
            let frame = frame.map_err(|_| Status::cancelled("the request broke off"))?;
            let data = frame.into_data().unwrap_or_default();
            if bytes.len() + data.len() > PREFIX_BYTES + limit {
                return Err(Status::out_of_range(format!(
                    "this call takes a request of up to {limit} bytes"
                )));
            }
            claim.grow(data.len() as u64)?;
            bytes.extend_from_slice(&data);
        }
    }
}
