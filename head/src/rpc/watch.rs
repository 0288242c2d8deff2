//! Streams a job to a client. Rows come from the disk one frame at a time, so a slow client costs little.

use std::fs::File;

use prost::Message;
use tokio::sync::mpsc;
use tokio::task::block_in_place;
use tokio_stream::wrappers::ReceiverStream;
use tonic::Status;
use wildsets_proto::best;
use wildsets_proto::v1::{self, update::Kind};

use super::counts;
use super::pieces::{self, PIECE_BYTES};
use crate::reactor::{Handle, Subscription, View};
use crate::store::log::{Reader, unreadable};

pub(super) type Updates = ReceiverStream<Result<v1::Update, Status>>;
type Sender = mpsc::Sender<Result<v1::Update, Status>>;

struct Watch {
    subscription: Subscription,
    request: v1::WatchRequest,
    reader: Option<Reader>,
    updates: Sender,
}

pub(super) fn start(
    reactor: Handle,
    mut subscription: Subscription,
    request: v1::WatchRequest,
) -> Result<Updates, Status> {
    let view = subscription.views.borrow().clone();
    if request.submitted_micros.is_some_and(|time| time != view.job.submitted_micros) {
        return Err(deleted());
    }
    if request.tallies {
        counts::require_counting(&view)?;
    }
    let reader = match (request.skip_rows, view.job.count_only) {
        _ if view.job.best => None,
        (true, _) => None,
        (false, true) => return Err(Status::failed_precondition("the job only counts, and keeps no rows")),
        (false, false) => {
            let file = File::open(&subscription.log).map_err(unreadable)?;
            Some(Reader::new(file, view.record.extent.before(request.from_row)))
        }
    };
    if reader.is_none() {
        subscription.skip_rows();
    }
    Ok(spawn(reactor, async |updates| Watch { subscription, request, reader, updates }.run().await))
}

/// Shows a job once, and then only keeps its subscription. An unread stream of rows cannot tell its client
/// that the head has gone, and this one can.
pub(super) fn attach(reactor: Handle, mut subscription: Subscription) -> Updates {
    spawn(reactor, async move |updates| {
        let job = subscription.views.borrow().job.clone();
        send(&updates, Kind::Job(job)).await?;
        while subscription.views.changed().await.is_ok() {}
        // Named, or the closure would capture only the views.
        drop(subscription);
        Err(deleted())
    })
}

/// The stream that `feed` sends, until it ends or the client goes.
fn spawn<F>(reactor: Handle, feed: impl FnOnce(Sender) -> F) -> Updates
where
    F: Future<Output = Result<(), Status>> + Send + 'static,
{
    let (updates, stream) = mpsc::channel(1);
    let feed = feed(updates.clone());
    tokio::spawn(async move {
        tokio::select! {
            () = updates.closed() => {}
            ending = feed => if let Err(status) = ending {
                // Views also close when the head stops, and the client must then come back.
                let status = reactor.call(|_| ()).await.err().unwrap_or(status);
                let _ = updates.send(Err(status)).await;
            }
        }
    });
    stream.into()
}

impl Watch {
    async fn run(mut self) -> Result<(), Status> {
        loop {
            let view = self.subscription.views.borrow_and_update().clone();
            self.send_rows(&view).await?;
            let (rows, from) = (view.job.rows, self.request.from_row);
            if view.job.has_ended() && self.reader.is_some() && rows < from {
                return Err(Status::out_of_range(format!("the job has {rows} rows, and so no row {from}")));
            }
            self.send_progress(&view).await?;
            if view.job.has_ended() {
                return Ok(());
            }
            self.subscription.views.changed().await.map_err(|_| deleted())?;
        }
    }

    async fn send_rows(&mut self, view: &View) -> Result<(), Status> {
        let end = view.record.extent.end;
        while let Some(reader) = &mut self.reader {
            let rows = block_in_place(|| reader.rows(self.request.from_row, end));
            self.subscription.report(reader.position().offset);
            self.subscription.views.has_changed().map_err(|_| deleted())?;
            let Some(rows) = rows.map_err(unreadable)? else { return Ok(()) };
            self.send(Kind::Rows(rows)).await?;
        }
        Ok(())
    }

    async fn send_progress(&self, view: &View) -> Result<(), Status> {
        if self.request.tallies {
            if !self.request.swept && !view.record.tally.swept.is_empty() {
                let cause =
                    "the sweep counts this job's sets, which lie in no rows: use Count, or a later client";
                return Err(Status::failed_precondition(cause));
            }
            self.send(Kind::Tally(view.record.tally.clone())).await?;
        }
        if self.request.by_vertex && view.job.state() == v1::State::Done {
            for counts in view.record.by_vertex.iter().flat_map(v1::VertexCounts::chunks) {
                self.send(Kind::ByVertex(counts)).await?;
            }
        }
        if let Some(ranking) = &view.record.ranking {
            let pending = view.record.stacks.iter().flat_map(|stack| &stack.rows);
            self.send(Kind::Best(block_in_place(|| best::answer(ranking, pending))?)).await?;
        }
        self.send(Kind::Job(view.job.clone())).await
    }

    async fn send(&self, kind: Kind) -> Result<(), Status> {
        if !self.request.pieces || kind.encoded_len() <= PIECE_BYTES {
            return send(&self.updates, kind).await;
        }
        let update = v1::Update { kind: Some(kind) }.encode_to_vec();
        for piece in pieces::cut(update.into()) {
            send(&self.updates, Kind::Piece(piece)).await?;
        }
        Ok(())
    }
}

async fn send(updates: &Sender, kind: Kind) -> Result<(), Status> {
    updates
        .send(Ok(v1::Update { kind: Some(kind) }))
        .await
        .map_err(|_| Status::cancelled("the client is gone"))
}

fn deleted() -> Status {
    Status::not_found("the job has been deleted")
}
