//! The report as HTML. Everything is in its tables, and the script only steps through rows and saves pictures.

use std::cmp::Reverse;

use maud::{Markup, html};
use wildsets_common::search::Plan;
use wildsets_common::{BigUint, Vertex};
use wildsets_support::page::{bar, counted, extent, fact, grouped, number, page, sizes};

use super::chart;
use super::drawing::{Drawing, MAX_EDGES, MAX_VERTICES, percent, printable};
use super::survey::{Survey, share};

/// The most lines in the table of vertices, and names in a list.
const MAX_LINES: usize = 1000;
const MAX_NAMES: usize = 40;

/// The page about the graph called `name`.
pub(super) fn render(
    name: &str,
    plan: &Plan,
    survey: &Survey,
    drawing: Option<&Drawing<'_>>,
    shapes: Option<&Markup>,
) -> String {
    let report = Report { plan, survey, drawing };
    let (graph, exact) = (plan.graph(), survey.ending.is_complete());
    let title = format!("The {} sets of {name}", plan.query().family);
    let rows = format!("{}{}", at_least(survey.all_rows), grouped(&survey.rows));
    let body = html! {
        h1 { (title) }
        p { (extent(graph.vertex_count(), graph.edge_count() as u64)) (report.conditions()) }
        @if !exact {
            p.notice {
                "The search was cut short. Every count is a lower bound, and every share is one of the sets "
                "found until then."
            }
        }
        dl.facts {
            (fact("sets", "Sets", &report.count(&survey.sets)))
            (fact("row-count", "Rows", &rows))
            @if let Some(size) = survey.by_size.iter().rposition(|count| count.bits() > 0) {
                (fact("greatest", "Largest set", &[at_least(exact), &counted(&size, "vertex", "vertices")].concat()))
            }
        }
        @if number(&survey.sets) != grouped(&survey.sets) {
            details { summary { "All digits of the number of sets" } p #digits { (at_least(exact)) (survey.sets) } }
        }
        @if survey.sets.bits() > 0 {
            @if drawing.is_none() && graph.vertex_count() > 0 {
                p {
                    "The graph is too large to draw: the limits are "
                    (grouped(&MAX_VERTICES)) " vertices and " (grouped(&MAX_EDGES)) " edges."
                }
            }
            (report.rows()) (report.sizes()) (report.vertices())
        } @else if exact {
            p { "No set matches the query." }
        }
        @if let Some(shapes) = shapes { (shapes) }
        footer { "Made by wildsets " (env!("CARGO_PKG_VERSION")) }
    };
    page(&title, &body, include_str!("report.js"))
}

/// What the row of this rank stands for.
pub(super) fn caption(plan: &Plan, survey: &Survey, rank: usize) -> String {
    let (ranked, family) = (&survey.largest[rank], plan.query().family);
    let (ones, twos) = (ranked.row().ones.len(), ranked.row().twos.len());
    let sets = counted(&ranked.sets, &format!("{family} set"), &format!("{family} sets"));
    // Twos are not quite free where the window cuts the row.
    let is_cut = plan.window().room(ones, twos).len() <= twos;
    match sizes(plan.window(), plan.graph().vertex_count()).filter(|_| is_cut) {
        Some(sizes) => format!("One row: {sets} of {sizes}"),
        None => format!("One row: {sets}"),
    }
}

struct Report<'a> {
    plan: &'a Plan,
    survey: &'a Survey,
    drawing: Option<&'a Drawing<'a>>,
}

