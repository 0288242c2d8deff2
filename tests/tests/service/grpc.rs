//! A stock gRPC client, with tonic's default limits, and requests for it.

use std::time::Duration;

use tonic::transport::Channel;
use wildsets_proto::v1::jobs_client::JobsClient;
use wildsets_proto::v1::{Graph, JobRequest, Query, Spec, SubmitRequest};
use wildsets_tests::cluster::Cluster;

pub type Jobs = JobsClient<Channel>;

/// A client whose clones share one connection.
pub async fn connect(cluster: &Cluster) -> Jobs {
    Jobs::connect(cluster.url.clone()).await.unwrap()
}

/// Fails the test if `calls` hang.
pub async fn soon<T>(calls: impl Future<Output = T>) -> T {
    tokio::time::timeout(Duration::from_secs(180), calls).await.expect("the calls should end")
}

pub fn named(id: &str) -> JobRequest {
    JobRequest { id: id.into() }
}

/// Asks for the rows of a graph's metric sets.
pub fn request(id: &str, vertex_count: u32, edge_ends: Vec<u32>, max_size: Option<u64>) -> SubmitRequest {
    let graph = Some(Graph { vertex_count, edge_ends, names: Vec::new() });
    let spec = Spec { graph, query: Some(Query { max_size, ..Default::default() }), ..Default::default() };
    SubmitRequest { spec: Some(spec), id: id.into(), ..Default::default() }
}

/// Asks for the sets of up to two vertices of a path. That takes about 6 bytes a vertex.
pub fn path(id: &str, vertices: u32) -> SubmitRequest {
    request(id, vertices, (1..vertices).flat_map(|v| [v - 1, v]).collect(), Some(2))
}

/// A request of so many MiB that takes little work: its graph is one edge, and its name is cut short.
pub fn padded(id: &str, mebibytes: usize) -> SubmitRequest {
    SubmitRequest { name: "x".repeat(mebibytes << 20), ..path(id, 2) }
}
