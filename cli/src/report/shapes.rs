//! The small sets by shape: each shape drawn, with how often it is connected, metric and convex.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::f64::consts::TAU;

use maud::{Markup, html};
use wildsets_common::query::Engine;
use wildsets_support::page::{bar, grouped, number};

use super::drawing::{percent, short};
use super::survey::share;
use crate::{BigUint, Error, Family, Graph, Orbits, Plan, Runner, Shape};

/// The most shapes that a page shows. There are 142 of 2 to 6 vertices.
const MAX_SHAPES: usize = 150;
/// Unless more are asked for, it counts sizes that have at most about so many connected sets.
const MAX_SETS: f64 = 1e9;
/// The side of a drawing, and the radius of the circle that its vertices lie on.
const SIDE: f64 = 48.0;
const RADIUS: f64 = 19.0;

pub(super) struct Shapes {
    max_size: usize,
    /// Connected sets come first, and have every shape that the others have.
    families: Vec<Family>,
    /// For each shape, its count in each family.
    counts: BTreeMap<Shape, Vec<BigUint>>,
}

impl Shapes {
    /// Puts the query of `plan` to each family, for sets of 2 to `max_size` vertices. `None` if there are none.
    pub(super) fn count(
        plan: &Plan,
        runner: &Runner,
        max_size: Option<usize>,
    ) -> Result<Option<Self>, Error> {
        let (mut query, window) = (plan.query().clone(), plan.window());
        let usual = (0..=window.min.clamp(Orbits::MAX_SIZE, Shape::MAX_SIZE))
            .rfind(|&size| is_quick(plan.graph(), size));
        let usual = usual.unwrap_or(0);
        let (min_size, max_size) = (window.min.max(2), max_size.unwrap_or(usual).min(window.max));
        // The parts of two families have nothing in common.
        if min_size > max_size || runner.part.is_some() {
            return Ok(None);
        }
        let mut families = vec![Family::Connected, Family::Metric, Family::Convex];
        if !families.contains(&query.family) {
            families.insert(2, query.family);
        }
        (query.min_size, query.max_size, query.engine) = (min_size, Some(max_size), Engine::Default);
        let (mut runner, mut counts) = (runner.clone(), BTreeMap::<_, Vec<_>>::new());
        runner.method = None;
        for (column, &family) in families.iter().enumerate() {
            query.family = family;
            for (shape, count) in runner.count_by_shape(&Plan::new(plan.graph().clone(), query.clone())?)? {
                counts.entry(shape).or_insert_with(|| vec![BigUint::ZERO; families.len()])[column] = count;
            }
        }
        Ok((!counts.is_empty()).then_some(Self { max_size, families, counts }))
    }

    /// What stands in the place of the section, if its counts were stopped.
    pub(super) fn cut_short() -> Markup {
        html! { p.notice { "The counts by shape were cut short, and are left out. All others are exact." } }
    }

    pub(super) fn section(&self) -> Markup {
        let mut shown: Vec<_> = self.counts.iter().collect();
        shown.sort_by_key(|(_, counts)| Reverse(&counts[0]));
        shown.truncate(MAX_SHAPES);
        shown.sort();
        html! {
            section #shapes {
                h2 { "Shapes" }
                p {
                    "How many sets of up to " (self.max_size) " vertices induce each shape, and what share of the "
                    "connected sets that is."
                    @if shown.len() < self.counts.len() {
                        " These are the " (MAX_SHAPES) " most frequent of " (grouped(&self.counts.len())) "; "
                        code { "wildsets count --by-shape" } " lists all."
                    }
                }
                div.scroll tabindex="0" { table {
                    thead { tr {
                        th { "Shape" } th { "Name" } th { "graph6" }
                        @for (column, family) in self.families.iter().enumerate() {
                            th.number { (family) " sets" }
                            @if column > 0 { th.number { "Share" } }
                        }
                    } }
                    tbody {
                        @for (&shape, counts) in shown {
                            @let labels = [shape.graphlet().map(|number| format!("G{number}")), shape.name()];
                            tr {
                                td { (drawing(shape)) }
                                td { (labels.into_iter().flatten().collect::<Vec<_>>().join(" ")) }
                                td { code { (shape.graph6()) } }
                                td.number { (number(&counts[0])) }
                                @for count in &counts[1..] {
                                    @let share = share(count, &counts[0]);
                                    td.number { (number(count)) }
                                    td.number { (percent(share)) (bar(share)) }
                                }
                            }
                        }
                    }
                } }
            }
        }
    }
}

/// Whether the sets of `size` are few, by the lesser of two guesses: all subsets, or the homomorphisms of a
/// star, which no tree has more of.
fn is_quick(graph: &Graph, size: usize) -> bool {
    let stars = graph.vertices().map(|v| (graph.degree(v) as f64).powi(size as i32 - 1));
    let subsets = (0..size).map(|i| graph.vertex_count().saturating_sub(i) as f64 / (i + 1) as f64);
    stars.sum::<f64>().min(subsets.product()) <= MAX_SETS
}

fn drawing(shape: Shape) -> Markup {
    let places = places(shape);
    let point = |v: u32| {
        let (sin, cos) = (TAU * (places[v as usize] as f64 + 0.5) / places.len() as f64).sin_cos();
        (short(SIDE / 2.0 + RADIUS * sin), short(SIDE / 2.0 + RADIUS * cos))
    };
    let label = format!("{} vertices and {} edges", shape.vertex_count(), shape.edge_count());
    html! {
        svg.shape width=(SIDE) height=(SIDE) role="img" aria-label=(label) {
            @for ((x1, y1), (x2, y2)) in shape.edges().map(|(u, v)| (point(u), point(v))) {
                line x1=(x1) y1=(y1) x2=(x2) y2=(y2) {}
            }
            @for (x, y) in (0..places.len() as u32).map(point) { circle cx=(x) cy=(y) r="3.5" {} }
        }
    }
}

/// A place on a circle for each vertex. It swaps two for as long as that saves crossings, or else shortens edges.
fn places(shape: Shape) -> Vec<usize> {
    let n = shape.vertex_count();
    let cost = |places: &[usize]| {
        let ends = shape.edges().map(|(u, v)| (places[u as usize], places[v as usize]));
        let chords: Vec<_> = ends.map(|(a, b)| (a.min(b), a.max(b))).collect();
        let crossings =
            |&(a, b): &(usize, usize)| chords.iter().filter(|&&(c, d)| a < c && c < b && b < d).count();
        let length = |&(a, b): &(usize, usize)| (b - a).min(n + a - b);
        (chords.iter().map(crossings).sum::<usize>(), chords.iter().map(length).sum::<usize>())
    };
    let mut places: Vec<_> = (0..n).collect();
    loop {
        let swaps = (0..n).flat_map(|v| (0..v).map(move |u| (u, v))).map(|(u, v)| {
            let mut swapped = places.clone();
            swapped.swap(u, v);
            swapped
        });
        match swaps.min_by_key(|swapped| cost(swapped)) {
            Some(best) if cost(&best) < cost(&places) => places = best,
            _ => return places,
        }
    }
}
