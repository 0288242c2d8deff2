//! What a web page can make a browser send to a head without tokens.

use prost::Message;
use tonic::transport::Endpoint;
use wildsets_proto::v1::ListRequest;
use wildsets_tests::cluster::Cluster;

use crate::grpc::{self, Jobs};

const GRPC: &str = "Content-Type: application/grpc";

fn status(response: &str) -> &str {
    response.split(' ').nth(1).unwrap()
}

#[test]
fn a_page_cannot_submit_a_job() {
    let cluster = Cluster::start("");
    let message = grpc::path("", 3).encode_to_vec();
    let body = [&[0, 0, 0, 0, message.len() as u8][..], &message].concat();
    let submit = |headers: &[&str]| cluster.http("POST /wildsets.v1.Jobs/Submit", headers, &body);
    let own = "Host: localhost:1";
    for (headers, expected) in [
        (&[own][..], "415"),
        (&[own, "Content-Type: text/plain"], "415"),
        (&[own, "Content-Type: text/plain; application/grpc"], "415"),
        (&[own, "Content-Type: application/grpc-web"], "415"),
        (&[own, "Content-Type: text/plain", "Origin: http://elsewhere.example"], "403"),
        (&[own, GRPC, "Origin: http://localhost:2"], "403"),
        (&[own, GRPC, "Origin: null"], "403"),
        (&["Host: elsewhere.example", GRPC, "Origin: http://elsewhere.example"], "403"),
    ] {
        assert_eq!(status(&submit(headers)), expected, "{headers:?}");
    }
    assert!(cluster.jobs().is_empty());
    submit(&[own, GRPC]);
    assert_eq!(cluster.jobs().len(), 1);
}

#[test]
fn the_pages_are_served_only_under_the_head_s_own_names() {
    let cluster = Cluster::start("--allow-host head.example");
    for start in ["GET /", "GET /metrics"] {
        let get = |host: &str| cluster.http(start, &[&format!("Host: {host}")], &[]);
        for host in [cluster.address(), "localhost:8080", "[::1]:50051", "HEAD.example"] {
            assert_eq!(status(&get(host)), "200", "{host}");
        }
        for host in ["elsewhere.example", "localhost.elsewhere.example", "127.0.0.1.elsewhere.example", "a b"]
        {
            assert!(status(&get(host)) == "403" && get(host).contains("--allow-host"), "{host}");
        }
    }
}

#[tokio::test]
async fn a_grpc_client_may_know_the_head_by_any_name_but_a_browser_may_not() {
    let cluster = Cluster::start("");
    let endpoint = Endpoint::from_shared(cluster.url.clone()).unwrap();
    let mut jobs =
        Jobs::new(endpoint.origin("http://alias.example".parse().unwrap()).connect().await.unwrap());
    jobs.list(ListRequest {}).await.unwrap();
    let mut request = tonic::Request::new(ListRequest {});
    request.metadata_mut().insert("origin", "http://alias.example".parse().unwrap());
    assert!(jobs.list(request).await.is_err());
}
