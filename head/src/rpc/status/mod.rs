//! The status page: jobs and satellites, for a browser. It changes nothing.

use std::time::{Duration, SystemTime};

use axum::extract::State;
use axum::http::StatusCode;
use axum::http::header::{CACHE_CONTROL, X_FRAME_OPTIONS};
use axum::response::{Html, IntoResponse};
use maud::{Markup, html};
use wildsets_proto::{convert, v1};
use wildsets_support::daemon;
use wildsets_support::page::{bar, counted, extent, fact, grouped, number, page, sizes};

use super::Queries;
use crate::reactor::{Handle, Snapshot, View};

/// Where the page is served.
pub(super) const PATH: &str = "/";
/// Each job shown has its sets added up anew every second.
const MAX_JOBS: usize = 100;

pub(super) async fn serve(
    State((reactor, queries)): State<(Handle, Queries)>,
) -> Result<impl IntoResponse, StatusCode> {
    let unavailable = |_| StatusCode::SERVICE_UNAVAILABLE;
    let snapshot = reactor.call(|reactor| reactor.snapshot()).await.map_err(unavailable)?;
    let page = queries.run(move || render(&snapshot)).await.map_err(unavailable)?;
    Ok(([(CACHE_CONTROL, "no-store"), (X_FRAME_OPTIONS, "DENY")], Html(page)))
}

fn render(Snapshot { jobs, satellites, .. }: &Snapshot) -> String {
    let title = format!("wildsets head on {}", daemon::host_name());
    let running = || jobs.iter().map(|view| &view.job).filter(|job| job.state() == v1::State::Running);
    let threads = |of: fn(&v1::Satellite) -> u32| {
        grouped(&satellites.iter().map(|satellite| u64::from(of(satellite))).sum::<u64>())
    };
    let mut shown: Vec<&View> = jobs.iter().rev().map(|view| &**view).collect();
    shown.sort_by_key(|view| view.job.has_ended());
    shown.truncate(MAX_JOBS);

    let body = html! {
        h1 { (title) }
        p.notice #lost role="alert" hidden {}
        main {
            dl.facts {
                (fact("running", "Jobs running", &format!("{} of {}", running().count(), jobs.len())))
                (fact("rate", "Rows a second", &rate(running().filter(|job| !job.sizes_only).map(|job| job.rate).sum())))
                (fact("fleet", "Satellites", &grouped(&satellites.len())))
                (fact("busy", "Threads busy", &format!("{} of {}", threads(busy), threads(|one| one.threads))))
            }
            section #jobs {
                h2 { "Jobs" }
                @if jobs.is_empty() {
                    p { "There is no job. Start one with " code { "wildsets submit" } "." }
                } @else {
                    (job_table(&shown))
                }
                @if jobs.len() > shown.len() {
                    p { "And " (grouped(&(jobs.len() - shown.len()))) " more: see " code { "wildsets jobs" } "." }
                }
            }
            section #satellites {
                h2 { "Satellites" }
                @if satellites.is_empty() {
                    p { "No satellite has joined. Start one with " code { "wildsets satellite" } "." }
                } @else {
                    (satellite_table(satellites))
                }
            }
        }
        footer { "wildsets " (env!("CARGO_PKG_VERSION")) " · read-only · updates every second" }
    };
    page(&title, &body, include_str!("status.js"))
}

fn job_table(jobs: &[&View]) -> Markup {
    html! {
        div.scroll { table {
            thead { tr {
                th { "Job" } th { "Query" } th { "State" } th { "Progress" }
                th.number { "Rows a second" } th.number { "Rows" } th.number { "Sets" }
            } }
            tbody { @for view in jobs { (job_line(view)) } }
        } }
    }
}

fn job_line(View { job, record }: &View) -> Markup {
    let state = job.state().as_str_name().trim_start_matches("STATE_").to_lowercase();
    let (done, bounds) = (job.state() == v1::State::Done, job.bounds());
    // The share is rough, and only the state may say that nothing is left.
    let share = if done { 1.0 } else { job.share.min(0.99) };
    let sets = record.tally.to_tally(bounds).map(|tally| number(&tally.sets(bounds.window)));
    html! {
        tr data-job=(job.id) {
            td.text {
                bdi { (if job.name.is_empty() { &job.id } else { &job.name }) }
                small { @if !job.name.is_empty() { (job.id) " · " } (age(job.submitted_micros)) }
            }
            td {
                (convert::family(job.family).map_or("unknown", |family| family.name()))
                @if let Some(sizes) = sizes(bounds.window, job.vertices as usize) { ", " (sizes) }
                small { (extent(job.vertices as usize, job.edges)) }
            }
            td.text { b.(state) { (state) } small { (job.reason) } }
            td { @if !done { "about " } ((share * 100.0) as u32) "%" (bar(share)) }
            td.number { @if job.state() == v1::State::Running && !job.sizes_only { (rate(job.rate)) } }
            td.number.rows { @if let Some(rows) = job.real_rows() { (grouped(&rows)) } }
            td.number.sets { @if job.best { "the best" } @else if let Ok(sets) = sets { @if !done { "at least " } (sets) } }
        }
    }
}

fn satellite_table(satellites: &[v1::Satellite]) -> Markup {
    html! {
        div.scroll { table {
            thead { tr { th { "Satellite" } th { "Load" } th.number { "Slices held" } } }
            tbody {
                @for satellite in satellites {
                    tr {
                        td.text { bdi { (satellite.name) } }
                        td {
                            (busy(satellite)) " of " (counted(&satellite.threads, "thread", "threads")) " busy"
                            (bar(f64::from(busy(satellite)) / f64::from(satellite.threads.max(1))))
                        }
                        td.number { (satellite.slices) }
                    }
                }
            }
        } }
    }
}

/// Slices beyond one for each thread are in reserve.
fn busy(satellite: &v1::Satellite) -> u32 {
    satellite.slices.min(satellite.threads)
}

fn rate(rows: f64) -> String {
    grouped(&(rows as u64))
}

fn age(submitted_micros: u64) -> String {
    let now = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    match now.saturating_sub(Duration::from_micros(submitted_micros)).as_secs() / 60 {
        0 => "just now".into(),
        minutes @ ..120 => format!("{minutes} min ago"),
        minutes @ ..2880 => format!("{} h ago", minutes / 60),
        minutes => format!("{} days ago", minutes / 1440),
    }
}
