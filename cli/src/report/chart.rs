//! The size distribution, as columns.

use maud::{Markup, html};
use wildsets_common::BigUint;

use super::drawing::{percent, short, svg};
use super::survey::share;

const HEIGHT: f64 = 340.0;
/// The sides of the plot.
const LEFT: f64 = 64.0;
const RIGHT: f64 = 696.0;
const TOP: f64 = 60.0;
const BOTTOM: f64 = 284.0;

/// A column for each size from `least` on, as high as its share of the `total`, which is not 0.
pub(super) fn sizes(counts: &[BigUint], least: usize, total: &BigUint, caption: &str) -> Markup {
    let shares: Vec<_> = counts.iter().map(|count| share(count, total)).collect();
    let most = 100.0 * shares.iter().copied().fold(0.0, f64::max);
    let (rise, run) = (round_step(most / 5.0), round_step(shares.len() as f64 / 16.0).max(1.0) as usize);
    let lines = (most / rise).ceil();
    let y = |percent: f64| short(BOTTOM - (BOTTOM - TOP) * percent / (lines * rise));
    let slot = (RIGHT - LEFT) / shares.len() as f64;
    let x = |size: usize| LEFT + slot * ((size - least) as f64 + 0.5);
    let width = (0.84 * slot).clamp(1.0, 64.0);
    let content = html! {
        g.axis font-size="10" {
            @for level in (0..=lines as u32).map(|line| f64::from(line) * rise) {
                line.zero x1=(LEFT) x2=(RIGHT) y1=(y(level)) y2=(y(level)) {}
                text x=(LEFT - 8.0) y=(y(level) + 4.0) text-anchor="end" { (level as f32) "%" }
            }
            @for size in (least..least + shares.len()).filter(|size| size % run == 0) {
                text x=(short(x(size))) y=(BOTTOM + 18.0) text-anchor="middle" { (size) }
            }
            text x=((LEFT + RIGHT) / 2.0) y=(BOTTOM + 40.0) text-anchor="middle" { "vertices in the set" }
        }
        @for ((size, &share), _) in (least..).zip(&shares).zip(counts).filter(|(_, count)| count.bits() > 0) {
            // However rare, a size that occurs shows.
            @let top = y(100.0 * share).min(BOTTOM - 1.0);
            rect.column x=(short(x(size) - width / 2.0)) y=(top) width=(short(width)) height=(short(BOTTOM - top)) {
                title { "size " (size) ": " (percent(share)) }
            }
        }
    };
    svg(HEIGHT, caption, &content)
}

/// The least of 1, 2 or 5 times a power of ten that reaches `step`.
fn round_step(step: f64) -> f64 {
    let power = 10f64.powf(step.log10().floor());
    power * [1.0, 2.0, 5.0].into_iter().find(|times| times * power >= step).unwrap_or(10.0)
}
