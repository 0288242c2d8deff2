//! The graph as SVG: coloured by one row, or shaded by vertex.
//!
//! A drawing brings its own style and background, so it looks the same wherever it is saved to.

use maud::{Markup, PreEscaped, html};
use wildsets_common::rows::Row;
use wildsets_common::{Graph, Vertex};

use super::layout::{self, Point};
use super::untangle::{Room, untangle};

/// Past these, a drawing shows nothing but ink.
pub(super) const MAX_VERTICES: usize = 1000;
pub(super) const MAX_EDGES: usize = 10_000;

const WIDTH: f64 = 720.0;
const MAX_HEIGHT: f64 = 560.0;
/// A tiny graph is not blown up past this length of an edge.
const MAX_EDGE: f64 = 130.0;
/// The room for the caption above the graph, and for the legend below.
const BAND: f64 = 44.0;
/// Smaller vertices go without their names, but for a tooltip.
const NAMED_RADIUS: f64 = 8.0;
/// Longer names stand under their vertices, cut to the second length.
const NAME_CHARS: (usize, usize) = (3, 14);

/// A vertex's digit in a row, as its class. An edge has the least of its ends'. report.js does the same.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Digit {
    Zero,
    Two,
    One,
}

impl Digit {
    fn class(self) -> &'static str {
        ["zero", "two", "one"][self as usize]
    }
}

/// A graph, laid out.
pub(super) struct Drawing<'a> {
    graph: &'a Graph,
    points: Vec<Point>,
    radius: f64,
    height: f64,
    names_inside: bool,
}

impl<'a> Drawing<'a> {
    /// Whether `graph` is neither empty nor too large.
    pub(super) fn fits(graph: &Graph) -> bool {
        (1..=MAX_VERTICES).contains(&graph.vertex_count()) && graph.edge_count() <= MAX_EDGES
    }

    /// None for a graph that does not fit.
    pub(super) fn new(graph: &'a Graph) -> Option<Self> {
        if !Self::fits(graph) {
            return None;
        }
        let names_inside = graph.names().iter().all(|name| name.chars().count() <= NAME_CHARS.0);
        let radius = (100.0 / (graph.vertex_count() as f64).sqrt()).min(14.0);
        let margin = if names_inside { [40.0, 24.0] } else { [56.0, 34.0] };

        let mut points = layout::layout(graph);
        let [wide, tall] = layout::corner(&points);
        let scale = MAX_EDGE.min((WIDTH - 2.0 * margin[0]) / wide).min((MAX_HEIGHT - 2.0 * margin[1]) / tall);
        let left = (WIDTH - wide * scale) / 2.0 - margin[0];
        points.iter_mut().for_each(|[x, y]| (*x, *y) = (left + *x * scale, *y * scale));
        let inner = [WIDTH - 2.0 * margin[0], tall * scale];
        let between_vertices = radius * if names_inside { 2.6 } else { 3.6 };
        layout::spread(&mut points, between_vertices, inner);
        untangle(graph, &mut points, &Room { between_vertices, clearance: 1.6 * radius, corner: inner });
        points.iter_mut().for_each(|[x, y]| (*x, *y) = (*x + margin[0], *y + margin[1] + BAND));
        Some(Self {
            graph,
            points,
            radius,
            height: (inner[1] + 2.0 * (margin[1] + BAND)).round(),
            names_inside,
        })
    }

    /// Ones are dark discs, twos light squares, and zeros dashed rings: they differ without colour too.
    pub(super) fn row(&self, row: Row<'_>, caption: &str) -> Markup {
        let mut digits = vec![Digit::Zero; self.graph.vertex_count()];
        row.ones.iter().for_each(|&v| digits[v as usize] = Digit::One);
        row.twos.iter().for_each(|&v| digits[v as usize] = Digit::Two);
        let shapes = |radius: f64| {
            let (near, side) = (short(-0.9 * radius), short(1.8 * radius));
            html! { circle r=(short(radius)) {} rect x=(near) y=(near) width=(side) height=(side) rx="2" {} }
        };
        let keys = [(Digit::One, "1: in every set"), (Digit::Two, "2: free"), (Digit::Zero, "0: in no set")];
        let content = html! {
            (self.edges(|u, v| digits[u as usize].min(digits[v as usize]).class()))
            g.vertices {
                @for (v, digit) in self.graph.vertices().zip(&digits) {
                    (self.vertex(v, digit.class(), &shapes(self.radius), ""))
                }
            }
            g.legend {
                @for ((digit, meaning), x) in keys.into_iter().zip([170.0, 335.0, 450.0]) {
                    g transform=(at([x, self.height - BAND / 2.0 - 4.0])) {
                        g.(digit.class()) { (shapes(8.0)) }
                        text x="16" y="5" { (meaning) }
                    }
                }
            }
        };
        svg(self.height, caption, &content)
    }

