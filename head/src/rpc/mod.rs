//! The head's one port: its gRPC services, health, reflection, metrics and the status page.
//!
//! A request comes from the `listener`, and passes `access` or `web`, `replies` and `intake` on its way.

mod access;
mod counts;
mod intake;
mod jobs;
pub mod listener;
mod metrics;
mod pieces;
mod replies;
mod satellites;
mod shapes;
mod status;
mod watch;
mod web;

use std::sync::Arc;

pub use access::Tokens;
use axum::middleware::{from_fn, from_fn_with_state};
use axum::routing::get;
use tokio::sync::Semaphore;
use tokio::task::JoinError;
use tonic::Status;
use tonic::service::Routes;
use wildsets_proto::DESCRIPTORS;
use wildsets_proto::limits::{MESSAGE_BYTES, SMALL_MESSAGE_BYTES};
use wildsets_proto::satellite::v1::satellites_server::SatellitesServer;
use wildsets_proto::v1::jobs_server::JobsServer;

use self::intake::Intake;
use self::replies::Replies;
use crate::reactor::{Handle, Settings};

/// How many counts, specs and pages are worked out at once. With the submissions, they leave half of the
/// blocking threads to the satellites, whose leases would run out while their outcomes waited.
const QUERIES: usize = 4;

/// What checks the callers.
pub enum Access {
    /// These tokens.
    Tokens(Tokens),
    /// Only the network. Browsers must know the head by an address, or by one of these names.
    Open(Arc<[String]>),
}

/// Everything that the head serves. A route that is added here needs the clients' token.
pub async fn routes(reactor: &Handle, settings: Settings, access: Access) -> Routes {
    let queries = Queries(Arc::new(Semaphore::new(QUERIES)));
    let jobs = jobs::Service { reactor: reactor.clone(), queries: queries.clone(), fac: settings.fac };
    let satellites = SatellitesServer::new(satellites::Service { reactor: reactor.clone() });
    let (reporter, health) = tonic_health::server::health_reporter();
    reporter.set_serving::<JobsServer<jobs::Service>>().await;
    let reflection = || {
        tonic_reflection::server::Builder::configure()
            .register_encoded_file_descriptor_set(DESCRIPTORS)
            .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
    };
    let v1 = reflection().build_v1().expect("the descriptors are sound");
    let v1alpha = reflection().build_v1alpha().expect("the descriptors are sound");
    let memory = || reactor.memory.clone();
    let router = Routes::new(JobsServer::new(jobs).max_decoding_message_size(MESSAGE_BYTES))
        .add_service(satellites.max_decoding_message_size(MESSAGE_BYTES))
        .add_service(health.max_decoding_message_size(SMALL_MESSAGE_BYTES))
        .add_service(v1.max_decoding_message_size(SMALL_MESSAGE_BYTES))
        .add_service(v1alpha.max_decoding_message_size(SMALL_MESSAGE_BYTES))
        .into_axum_router()
        .layer(from_fn_with_state(Arc::new(Intake::new(memory(), settings.lease)), intake::receive))
        .layer(from_fn_with_state(Arc::new(Replies::new(memory())), replies::send))
        .layer(from_fn(web::require_grpc))
        .route(status::PATH, get(status::serve).with_state((reactor.clone(), queries)))
        .route("/metrics", get(metrics::serve).with_state(reactor.clone()));
    Routes::from(match access {
        Access::Tokens(tokens) => router.layer(from_fn_with_state(Arc::new(tokens), access::guard)),
        Access::Open(names) => router.layer(from_fn_with_state(names, web::guard)),
    })
}

/// The turns at long work for clients.
#[derive(Clone)]
struct Queries(Arc<Semaphore>);

impl Queries {
    /// Like [`blocking`], in turn.
    async fn run<T: Send + 'static>(&self, work: impl FnOnce() -> T + Send + 'static) -> Result<T, Status> {
        let turn = self.0.clone().acquire_owned().await;
        blocking(move || {
            let _turn = turn;
            work()
        })
        .await
    }
}

/// Runs work that takes a while, or reads the disk, away from the network's threads.
async fn blocking<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Result<T, Status> {
    tokio::task::spawn_blocking(work).await.map_err(interrupted)
}

fn interrupted(error: JoinError) -> Status {
    match error.is_panic() {
        true => Status::aborted(format!("the head ran into a fault of its own: {error}")),
        false => Status::unavailable("the head is stopping"),
    }
}
