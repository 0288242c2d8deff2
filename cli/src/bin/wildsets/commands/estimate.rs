//! `wildsets estimate`: the likely size of a job.

use std::io::{self, Write};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::bail;
use clap::builder::RangedU64ValueParser;
use num_traits::FromPrimitive;
use serde_json::{Value, json};
use wildsets::{Effort, Error, Estimate, Executor, Guess, SweepCost};
use wildsets_common::answer::Style;
use wildsets_common::{BigUint, Window};

use crate::args::{GraphArgs, QueryArgs, duration};
use crate::output::Output;
use crate::runner;

/// Estimate the sets, the rows and the running time of a job that is too large to finish
///
/// The estimates of sets and rows are unbiased, and come with a 95% interval if there is time for one.
/// The time is that of `rows --summary` on this machine. Where the sweep suits the query, the last lines give the
/// width that was found, and the likely states, memory and time of `count`. Ctrl-C ends the probing early, with the estimate so far.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  wildsets estimate examples/cube-6.edges --time-limit 1s")]
pub(crate) struct Args {
    #[command(flatten)]
    graph: GraphArgs,

    /// Probe each graph for T: seconds, or 500ms, 30s, 5m, 2h, 1d
    #[arg(long, value_name = "T", value_parser = duration, default_value = "5s")]
    time_limit: Duration,

    /// Probe on N threads, and estimate the time for as many [default: all cores]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=4096))]
    threads: Option<usize>,

    /// Seed the probes with S; how many fit in the time still varies [default: a new one]
    #[arg(long, value_name = "S", allow_negative_numbers = true)]
    seed: Option<u64>,

    /// Also estimate the sets of each size
    #[arg(long)]
    by_size: bool,

    /// Write JSON, a line for each graph
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    query: QueryArgs,
}

pub(crate) fn run(args: &Args) -> anyhow::Result<ExitCode> {
    let mut effort = Effort::new(args.time_limit);
    let (runner, mut out) = (runner::new(args.threads, None), Output::stdout());
    effort.threads = runner.threads();
    effort.seed = args.seed.unwrap_or_else(super::sample::new_seed);
    effort.by_size = args.by_size;
    for (plan, number) in args.graph.plans(&args.query)?.zip(1u64..) {
        let plan = plan?;
        let estimate = match runner.estimate(&plan, effort) {
            Err(Error::Stopped { .. }) => bail!("not one probe was finished: give a longer --time-limit"),
            estimate => estimate?,
        };
        if args.json {
            writeln!(out, "{}", to_json(&estimate, effort))?;
        } else {
            out.announce_graph(number, Style::Text)?;
            write_text(&estimate, effort, plan.window(), &mut out)?;
        }
        out.tick()?;
        if runner.poll().is_break() {
            break;
        }
    }
    out.finish()?;
    Ok(ExitCode::SUCCESS)
}