    /// Shades each vertex by its share, from 0 to 1. The darkest shade goes to the greatest.
    pub(super) fn shaded(&self, shares: &[f64], caption: &str) -> Markup {
        let most = shares.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
        let content = html! {
            (self.edges(|_, _| "plain"))
            g.vertices {
                @for (v, &share) in self.graph.vertices().zip(shares) {
                    @let disc = html! { circle r=(short(self.radius)) fill=(shade(share / most)) {} };
                    @let class = if share / most > 0.62 { "shaded dark" } else { "shaded" };
                    (self.vertex(v, class, &disc, &format!(": {}", percent(share))))
                }
            }
            g.legend transform=(at([WIDTH / 2.0 - 110.0, self.height - BAND / 2.0 - 10.0])) {
                @for step in 0..=10 {
                    rect x=(step * 20) width="20.5" height="12" fill=(shade(f64::from(step) / 10.0)) {}
                }
                text x="-10" y="11" text-anchor="end" { "0%" }
                text x="230" y="11" { (percent(most * f64::from(most > f64::MIN_POSITIVE))) }
            }
        };
        svg(self.height, caption, &content)
    }

    fn edges(&self, class: impl Fn(Vertex, Vertex) -> &'static str) -> Markup {
        // Lines thin out as they crowd.
        let width = (14.0 / (self.graph.edge_count() as f64).sqrt()).clamp(0.4, 1.5);
        html! {
            g.edges font-size=(short(10.0 * width)) {
                @for (u, v) in self.graph.edges() {
                    @let ([x1, y1], [x2, y2]) = (self.points[u as usize].map(short), self.points[v as usize].map(short));
                    line.(class(u, v)) x1=(x1) y1=(y1) x2=(x2) y2=(y2) data-ends={ (u) " " (v) } {}
                }
            }
        }
    }

    fn vertex(&self, v: Vertex, class: &str, shape: &Markup, note: &str) -> Markup {
        let name = printable(&self.graph.names()[v]);
        let size = (self.radius * if name.chars().count() < NAME_CHARS.0 { 0.95 } else { 0.8 }).max(8.0);
        html! {
            g.(class) transform=(at(self.points[v as usize])) {
                title { (name) (note) }
                (shape)
                @if self.radius < NAMED_RADIUS {
                } @else if self.names_inside {
                    text.inside y=(short(0.35 * size)) font-size=(short(size)) { (name) }
                } @else {
                    text.under y=(short(self.radius + 11.0)) { (cut(&name, NAME_CHARS.1)) }
                }
            }
        }
    }
}

/// A picture of the usual width, under its caption.
pub(super) fn svg(height: f64, caption: &str, content: &Markup) -> Markup {
    html! {
        svg.wildsets xmlns="http://www.w3.org/2000/svg" viewBox={ "0 0 " (WIDTH) " " (height) }
            width=(WIDTH) height=(height) role="img" aria-label=(caption) {
            style { (PreEscaped(include_str!("drawing.css"))) }
            rect.paper x="0.5" y="0.5" width=(WIDTH - 1.0) height=(height - 1.0) rx="10" {}
            text.caption x=(WIDTH / 2.0) y="32" { (caption) }
            (content)
        }
    }
}

/// A coordinate, without the digits that nobody can see.
pub(super) fn short(length: f64) -> f64 {
    (length * 10.0).round() / 10.0
}

/// Only none reads as 0%, and only all as 100%.
pub(super) fn percent(share: f64) -> String {
    match share {
        0.0 | 1.0 => format!("{}%", share * 100.0),
        ..0.0001 => "<0.01%".into(),
        ..0.01 => format!("{:.2}%", share * 100.0),
        ..0.999 => format!("{:.1}%", share * 100.0),
        _ => ">99.9%".into(),
    }
}

/// XML cannot hold control characters, even escaped.
pub(super) fn printable(name: &str) -> String {
    let is_hidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    name.chars().map(|c| if is_hidden(c) { c.escape_default().to_string() } else { c.into() }).collect()
}

fn cut(name: &str, chars: usize) -> String {
    match name.chars().count() > chars {
        true => name.chars().take(chars - 1).chain(['…']).collect(),
        false => name.into(),
    }
}

fn at(point: Point) -> String {
    format!("translate({} {})", short(point[0]), short(point[1]))
}

/// From nearly white at 0 to the ones' blue at 1.
fn shade(depth: f64) -> String {
    let mix = |(pale, deep): (f64, f64)| (pale + (deep - pale) * depth) as u8;
    let [red, green, blue] = [(244.0, 18.0), (249.0, 64.0), (255.0, 125.0)].map(mix);
    format!("#{red:02x}{green:02x}{blue:02x}")
}
