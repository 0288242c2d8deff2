//! The service `wildsets.v1.Jobs`.

use bytes::Bytes;
use prost::Message;
use tonic::codegen::BoxStream;
use tonic::{Request, Response, Status};
use wildsets_proto::v1::{self, jobs_server::Jobs};

use super::{Queries, blocking, counts, pieces, shapes, watch};
use crate::reactor::Handle;
use crate::{search, spec};

type Answer<T> = Result<Response<T>, Status>;

pub(super) struct Service {
    pub reactor: Handle,
    pub queries: Queries,
    pub fac: usize,
}

impl Service {
    /// The encoded spec of a job.
    async fn spec(&self, id: String) -> Result<Bytes, Status> {
        let log = self.reactor.call(move |reactor| reactor.subscribe(&id)).await??.log;
        let memory = self.reactor.memory.clone();
        Ok(self.queries.run(move || spec::read(&log, &memory)).await??)
    }

    async fn overview(&self) -> Result<v1::Overview, Status> {
        let snapshot = self.reactor.call(|reactor| reactor.snapshot()).await?;
        let jobs = snapshot.jobs.iter().map(|view| view.job.clone()).collect();
        Ok(v1::Overview { jobs, satellites: snapshot.satellites })
    }
}

#[tonic::async_trait]
impl Jobs for Service {
    type WatchStream = watch::Updates;
    type AttachStream = watch::Updates;
    type StreamSpecStream = BoxStream<v1::Piece>;
    type StreamCountsStream = counts::Parts;
    type StreamShapesStream = BoxStream<v1::ShapeCounts>;
    type StreamListStream = BoxStream<v1::Piece>;

    async fn submit(&self, request: Request<v1::SubmitRequest>) -> Answer<v1::Job> {
        let (fac, memory) = (self.fac, self.reactor.memory.clone());
        let request = blocking(move || search::Request::new(request.into_inner(), &memory)).await??;
        // A repeated request must not fail for want of the memory that the first one has taken.
        let (asked, fingerprint) = (request.job.clone(), request.fingerprint);
        if let Some(job) = self.reactor.call(move |reactor| reactor.repeated(&asked, fingerprint)).await?? {
            return Ok(Response::new(job));
        }
        let memory = self.reactor.memory.clone();
        let submission = blocking(move || request.split(fac, &memory)).await??;
        self.reactor.call(|reactor| reactor.on_submit(submission)).await?.map(Response::new)
    }

    async fn watch(&self, request: Request<v1::WatchRequest>) -> Answer<watch::Updates> {
        let request = request.into_inner();
        let id = request.id.clone();
        let subscription = self.reactor.call(move |reactor| reactor.subscribe(&id)).await??;
        watch::start(self.reactor.clone(), subscription, request).map(Response::new)
    }

    async fn attach(&self, request: Request<v1::JobRequest>) -> Answer<watch::Updates> {
        let subscription =
            self.reactor.call(move |reactor| reactor.subscribe(&request.get_ref().id)).await??;
        Ok(Response::new(watch::attach(self.reactor.clone(), subscription)))
    }

    async fn get(&self, request: Request<v1::JobRequest>) -> Answer<v1::Job> {
        let view = self.reactor.call(move |reactor| reactor.view(&request.get_ref().id)).await??;
        Ok(Response::new(view.job.clone()))
    }

    async fn get_spec(&self, request: Request<v1::JobRequest>) -> Answer<v1::Spec> {
        let (bytes, memory) = (self.spec(request.into_inner().id).await?, self.reactor.memory.clone());
        let decode = move || {
            let _claim = memory.claim(spec::decoded_memory(&bytes))?;
            Ok(Response::new(v1::Spec::parse(&bytes)?))
        };
        self.queries.run(decode).await?
    }

    async fn stream_spec(&self, request: Request<v1::JobRequest>) -> Answer<BoxStream<v1::Piece>> {
        self.spec(request.into_inner().id).await.map(in_pieces)
    }

    async fn count(&self, request: Request<v1::CountRequest>) -> Answer<v1::Counts> {
        let v1::CountRequest { id, by_size } = request.into_inner();
        let view = self.reactor.call(move |reactor| reactor.view(&id)).await??;
        counts::require_counting(&view)?;
        let memory = self.reactor.memory.clone();
        self.queries.run(move || counts::whole(&view, by_size, &memory)).await?.map(Response::new)
    }

    async fn stream_counts(&self, request: Request<v1::CountRequest>) -> Answer<counts::Parts> {
        let v1::CountRequest { id, by_size } = request.into_inner();
        let view = self.reactor.call(move |reactor| reactor.view(&id)).await??;
        counts::require_counting(&view)?;
        Ok(Response::new(counts::in_parts(view, by_size, self.queries.clone())))
    }

    async fn stream_shapes(&self, request: Request<v1::JobRequest>) -> Answer<BoxStream<v1::ShapeCounts>> {
        let view = self.reactor.call(move |reactor| reactor.view(&request.get_ref().id)).await??;
        let memory = self.reactor.memory.clone();
        self.queries.run(move || shapes::in_parts(&view, &memory)).await?.map(Response::new)
    }

    async fn list(&self, _: Request<v1::ListRequest>) -> Answer<v1::Overview> {
        self.overview().await.map(Response::new)
    }

    async fn stream_list(&self, _: Request<v1::ListRequest>) -> Answer<BoxStream<v1::Piece>> {
        let overview = self.overview().await?;
        let claim = self.reactor.memory.claim(overview.encoded_len() as u64)?;
        Ok(in_pieces(claim.attach(overview.encode_to_vec().into())))
    }

    async fn cancel(&self, request: Request<v1::JobRequest>) -> Answer<v1::Job> {
        self.reactor.call(move |reactor| reactor.on_cancel(&request.get_ref().id)).await?.map(Response::new)
    }

    async fn resume(&self, request: Request<v1::JobRequest>) -> Answer<v1::Job> {
        self.reactor.call(move |reactor| reactor.on_resume(&request.get_ref().id)).await?.map(Response::new)
    }

    async fn delete(&self, request: Request<v1::JobRequest>) -> Answer<v1::Deleted> {
        self.reactor.call(move |reactor| reactor.on_delete(&request.get_ref().id)).await??;
        Ok(Response::new(v1::Deleted {}))
    }
}

fn in_pieces(message: Bytes) -> Response<BoxStream<v1::Piece>> {
    Response::new(Box::pin(tokio_stream::iter(pieces::cut(message).map(Ok))))
}
