//! A client that receives at most 4 MiB a message, as most do, can get any answer.

use prost::Message;
use tonic::{Code, Streaming};
use wildsets_common::BigUint;
use wildsets_proto::v1::update::Kind;
use wildsets_proto::v1::{CountRequest, ListRequest, Overview, Piece, Spec, Update, WatchRequest};
use wildsets_tests::cluster::Cluster;

use crate::grpc::{self, connect, named};

async fn joined<T: Message + Default>(mut pieces: Streaming<Piece>) -> T {
    let mut bytes = Vec::new();
    loop {
        let piece = pieces.message().await.unwrap().unwrap();
        bytes.extend(piece.data);
        if piece.last {
            assert_eq!(pieces.message().await.unwrap(), None);
            return T::decode(&bytes[..]).unwrap();
        }
    }
}

#[tokio::test]
async fn the_counts_by_size_of_a_large_star_come_in_parts() {
    const LEAVES: u32 = 5000;
    let cluster = Cluster::start("");
    let (_satellite, mut jobs) = (cluster.satellite(), connect(&cluster).await);
    let mut star = grpc::request("star", LEAVES + 1, (1..=LEAVES).flat_map(|leaf| [0, leaf]).collect(), None);
    star.spec.as_mut().unwrap().query.as_mut().unwrap().min_size = 2;
    jobs.submit(star).await.unwrap();
    cluster.wait_for_state("star", "done");
    let request = CountRequest { id: "star".into(), by_size: true };
    assert_eq!(jobs.count(request.clone()).await.unwrap_err().code(), Code::OutOfRange);

    let mut parts = jobs.stream_counts(request.clone()).await.unwrap().into_inner();
    let mut counts = parts.message().await.unwrap().unwrap();
    while let Some(part) = parts.message().await.unwrap() {
        counts.by_size.extend(part.by_size);
    }
    // A set of k vertices is the centre and k - 1 leaves.
    let (mut expected, mut ways) = (vec!["0".to_owned(); 2], BigUint::from(1u8));
    for leaves in 1..=LEAVES {
        ways = ways * (LEAVES + 1 - leaves) / leaves;
        expected.push(ways.to_string());
    }
    assert!(counts.by_size == expected);
    assert_eq!(counts.sets, ((BigUint::from(1u8) << LEAVES) - 1u8).to_string());
    assert!(jobs.max_decoding_message_size(usize::MAX).count(request).await.unwrap().into_inner() == counts);
}

#[tokio::test]
async fn a_large_spec_and_a_listing_come_in_pieces() {
    let cluster = Cluster::start("");
    let (mut jobs, mut request) = (connect(&cluster).await, grpc::path("named", 5000));
    let names = (0..5000).map(|v| format!("{v:1000}")).collect();
    request.spec.as_mut().unwrap().graph.as_mut().unwrap().names = names;
    jobs.submit(request.clone()).await.unwrap();
    assert_eq!(jobs.get_spec(named("named")).await.unwrap_err().code(), Code::OutOfRange);
    let spec: Spec = joined(jobs.stream_spec(named("named")).await.unwrap().into_inner()).await;
    assert!(Some(spec) == request.spec);

    let overview: Overview = joined(jobs.stream_list(ListRequest {}).await.unwrap().into_inner()).await;
    assert_eq!(overview, jobs.list(ListRequest {}).await.unwrap().into_inner());
}

#[tokio::test]
async fn a_row_of_millions_of_twos_comes_in_pieces() {
    const VERTICES: u32 = 1_500_000;
    let cluster = Cluster::start("");
    let mut jobs = connect(&cluster).await;
    jobs.submit(grpc::request("lone", VERTICES, Vec::new(), Some(1))).await.unwrap();
    let request = WatchRequest { id: "lone".into(), ..Default::default() };
    let mut plain = jobs.watch(request.clone()).await.unwrap().into_inner();
    assert_eq!(plain.message().await.unwrap_err().code(), Code::OutOfRange);

    let mut updates =
        jobs.watch(WatchRequest { pieces: true, ..request.clone() }).await.unwrap().into_inner();
    let mut pieces = Vec::new();
    while let Some(Kind::Piece(piece)) = updates.message().await.unwrap().unwrap().kind {
        pieces.push(piece);
    }
    assert_eq!(pieces.iter().position(|piece| piece.last), Some(pieces.len() - 1));
    let update =
        Update::decode(&Vec::from_iter(pieces.into_iter().flat_map(|piece| piece.data))[..]).unwrap();
    let mut whole = jobs.max_decoding_message_size(usize::MAX).watch(request).await.unwrap().into_inner();
    assert!(whole.message().await.unwrap() == Some(update));
}
