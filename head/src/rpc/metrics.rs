//! `/metrics`, in the text format of Prometheus.

use axum::extract::State;
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use wildsets_proto::v1;

use crate::reactor::{Handle, Snapshot};

const STATES: [(v1::State, &str); 6] = [
    (v1::State::Waiting, "waiting"),
    (v1::State::Running, "running"),
    (v1::State::Paused, "paused"),
    (v1::State::Done, "done"),
    (v1::State::Failed, "failed"),
    (v1::State::Cancelled, "cancelled"),
];

pub(super) async fn serve(State(reactor): State<Handle>) -> Result<impl IntoResponse, StatusCode> {
    let snapshot =
        reactor.call(|reactor| reactor.snapshot()).await.map_err(|_| StatusCode::SERVICE_UNAVAILABLE)?;
    Ok(([(CONTENT_TYPE, "text/plain; version=0.0.4")], render(&snapshot)))
}

fn render(Snapshot { jobs, satellites, counters, memory }: &Snapshot) -> String {
    let heading = |name: &str, help: &str| {
        let kind = if name.ends_with("_total") { "counter" } else { "gauge" };
        format!("# HELP wildsets_{name} {help}\n# TYPE wildsets_{name} {kind}\n")
    };
    let mut text = heading("jobs", "Jobs in each state.");
    for (state, label) in STATES {
        let count = jobs.iter().filter(|view| view.job.state() == state).count();
        text += &format!("wildsets_jobs{{state=\"{label}\"}} {count}\n");
    }
    let fleet =
        |of: fn(&v1::Satellite) -> u32| satellites.iter().map(|satellite| u64::from(of(satellite))).sum();
    for (name, help, value) in [
        ("satellites", "Satellites that have joined.", satellites.len() as u64),
        ("threads", "Threads of all satellites.", fleet(|satellite| satellite.threads)),
        ("slices", "Slices that satellites hold.", fleet(|satellite| satellite.slices)),
        ("disk_bytes", "Bytes of stored graphs and rows.", jobs.iter().map(|view| view.job.disk_bytes).sum()),
        ("memory_bytes", "Bytes that count against --max-memory.", *memory),
        ("joins_total", "Times that a satellite has joined.", counters.joins),
        ("slices_total", "Slices completed.", counters.slices),
        ("lost_slices_total", "Slices that failed or were lost.", counters.lost_slices),
        ("commits_total", "Commits to the state folder.", counters.commits),
        ("rows_total", "Final rows committed.", counters.rows),
    ] {
        text += &format!("{}wildsets_{name} {value}\n", heading(name, help));
    }
    text += &heading("commit_seconds_total", "Time spent on commits.");
    text + &format!("wildsets_commit_seconds_total {}\n", counters.commit_time.as_secs_f64())
}
