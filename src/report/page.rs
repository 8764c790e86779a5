//! The report as one self-contained page.

use std::io;

use super::charts::{BLUE, GREEN, ORANGE, Series, bars, lines};
use super::{Parallelism, Report, Rounding, counted, gap, grouped, rounded};
use crate::{Round, Stage};

/// A smaller gap is drawn as this one.
const LEAST_GAP: f64 = 1e-7;

const STYLE: &str = "
body { font: 16px/1.5 system-ui, sans-serif; color: #1b1f24; background: #fff; max-width: 62rem; margin: auto; padding: 1rem }
h1 { font-size: 1.4rem; line-height: 1.3 } h2 { font-size: 1.05rem; margin-bottom: .2rem }
p, li, td { overflow-wrap: anywhere } .aside { color: #555e68; margin-top: 0 }
main { display: grid; gap: 0 2rem; grid-template-columns: repeat(auto-fit, minmax(min(100%, 24rem), 1fr)) }
svg { width: 100%; height: auto } table { border-collapse: collapse; width: 100%; font-size: .92rem }
th, td { text-align: right; padding: .25rem .4rem; border-bottom: 1px solid #d8dde3 } tr > :first-child { text-align: left }
.weight { color: #1f66b0 } .bound { color: #c25500 } .prices { color: #1d7a46 }";

pub fn render(report: &Report) -> io::Result<String> {
    let mut sections = String::new();
    let mut section = |title: &str, aside: &str, body: String| {
        sections += &format!("<section><h2>{title}</h2><p class=aside>{aside}</p>{body}</section>");
    };
    let (step, history) = history(report);
    if report.rounds.iter().any(|round| round.price_sum.is_some()) && step == "round" {
        let legend = "The <b class=prices>sum of the prices</b> settles, and is then made a proven \
                      <b class=bound>upper bound</b>. Both are in % of the last bound.";
        section("Learning prices", legend, prices(report)?);
    }
    let total = report.total_name();
    let last_bound = report.lower_bound.unwrap_or(report.upper_bound);
    if history.len() > 1 && last_bound != 0.0 {
        let side = if report.lower_bound.is_some() { "lower" } else { "upper" };
        let legend = format!(
            "The <b class=bound>{side} bound</b> and the matching's <b class=weight>{total}</b>, in % of the last bound."
        );
        section("Closing in", &legend, closing_in(step, &history, last_bound)?);
        section("Gap", "The most that the matching could be short of the best.", gaps(step, &history)?);
    }
    let mut times = vec![("read".to_owned(), report.seconds.read)];
    times.extend(report.stages.iter().map(|total| (name(total.stage), total.seconds)));
    if report.stages.is_empty() {
        times.push(("solve".into(), report.seconds.solve));
    }
    section("Time by stage", "Seconds.", bars(&times)?);
    if !report.edges_held.is_empty() {
        let loads: Vec<_> =
            (0..).zip(&report.edges_held).map(|(worker, &held)| (format!("{worker}"), held as f64)).collect();
        section("Load by worker", "The most edges held. An edge counts at the owners of both its ends.", bars(&loads)?);
    }
    if !report.stages.is_empty() {
        section("What each stage did", "", stages(report));
    }
    if let Some(parallelism) = &report.parallelism {
        let legend = "Seconds of processor time. The chain is the longest run of steps that waited for each other.";
        section("Use of the workers", legend, use_of_workers(parallelism));
    }
    let input = escape(&report.input.join(", "));
    let notes: String = report.notes.iter().flat_map(|note| ["<li>".to_owned(), escape(&note.to_string())]).collect();
    Ok(format!(
        "<!doctype html>\n<html lang=en><meta charset=utf-8><meta name=viewport content='width=device-width'>\n\
         <title>augmatch: {input}</title><style>{STYLE}</style>\n<h1>{}</h1>\n\
         <p>{input}: {}, {}, {:.2} s in all.{}</p><ul>{notes}</ul>\n<main>{sections}</main></html>\n",
        escape(&report.verdict()),
        counted(report.vertices, "vertex", "vertices"),
        counted(report.edges, "edge", "edges"),
        report.seconds.total,
        if report.stopped { " <b>The run was stopped early.</b>" } else { "" },
    ))
}

/// The weight and the bound after one round or batch, which is counted from 1.
struct Progress {
    step: f64,
    weight: f64,
    bound: f64,
    gap: f64,
}

/// What a step is called, and the state after each. Price rounds match nothing, and have a chart of their own.
fn history(report: &Report) -> (&'static str, Vec<Progress>) {
    if let Some(batches) = report.more.get("batches").and_then(|batches| batches.as_array()) {
        let after = |(step, batch): (u32, &serde_json::Value)| {
            let (weight, bound) = batch["weight"].as_f64().zip(batch["upper_bound"].as_f64())?;
            Some(Progress { step: step.into(), weight, bound, gap: gap(weight, bound) })
        };
        return ("batch", (1..).zip(batches).filter_map(after).collect());
    }
    let rounds = (1..).zip(&report.rounds).skip_while(|(_, round)| round.stage == Stage::Price && round.weight == 0.0);
    let after = |(step, round): (u32, &Round)| Progress {
        step: step.into(),
        weight: round.weight,
        bound: round.bound(),
        gap: round.gap(),
    };
    ("round", rounds.map(after).collect())
}

fn prices(report: &Report) -> io::Result<String> {
    let rounds = || (1..).map(f64::from).zip(&report.rounds).take_while(|(_, round)| round.stage == Stage::Price);
    let bounds = rounds().map(|(step, round)| (step, round.upper_bound)).collect();
    let sums = rounds().filter_map(|(step, round)| Some((step, round.price_sum?))).collect();
    shares("round", vec![(ORANGE, bounds), (GREEN, sums)], report.upper_bound)
}

fn closing_in(step: &str, history: &[Progress], last_bound: f64) -> io::Result<String> {
    let bounds = history.iter().map(|state| (state.step, state.bound)).collect();
    let weights = history.iter().map(|state| (state.step, state.weight)).collect();
    shares(step, vec![(ORANGE, bounds), (BLUE, weights)], last_bound)
}

/// Draws `series` in per cent of `whole`, on a scale that just holds them.
fn shares(step: &str, mut series: Vec<Series>, whole: f64) -> io::Result<String> {
    // A value of several times the whole would leave the rest invisible.
    const HIGHEST: f64 = 200.0;
    let mut least = 100.0_f64;
    let mut most = 100.0_f64;
    for (_, value) in series.iter_mut().flat_map(|(_, points)| points) {
        *value = (100.0 * (*value / whole)).clamp(-HIGHEST, HIGHEST);
        least = least.min(*value);
        most = most.max(*value);
    }
    let margin = (0.05 * (most - least)).max(0.1);
    let places = usize::from(most - least < 5.0) + usize::from(most - least < 0.5);
    lines(step, least - margin..most + margin, &series, &|share| format!("{share:.places$}"))
}

/// On a logarithmic scale.
fn gaps(step: &str, history: &[Progress]) -> io::Result<String> {
    let power = |state: &Progress| state.gap.max(LEAST_GAP).log10();
    let lowest = history.iter().map(power).fold(-1.0, f64::min).floor();
    let highest = history.iter().map(power).fold(lowest + 1.0, f64::max).ceil();
    let label = |power: &f64| {
        let places = (-power - 2.0).max(0.0) as usize;
        if power.fract() == 0.0 { format!("{:.places$} %", 100.0 * 10f64.powf(*power)) } else { String::new() }
    };
    let points = history.iter().map(|state| (state.step, power(state))).collect();
    lines(step, lowest..highest, &[(BLUE, points)], &label)
}

fn name(stage: Stage) -> String {
    format!("{stage:?}").to_lowercase()
}

fn stages(report: &Report) -> String {
    let rows = report.stages.iter().map(|total| {
        let [added, removed] = [total.weight_added, total.bound_removed].map(|value| rounded(value, Rounding::Nearest));
        format!("<tr><td>{}<td>{}<td>{added}<td>{removed}", name(total.stage), grouped(total.rounds))
    });
    let changes =
        if report.lower_bound.is_some() { "cost added<th>bound raised" } else { "weight added<th>bound lowered" };
    format!("<table><tr><th>stage<th>rounds<th>{changes}{}</table>", rows.collect::<String>())
}

fn use_of_workers(parallelism: &Parallelism) -> String {
    let rows = parallelism.stages.iter().map(|times| {
        let busy: Vec<_> = times.busy_seconds.iter().map(|seconds| format!("{seconds:.3}")).collect();
        let serial = times.serial_seconds.map_or_else(|| "unknown".into(), |seconds| format!("{seconds:.3}"));
        format!("<tr><td>{}<td>{}<td>{:.3}<td>{serial}", name(times.stage), busy.join(", "), times.chain_seconds)
    });
    let projected = parallelism.projection.iter().map(|at| format!("{:.3} s with {} workers", at.seconds, at.workers));
    let summary = match parallelism.serial_share {
        Some(share) => format!(
            "The serial share is {:.1} %. A <em>projection</em> from it, not a measurement: {}.",
            100.0 * share,
            projected.collect::<Vec<_>>().join(", and ")
        ),
        None => "The serial share takes two workers or more to tell.".into(),
    };
    let rows: String = rows.collect();
    format!("<table><tr><th>stage<th>each worker busy<th>chain<th>serial{rows}</table><p>{summary}</p>")
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\'', "&#39;")
}