impl Report<'_> {
    fn conditions(&self) -> Markup {
        let (query, vertices) = (self.plan.query(), self.plan.graph().vertex_count());
        html! {
            @if let Some(sizes) = sizes(self.plan.window(), vertices) { " · " (sizes) }
            @if !query.include.is_empty() { " · including " (self.names(&query.include)) }
            @if !query.exclude.is_empty() { " · excluding " (self.names(&query.exclude)) }
            @if query.weights.is_some() { " · within a bound on weight" }
            @if query.min_size == 0 && query.include.is_empty() { " · the empty set counts" }
        }
    }

    fn rows(&self) -> Markup {
        let Survey { largest, rows, all_rows, .. } = self.survey;
        let caption = |rank| caption(self.plan, self.survey, rank);
        let positions = |set: &[Vertex]| self.drawing.map(|_| serde_json::Value::from(set).to_string());
        let steps = html! { button #previous { "← Larger" } button #next { "Smaller →" } };
        html! {
            section #rows {
                h2 { "The largest rows" }
                p {
                    "A row stands for the sets that hold all its ones, any of its twos, and nothing else"
                    @if let Some(sizes) = sizes(self.plan.window(), self.plan.graph().vertex_count()) {
                        ", and are of " (sizes)
                    }
                    ". No set lies in two rows."
                    @if !all_rows { " These are the largest of the first " (grouped(rows)) " rows found." }
                }
                div.beside {
                    @if let Some((drawing, first)) = self.drawing.zip(largest.first()) {
                        (figure("row", &drawing.row(first.row(), &caption(0)), &steps))
                    }
                    div.scroll tabindex="0" { table.steps[self.drawing.is_some()] {
                        thead { tr { th.number { "#" } th.number { "Sets" } th { "Ones" } th { "Twos" } } }
                        tbody {
                            @for (rank, ranked) in largest.iter().enumerate() {
                                @let row = ranked.row();
                                tr data-ones=[positions(row.ones)] data-twos=[positions(row.twos)]
                                    data-caption=(caption(rank)) {
                                    td.number { (rank + 1) }
                                    td.number { (number(&ranked.sets)) }
                                    td.text { (self.names(row.ones)) }
                                    td.text { (self.names(row.twos)) }
                                }
                            }
                        }
                    } }
                }
            }
        }
    }

    fn sizes(&self) -> Markup {
        let Survey { by_size, sets, .. } = self.survey;
        let occurs = |count: &BigUint| count.bits() > 0;
        let least = by_size.iter().position(occurs).unwrap_or(0);
        let counts = &by_size[least..=by_size.iter().rposition(occurs).unwrap_or(0)];
        let caption = format!("The {} by size", self.subject());
        let lines = (least..).zip(counts).map(|(size, count)| (html! { (size) }, count));
        html! {
            section #sizes {
                h2 { "Sizes" }
                p { "How many sets have each number of vertices." }
                div.beside {
                    (figure("sizes", &chart::sizes(counts, least, sets, &caption), &html! {}))
                    (self.table("Size", lines))
                }
            }
        }
    }

    fn vertices(&self) -> Markup {
        let Survey { by_vertex, sets, .. } = self.survey;
        let mut order: Vec<_> = self.plan.graph().vertices().collect();
        order.sort_by_key(|&v| Reverse(&by_vertex[v as usize]));
        let lines = order.iter().take(MAX_LINES).map(|&v| (self.names(&[v]), &by_vertex[v as usize]));
        html! {
            section #vertices {
                h2 { "Vertices" }
                p {
                    "How many sets hold each vertex."
                    @if order.len() > MAX_LINES {
                        " These are the " (grouped(&MAX_LINES)) " most frequent; "
                        code { "wildsets count --by-vertex" } " lists all."
                    }
                }
                div.beside {
                    @if let Some(drawing) = self.drawing {
                        @let shares: Vec<_> = by_vertex.iter().map(|count| share(count, sets)).collect();
                        @let caption = format!("The share of the {} that hold each vertex", self.subject());
                        (figure("vertices", &drawing.shaded(&shares, &caption), &html! {}))
                    }
                    (self.table("Vertex", lines))
                }
            }
        }
    }

    fn table<'a>(&self, heading: &str, lines: impl Iterator<Item = (Markup, &'a BigUint)>) -> Markup {
        html! {
            div.scroll tabindex="0" { table {
                thead { tr { th { (heading) } th.number { "Sets" } th.number { "Share" } } }
                tbody {
                    @for (label, count) in lines {
                        @let share = share(count, &self.survey.sets);
                        tr {
                            td.text { (label) }
                            td.number { (self.count(count)) }
                            td.number { (percent(share)) (bar(share)) }
                        }
                    }
                }
            } }
        }
    }

    /// What the charts are about. A saved chart must say so itself if that is not the whole family.
    fn subject(&self) -> String {
        let found = if self.survey.ending.is_complete() { "" } else { " found so far" };
        format!("{} sets{found}", self.plan.query().family)
    }

    fn count(&self, count: &BigUint) -> String {
        format!("{}{}", at_least(self.survey.ending.is_complete()), number(count))
    }

    fn names(&self, set: &[Vertex]) -> Markup {
        html! {
            @for (i, &v) in set.iter().take(MAX_NAMES).enumerate() {
                @if i > 0 { ", " }
                bdi { (printable(&self.plan.graph().names()[v])) }
            }
            @if set.len() > MAX_NAMES { " and " (grouped(&(set.len() - MAX_NAMES))) " more" }
        }
    }
}

fn figure(name: &str, picture: &Markup, controls: &Markup) -> Markup {
    html! { figure { (picture) figcaption { (controls) button.save data-name=(name) { "Save as SVG" } } } }
}

fn at_least(exact: bool) -> &'static str {
    if exact { "" } else { "at least " }
}
