//! The client's calls, tried again while the head cannot be reached.

use std::convert::Infallible;
use std::time::Duration;

use prost::Message;
use tokio::sync::mpsc;
use tokio::time::{Instant, sleep};
use tonic::{Response, Status};

use super::Error;
use crate::transport::{Backoff, Link, is_transient, root_cause};
use crate::v1::update::Kind;
use crate::{limits, v1};

pub(super) type Jobs = v1::jobs_client::JobsClient<Link>;
pub(super) type Answer<T> = Result<Response<T>, Status>;

/// What a watch reports.
pub(super) enum Event {
    /// Comes first.
    Found(v1::Job),
    Update(Kind),
    Disconnected(String),
    Failed(Error),
}

#[derive(Clone)]
pub(super) struct Remote {
    pub link: Link,
    pub url: String,
    pub patience: Duration,
}

impl Remote {
    pub fn jobs(&self) -> Jobs {
        Jobs::new(self.link.clone()).max_decoding_message_size(limits::MESSAGE_BYTES)
    }

    /// Makes a call that is safe to repeat, until the head answers or patience runs out.
    pub async fn retry<T, F: Future<Output = Answer<T>>>(&self, call: impl Fn() -> F) -> Result<T, Error> {
        let (start, mut backoff) = (Instant::now(), Backoff::default());
        loop {
            match call().await {
                Ok(response) => return Ok(response.into_inner()),
                Err(status) if !is_transient(&status) => return Err(refused(&status)),
                Err(status) => match self.patience.checked_sub(start.elapsed()) {
                    Some(left) => sleep(backoff.delay().min(left)).await,
                    None => {
                        return Err(Error::Unreachable { url: self.url.clone(), cause: root_cause(&status) });
                    }
                },
            }
        }
    }

    pub async fn submit(&self, request: v1::SubmitRequest) -> Result<v1::Job, Error> {
        let (bytes, limit) = (request.encoded_len(), limits::MESSAGE_BYTES);
        if bytes > limit {
            return Err(Error::Setup(format!(
                "the job takes {bytes} bytes, but a head takes at most {limit}"
            )));
        }
        self.retry(|| async { self.jobs().submit(request.clone()).await }).await
    }

    /// Reports on a job, having submitted it if asked to, and reconnects for as long as anyone listens.
    pub async fn watch(
        self,
        submit: Option<v1::SubmitRequest>,
        mut request: v1::WatchRequest,
        events: mpsc::Sender<Event>,
    ) {
        let found = match submit {
            Some(submit) => self.submit(submit).await,
            None => self.retry(|| async { self.jobs().get(super::named(&request.id)).await }).await,
        };
        let job = match found {
            Ok(job) => job,
            Err(error) => return drop(events.send(Event::Failed(error)).await),
        };
        request.submitted_micros = Some(job.submitted_micros);
        // An attached job waits for its rows to be read, so one who skips them must not attach.
        let (id, attached) = (job.id.clone(), job.attached && (job.count_only || !request.skip_rows));
        let _ = events.send(Event::Found(job)).await;
        tokio::select! {
            never = self.attach(&id), if attached => match never {},
            ending = self.follow(request, &events) => if let Err(status) = ending {
                let _ = events.send(Event::Failed(refused(&status))).await;
            }
        }
    }

    /// Keeps an attached job alive. The stream of updates cannot, since it is not read while the sink is
    /// busy, and so does not notice that the head has restarted. Any refusal is that stream's to report.
    async fn attach(&self, id: &str) -> Infallible {
        let mut backoff = Backoff::default();
        loop {
            if let Ok(mut updates) = self.jobs().attach(super::named(id)).await.map(Response::into_inner) {
                while let Ok(Some(_)) = updates.message().await {
                    backoff = Backoff::default();
                }
            }
            sleep(backoff.delay()).await;
        }
    }

    /// Relays updates up to the job's end, over as many connections as it takes.
    async fn follow(
        &self,
        mut request: v1::WatchRequest,
        events: &mpsc::Sender<Event>,
    ) -> Result<(), Status> {
        let mut backoff = Backoff::default();
        loop {
            match self.relay(&mut request, events, &mut backoff).await {
                Err(status) if is_transient(&status) => {
                    let _ = events.send(Event::Disconnected(root_cause(&status))).await;
                    sleep(backoff.delay()).await;
                }
                ending => return ending,
            }
        }
    }

    /// Relays one stream, and keeps `request` pointing at the next row.
    async fn relay(
        &self,
        request: &mut v1::WatchRequest,
        events: &mpsc::Sender<Event>,
        backoff: &mut Backoff,
    ) -> Result<(), Status> {
        let mut updates = self.jobs().watch(request.clone()).await?.into_inner();
        *backoff = Backoff::default();
        while let Some(update) = updates.message().await? {
            let Some(kind) = update.kind else { continue };
            if let Kind::Rows(v1::Rows { batch: Some(batch), .. }) = &kind {
                request.from_row = request.from_row.saturating_add(batch.rows());
            }
            let last = matches!(&kind, Kind::Job(job) if job.has_ended());
            if events.send(Event::Update(kind)).await.is_err() || last {
                return Ok(());
            }
        }
        Err(Status::unavailable("the stream ended early"))
    }
}

fn refused(status: &Status) -> Error {
    Error::Refused { code: status.code().into(), message: status.message().to_owned() }
}
