//! Jobs as text for people, and as JSON.

use std::time::SystemTime;

use serde_json::{Value, json};
use wildsets::client::{Job, State};
use wildsets_common::BigUint;

/// A line for each job, under a heading.
pub(super) fn table(jobs: &[Job]) -> String {
    let width = jobs.iter().map(|job| job.id.len()).fold(2, usize::max);
    let line = |[id, state, done, rows, family, vertices, name]: [&str; 7]| {
        let line =
            format!("{id:width$}  {state:9}  {done:>4}  {rows:>13}  {family:10}  {vertices:>8}  {name}");
        format!("{}\n", line.trim_end())
    };
    let mut text = line(["ID", "STATE", "DONE", "ROWS", "FAMILY", "VERTICES", "NAME"]);
    for job in jobs {
        // The share is rough, and only the state may say that nothing is left.
        let done = match job.state {
            State::Done => "100%".into(),
            _ => format!("~{}%", (job.share.min(0.99) * 100.0) as u32),
        };
        let rows = if job.sizes_only { "-".into() } else { job.rows.to_string() };
        let (state, vertices) = (job.state.to_string(), job.vertices.to_string());
        text += &line([&job.id, &state, &done, &rows, job.family.name(), &vertices, &job.name]);
    }
    text
}

/// A line for each fact about one job.
pub(super) fn sheet(job: &Job, sets: Option<&BigUint>) -> String {
    let line = |(key, value): (&str, Value)| match value {
        Value::String(text) if text.is_empty() => String::new(),
        Value::String(text) => format!("{key}: {text}\n"),
        other => format!("{key}: {other}\n"),
    };
    facts(job, sets).into_iter().map(line).collect()
}

/// One line, with the same facts as a sheet.
pub(super) fn json(job: &Job, sets: Option<&BigUint>) -> String {
    let fields: Vec<_> = facts(job, sets).iter().map(|(key, value)| format!("\"{key}\":{value}")).collect();
    format!("{{{}}}\n", fields.join(","))
}

fn facts(job: &Job, sets: Option<&BigUint>) -> Vec<(&'static str, Value)> {
    // Packed rows never go by the name of the answer's.
    let (rows, rate) =
        if job.sizes_only { ("packed_rows", "packed_rows_per_second") } else { ("rows", "rows_per_second") };
    let mut facts = vec![
        ("id", json!(job.id)),
        ("name", json!(job.name)),
        ("state", json!(job.state.to_string())),
        ("reason", json!(job.reason)),
        (
            "submitted",
            json!(job.submitted.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().as_secs()),
        ),
        ("attached", json!(job.attached)),
        ("count_only", json!(job.count_only)),
        ("family", json!(job.family.name())),
        ("vertices", json!(job.vertices)),
        ("edges", json!(job.edges)),
        ("min_size", json!(job.window.min)),
        ("max_size", json!(job.window.max)),
        ("share", json!((job.share * 1e4).floor() / 1e4)),
        (rate, json!(job.rate as u64)),
        ("search_seconds", json!(job.search_time.as_millis() as f64 / 1e3)),
        ("disk_bytes", json!(job.disk_bytes)),
        (rows, json!(job.rows)),
    ];
    facts.extend(job.best.then_some(("best", json!(true))));
    // A lower bound never goes by the name of a count.
    let key = if job.state == State::Done { "sets" } else { "at_least" };
    facts.extend(sets.map(|sets| (key, json!(sets.to_string()))));
    facts
}
