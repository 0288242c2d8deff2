//! Tokens and TLS.

use std::fs;
use std::io::{Read, Write};
use std::net::TcpStream;

use tokio_rustls::rustls::crypto::ring;
use tokio_rustls::rustls::pki_types::CertificateDer;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::{ClientConfig, ClientConnection, RootCertStore, StreamOwned};
use wildsets_tests::cluster::{Cluster, Process, assert_same, command, local};

const TOKENS: &str = "--client-token-file client --satellite-token-file satellite";
const SEARCH: &str = "rows karate.edges";

fn with_token_files() -> Cluster {
    let cluster = Cluster::default();
    fs::write(cluster.path("client"), "sesame-1\n").unwrap();
    fs::write(cluster.path("satellite"), "sesame-2\r\n").unwrap();
    cluster
}

/// Starts a command with flags that name files in the head's folder.
fn spawn(cluster: &Cluster, line: &str, files: &[(&str, &str)]) -> Process {
    let mut command = cluster.command(line);
    for (flag, name) in files {
        command.arg(flag).arg(cluster.path(name));
    }
    Process::start(&mut command)
}

fn metrics(cluster: &Cluster, token: &str) -> String {
    cluster.http("GET /metrics", &["Host: any.example", &format!("Authorization: Bearer {token}")], &[])
}

/// The protocol that a head agrees to when it is offered only HTTP/1.1, and its response to a GET.
fn get_over_tls(cluster: &Cluster, path: &str) -> (Option<Vec<u8>>, String) {
    let mut roots = RootCertStore::empty();
    roots.add(CertificateDer::from_pem_file(cluster.path("head.pem")).unwrap()).unwrap();
    #[allow(deprecated, reason = "it is the head's")]
    let config = ClientConfig::builder_with_provider(ring::default_provider().into());
    let mut config = config
        .with_safe_default_protocol_versions()
        .unwrap()
        .with_root_certificates(roots)
        .with_no_client_auth();
    config.alpn_protocols = vec!["http/1.1".into()];
    let connection = ClientConnection::new(config.into(), cluster.host.clone().try_into().unwrap()).unwrap();
    let mut stream = StreamOwned::new(connection, TcpStream::connect(cluster.address()).unwrap());
    write!(stream, "GET {path} HTTP/1.1\r\nHost: {}\r\nConnection: close\r\n\r\n", cluster.address())
        .unwrap();
    let mut response = String::new();
    stream.read_to_string(&mut response).unwrap();
    (stream.conn.alpn_protocol().map(Vec::from), response)
}

#[test]
fn each_role_needs_its_own_token() {
    let mut cluster = with_token_files();
    cluster.launch(command("head --log-json").env("RUST_LOG", "trace"), TOKENS);
    for (line, wrong) in [(SEARCH, "satellite"), ("jobs", "satellite"), ("satellite", "client")] {
        assert!(cluster.spawn(line).fail().contains("token is needed"));
        assert!(spawn(&cluster, line, &[("--token-file", wrong)]).fail().contains("this is not the"));
    }
    assert_eq!(cluster.run("health"), "");

    let mut satellite = cluster.command("satellite");
    let satellite =
        Process::start(satellite.env("WILDSETS_SATELLITE_TOKEN", "sesame-2").env("RUST_LOG", "trace"));
    let answer = spawn(&cluster, SEARCH, &[("--token-file", "client")]).succeed();
    assert_same(&answer, &local(SEARCH));

    assert!(cluster.http("GET /metrics", &["Host: localhost"], &[]).starts_with("HTTP/1.1 401"));
    assert!(metrics(&cluster, "sesame-2").starts_with("HTTP/1.1 401"));
    let figures = metrics(&cluster, "sesame-1");
    assert!(figures.contains(&format!("\nwildsets_rows_total {}\n", crate::rows(&answer).len())));
    assert!(figures.contains("\nwildsets_satellites 1\n"));

    let log = cluster.head().log();
    assert!(!log.contains("sesame") && !satellite.log().contains("sesame"));
    let first: serde_json::Value = serde_json::from_str(log.lines().next().unwrap()).unwrap();
    assert!(first["level"].is_string());
}

#[test]
fn a_head_will_not_start_with_a_door_open() {
    let cluster = with_token_files();
    let refusal = |flags: &str| {
        let mut head = command(&format!("head --listen 127.0.0.1:0 --state-dir state {flags}"));
        Process::start(head.current_dir(cluster.path(""))).fail()
    };
    assert!(refusal("--client-token-file client").contains("need a token each"));
    assert!(refusal("--client-token-file client --satellite-token-file client").contains("different tokens"));
    assert!(refusal("--client-token-file nowhere").contains("cannot read the token file nowhere"));
    assert!(refusal("--tls-cert client --tls-key client").contains("cannot use --tls-cert"));
}

#[test]
fn tls_admits_those_who_trust_the_certificate() {
    let mut cluster = Cluster::default();
    for name in ["head", "other"] {
        let made = rcgen::generate_simple_self_signed([cluster.host.clone()]).unwrap();
        fs::write(cluster.path(&format!("{name}.pem")), made.cert.pem()).unwrap();
        fs::write(cluster.path(&format!("{name}.key")), made.signing_key.serialize_pem()).unwrap();
    }
    cluster.restart("--tls-cert head.pem --tls-key head.key");
    assert!(cluster.url.starts_with("https://"));
    let _satellite = spawn(&cluster, "satellite", &[("--tls-ca", "head.pem")]);
    assert_same(&spawn(&cluster, SEARCH, &[("--tls-ca", "head.pem")]).succeed(), &local(SEARCH));

    let _silent = TcpStream::connect(cluster.address()).unwrap();
    for (path, text) in [("/metrics", "wildsets_satellites 1"), ("/", "<h1>wildsets head on")] {
        let (protocol, response) = get_over_tls(&cluster, path);
        assert_eq!(protocol.unwrap(), b"http/1.1");
        assert!(response.starts_with("HTTP/1.1 200") && response.contains(text), "{response}");
    }

    let distrust = spawn(&cluster, "jobs --connect-timeout 0", &[("--tls-ca", "other.pem")]).fail();
    assert!(distrust.contains("invalid peer certificate"), "{distrust}");
    let plain = format!("jobs --connect-timeout 0 --head http://{}", cluster.address());
    assert!(Process::start(&mut command(&plain)).fail().contains("cannot reach the head"));
}