/// An estimate never takes the form of a count, so no script can mistake it for one.
fn to_json(estimate: &Estimate, effort: Effort) -> String {
    fn fields<T>(guess: &Guess<T>, value: impl Fn(&T) -> Value) -> String {
        let [low, high] =
            guess.interval.as_ref().map_or([Value::Null, Value::Null], |(a, b)| [value(a), value(b)]);
        format!(r#"{{"estimate":{},"low":{low},"high":{high}}}"#, value(&guess.value))
    }
    let count = |guess| fields(guess, |number: &BigUint| json!(number.to_string()));
    let [sets, rows] = [&estimate.sets, &estimate.rows].map(count);
    let by_size = match effort.by_size {
        true => format!(r#","by_size":[{}]"#, Vec::from_iter(estimate.by_size.iter().map(count)).join(",")),
        false => String::new(),
    };
    let seconds = estimate.seconds.as_ref().map_or("null".into(), |guess| fields(guess, |s| json!(s)));
    let sweep =
        estimate.sweep.map_or(String::new(), |SweepCost { width, states, bytes, seconds, .. }| {
            let [states, bytes, seconds] = [states.round(), bytes.round(), seconds].map(Value::from);
            format!(r#","sweep":{{"width":{width},"states":{states},"bytes":{bytes},"seconds":{seconds}}}"#)
        });
    let (Estimate { exact, probes, .. }, threads) = (estimate, effort.threads);
    format!(
        r#"{{"sets":{sets},"rows":{rows},"seconds":{seconds},"threads":{threads},"probes":{probes},"exact":{exact}{by_size}{sweep}}}"#
    )
}

fn write_text(estimate: &Estimate, effort: Effort, window: Window, out: &mut Output) -> io::Result<()> {
    fn about<T>(guess: &Guess<T>, show: impl Fn(&T, Rounding) -> String) -> String {
        let value = show(&guess.value, Rounding::Nearest);
        match &guess.interval {
            Some((low, high)) => {
                format!(
                    "about {value} (likely {} to {})",
                    show(low, Rounding::Down),
                    show(high, Rounding::Up)
                )
            }
            None => format!("about {value} (no interval, and it may be far more: raise --time-limit)"),
        }
    }
    let sizes =
        estimate.by_size.iter().enumerate().skip(window.min).map(|(size, sets)| (size.to_string(), sets));
    for (name, guess) in sizes.chain([("sets".into(), &estimate.sets), ("rows".into(), &estimate.rows)]) {
        match estimate.exact {
            true => writeln!(out, "{name}\texactly {}", guess.value)?,
            false => writeln!(out, "{name}\t{}", about(guess, rounded))?,
        }
    }
    let time =
        estimate.seconds.as_ref().map_or("unknown".into(), |guess| about(guess, |&seconds, _| span(seconds)));
    writeln!(out, "time\t{time}\nthreads\t{}\nprobes\t{}", effort.threads, estimate.probes)?;
    let Some(SweepCost { width, states, bytes, seconds, .. }) = estimate.sweep else { return Ok(()) };
    let states = rounded(&BigUint::from_f64(states).unwrap_or_default(), Rounding::Nearest);
    writeln!(out, "width\t{width}\nstates\tabout {states}\nmemory\tabout {}", memory(bytes))?;
    writeln!(out, "count\tabout {} by the sweep, on one thread", span(seconds))
}

/// The ends of an interval are rounded outwards, since it may be narrower than the last digit.
#[derive(Clone, Copy)]
enum Rounding {
    Down,
    Nearest,
    Up,
}

/// To three digits, at any magnitude.
fn rounded(number: &BigUint, rounding: Rounding) -> String {
    let digits = number.to_string();
    let Some(lead) = digits.get(..5).and_then(|lead| lead.parse::<u32>().ok()) else { return digits };
    let carries = match rounding {
        Rounding::Down => false,
        Rounding::Nearest => lead % 100 >= 50,
        Rounding::Up => digits[3..].bytes().any(|digit| digit != b'0'),
    };
    let (lead, power) = match lead / 100 + u32::from(carries) {
        1000 => (100, digits.len()),
        lead => (lead, digits.len() - 1),
    };
    format!("{}.{:02}e{power}", lead / 100, lead % 100)
}

fn span(seconds: f64) -> String {
    let units = [("years", 31_557_600.0), ("days", 86_400.0), ("h", 3600.0), ("min", 60.0), ("s", 1.0)];
    in_units(seconds, &units, ("ms", 0.001))
}

fn memory(bytes: f64) -> String {
    in_units(bytes, &[("TB", 1e12), ("GB", 1e9), ("MB", 1e6)], ("kB", 1e3))
}

/// In the first of `units` of which it has two, or else in the `least`.
fn in_units(amount: f64, units: &[(&str, f64)], least: (&str, f64)) -> String {
    let (unit, size) = units.iter().copied().find(|&(_, size)| amount >= 2.0 * size).unwrap_or(least);
    match amount / size {
        count @ 1e4.. => format!("{count:.1e} {unit}"),
        count @ 10.0.. => format!("{count:.0} {unit}"),
        count => format!("{count:.1} {unit}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_are_short_at_any_magnitude() {
        let numbers =
            [BigUint::from(9999u32), 12350u32.into(), 9_999_999u32.into(), BigUint::from(1u8) << 5000];
        let all = |rounding| numbers.each_ref().map(|number| rounded(number, rounding));
        assert_eq!(all(Rounding::Nearest), ["9999", "1.24e4", "1.00e7", "1.41e1505"]);
        assert_eq!(all(Rounding::Down), ["9999", "1.23e4", "9.99e6", "1.41e1505"]);
        assert_eq!(all(Rounding::Up), ["9999", "1.24e4", "1.00e7", "1.42e1505"]);
        assert_eq!([0.25, 90.0, 9000.0, 1e15].map(span), ["250 ms", "90 s", "2.5 h", "3.2e7 years"]);
    }
}
