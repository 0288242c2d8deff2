//! Peers that speak gRPC but get it wrong.

use tokio::sync::mpsc;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{Code, Status, Streaming};
use wildsets_common::rows::Rows;
use wildsets_proto::batch::RowBatch;
use wildsets_proto::satellite::v1::satellites_client::SatellitesClient;
use wildsets_proto::satellite::v1::{Hello, Outcome, ToHead, ToSatellite, to_head, to_satellite};
use wildsets_proto::v1::jobs_client::JobsClient;
use wildsets_proto::v1::{Graph, JobRequest, Query, Spec, SubmitRequest};
use wildsets_proto::version;
use wildsets_tests::cluster::{Cluster, assert_same, local};

type Session = (mpsc::UnboundedSender<ToHead>, Streaming<ToSatellite>);

async fn join(cluster: &Cluster, hello: Hello) -> Result<Session, Status> {
    let (outbox, messages) = mpsc::unbounded_channel();
    outbox.send(ToHead { kind: Some(to_head::Kind::Hello(hello)) }).unwrap();
    let mut head = SatellitesClient::connect(cluster.url.clone()).await.unwrap();
    Ok((outbox, head.join(UnboundedReceiverStream::new(messages)).await?.into_inner()))
}

#[tokio::test]
async fn a_satellite_of_another_build_is_refused() {
    let cluster = Cluster::start("");
    let ours = || Hello::new("guest".into(), 1);
    for (hello, code) in [
        (ours(), None),
        (Hello { wire_version: version::WIRE + 1, ..ours() }, Some(Code::FailedPrecondition)),
        (Hello { release: "0.0.1".into(), ..ours() }, Some(Code::FailedPrecondition)),
        (Hello { branching: !ours().branching, ..ours() }, Some(Code::FailedPrecondition)),
        (Hello { threads: u32::MAX, ..ours() }, Some(Code::InvalidArgument)),
    ] {
        assert_eq!(join(&cluster, hello).await.err().map(|status| status.code()), code);
    }

    let other = Hello { release: "0.0.1".into(), branching: 0xabcd, ..ours() };
    let refusal = join(&cluster, other).await.unwrap_err();
    let builds = format!(
        "the head is wildsets {} (wire version {wire}, branching {:08x}), \
         and the satellite is wildsets 0.0.1 (wire version {wire}, branching 0000abcd)",
        ours().release,
        ours().branching,
        wire = version::WIRE,
    );
    assert!(refusal.message().starts_with(&builds), "{refusal}");
}

#[tokio::test]
async fn a_slice_that_keeps_failing_fails_its_job_with_the_reason() {
    let cluster = Cluster::start("--fac 1");
    cluster.run("submit karate.edges --id club");
    let mut foreign = Rows::default();
    foreign.push([34], []);
    let mut unsound = [
        Outcome { leftovers: vec![vec![0xff; 40].into()], ..Default::default() },
        Outcome { share: f64::NAN, ..Default::default() },
        Outcome { tally: Some(Default::default()), ..Default::default() },
        Outcome { leftovers: vec![Default::default()], ..Default::default() },
        Outcome { batches: vec![RowBatch::new(&foreign)], ..Default::default() },
    ]
    .into_iter();

    let (outbox, mut orders) = join(&cluster, Hello::new("faulty".into(), 1)).await.unwrap();
    loop {
        match orders.message().await.unwrap().unwrap().kind.unwrap() {
            to_satellite::Kind::Slice(slice) => {
                let outcome = Outcome { job: slice.job, attempt: slice.attempt, ..unsound.next().unwrap() };
                outbox.send(ToHead { kind: Some(to_head::Kind::Outcome(outcome)) }).unwrap();
            }
            to_satellite::Kind::Forget(_) => break,
            _ => {}
        }
    }
    let reason = cluster.spawn("jobs count club").fail();
    assert!(reason.ends_with("on satellite faulty: the rows are malformed: a vertex is not in the graph"));

    drop(outbox);
    while orders.message().await.unwrap().is_some() {}
    let _satellite = cluster.satellite();
    cluster.run("jobs resume club");
    assert_same(&cluster.run("jobs stream club"), &local("rows karate.edges"));
}

#[tokio::test]
async fn unsound_requests_get_the_proper_status() {
    let cluster = Cluster::start("");
    let mut jobs = JobsClient::connect(cluster.url.clone()).await.unwrap();
    let request = |vertex_count, query| {
        let graph = Some(Graph { vertex_count, edge_ends: vec![0, 1], names: Vec::new() });
        SubmitRequest {
            spec: Some(Spec { graph, query: Some(query), ..Default::default() }),
            ..Default::default()
        }
    };
    for (request, code) in [
        (SubmitRequest::default(), Code::InvalidArgument),
        (request(1, Query::default()), Code::InvalidArgument),
        (request(2, Query { include: vec![2], ..Default::default() }), Code::InvalidArgument),
        (request(2, Query { min_size: 2, max_size: Some(1), ..Default::default() }), Code::InvalidArgument),
        (request(u32::MAX, Query::default()), Code::ResourceExhausted),
    ] {
        assert_eq!(jobs.submit(request.clone()).await.unwrap_err().code(), code, "{request:?}");
    }
    let unknown = JobRequest { id: "\u{e9}".repeat(100) };
    assert_eq!(jobs.cancel(unknown).await.unwrap_err().code(), Code::NotFound);

    let vast = Query { min_size: u64::MAX, max_size: Some(u64::MAX), ..Default::default() };
    let id = jobs.submit(request(2, vast)).await.unwrap().into_inner().id;
    assert_eq!(cluster.job(&id)["sets"], "0");
}
