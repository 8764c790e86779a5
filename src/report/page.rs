//! The report as one self-contained page.

use std::fmt::Write;
use std::io;
use std::ops::Range;

use plotters::prelude::*;

use super::{Report, Rounding, counted, gap, grouped, rounded};

/// Small enough that a phone shows its text at nearly full size.
const CHART_SIZE: (u32, u32) = (460, 270);
const FONT: (&str, i32) = ("sans-serif", 16);
const BLUE: RGBColor = RGBColor(0x1f, 0x66, 0xb0);
const ORANGE: RGBColor = RGBColor(0xc2, 0x55, 0x00);
/// The first chart shows this share either side of the last bound, or the closing in would be invisible.
const ZOOM: f64 = 0.1;

const STYLE: &str = "
body { font: 16px/1.5 system-ui, sans-serif; color: #1b1f24; background: #fff; max-width: 62rem; margin: auto; padding: 1rem }
h1 { font-size: 1.4rem; line-height: 1.3 } h2 { font-size: 1.05rem; margin-bottom: .2rem }
p, li, td { overflow-wrap: anywhere } .aside { color: #555e68; margin-top: 0 }
main { display: grid; gap: 0 2rem; grid-template-columns: repeat(auto-fit, minmax(min(100%, 24rem), 1fr)) }
svg { width: 100%; height: auto } table { border-collapse: collapse; width: 100%; font-size: .92rem }
th, td { text-align: right; padding: .25rem .4rem; border-bottom: 1px solid #d8dde3 } tr > :first-child { text-align: left }
.weight { color: #1f66b0 } .bound { color: #c25500 }";

type Drawn = Result<String, DrawingAreaErrorKind<io::Error>>;

pub fn render(report: &Report) -> io::Result<String> {
    let mut sections = String::new();
    let mut section = |title: &str, aside: &str, body: Drawn| {
        let body = body.map_err(io::Error::other)?;
        write!(sections, "<section><h2>{title}</h2><p class=aside>{aside}</p>{body}</section>")
            .map_err(io::Error::other)
    };
    let (step, history) = history(report);
    if history.len() > 1 && report.upper_bound > 0.0 {
        let legend = "The <b class=bound>upper bound</b> and the <b class=weight>weight</b>, in % of the last bound. \
                      Values off the scale lie on its edge.";
        section("Closing in", legend, closing_in(step, &history, report.upper_bound))?;
        section("Gap", "The most that the matching could be short of the best.", gaps(step, &history))?;
    }
    let mut times = vec![("read".to_owned(), report.seconds.read)];
    times.extend(report.stages.iter().map(|total| (format!("{:?}", total.stage).to_lowercase(), total.seconds)));
    if report.stages.is_empty() {
        times.push(("solve".into(), report.seconds.solve));
    }
    section("Time by stage", "Seconds.", bars(&times))?;
    if !report.edges_held.is_empty() {
        let loads: Vec<_> =
            (0..).zip(&report.edges_held).map(|(worker, &held)| (format!("{worker}"), held as f64)).collect();
        section("Load by worker", "The most edges held. An edge counts at the owners of both its ends.", bars(&loads))?;
    }
    if !report.stages.is_empty() {
        section("What each stage did", "", Ok(stages(report)))?;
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

/// What a step is called, and the weight and bound after each.
fn history(report: &Report) -> (&'static str, Vec<(f64, f64)>) {
    match report.more.get("batches").and_then(|batches| batches.as_array()) {
        Some(batches) => (
            "batch",
            batches.iter().filter_map(|batch| batch["weight"].as_f64().zip(batch["upper_bound"].as_f64())).collect(),
        ),
        None => ("round", report.rounds.iter().map(|round| (round.weight, round.upper_bound)).collect()),
    }
}

fn closing_in(step: &str, history: &[(f64, f64)], last_bound: f64) -> Drawn {
    let share = |value: f64| 100.0 * (value / last_bound);
    let reach = 100.0 * ZOOM.max(gap(history[history.len() - 1].0, last_bound) * 1.2);
    let series = [
        (ORANGE, history.iter().map(|&(_, bound)| share(bound)).collect()),
        (BLUE, history.iter().map(|&(weight, _)| share(weight)).collect()),
    ];
    lines(step, (100.0 - reach).max(0.0)..100.0 + reach, &series, &|share| format!("{share:.0}"))
}

fn gaps(step: &str, history: &[(f64, f64)]) -> Drawn {
    const LEAST_GAP: f64 = 1e-7;
    let powers: Vec<f64> = history.iter().map(|&(weight, bound)| gap(weight, bound).max(LEAST_GAP).log10()).collect();
    let lowest = powers.iter().copied().fold(-1.0, f64::min).floor();
    let label = |power: &f64| match power.fract() == 0.0 {
        true => format!("{:.*} %", (-power - 2.0).max(0.0) as usize, 100.0 * 10f64.powf(*power)),
        false => String::new(),
    };
    lines(step, lowest..0.0, &[(BLUE, powers)], &label)
}

/// Values outside `range` are drawn on its edge.
fn lines(step: &str, range: Range<f64>, series: &[(RGBColor, Vec<f64>)], label: &dyn Fn(&f64) -> String) -> Drawn {
    draw(|frame| {
        // Plotters never finishes with an axis of integers that is to have no light lines.
        let mut chart = frame.build_cartesian_2d(1.0..series[0].1.len() as f64, range.clone())?;
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(step)
            .x_labels(7)
            .x_label_formatter(&|at| if at.fract() == 0.0 { format!("{at:.0}") } else { String::new() })
            .y_labels(8)
            .y_label_formatter(label)
            .max_light_lines(0)
            .label_style(FONT)
            .draw()?;
        for (colour, values) in series {
            let points = (1..).map(f64::from).zip(values.iter().map(|value| value.clamp(range.start, range.end)));
            chart.draw_series(LineSeries::new(points, colour.stroke_width(2)))?;
        }
        Ok(())
    })
}

fn bars(values: &[(String, f64)]) -> Drawn {
    let top = values.iter().map(|&(_, value)| value).fold(1e-6, f64::max) * 1.05;
    let name = |at: &f64| match values.get(*at as usize) {
        Some((name, _)) if at.fract() == 0.0 && *at >= 0.0 => name.clone(),
        _ => String::new(),
    };
    let amount = |value: &f64| match *value {
        1e6.. => format!("{} M", rounded(value / 1e6, Rounding::Nearest)),
        _ => rounded(*value, Rounding::Nearest),
    };
    draw(|frame| {
        let mut chart = frame.build_cartesian_2d(-0.5..values.len() as f64 - 0.5, 0.0..top)?;
        let mut mesh = chart.configure_mesh();
        mesh.disable_x_mesh().x_labels(values.len().clamp(2, 10)).x_label_formatter(&name);
        mesh.y_labels(6).y_label_formatter(&amount).max_light_lines(0).label_style(FONT).draw()?;
        let bar = |(at, &(_, value)): (u32, &(String, f64))| {
            Rectangle::new([(f64::from(at) - 0.35, 0.0), (f64::from(at) + 0.35, value)], BLUE.filled())
        };
        chart.draw_series((0..).zip(values).map(bar)).map(drop)
    })
}

fn draw(
    fill: impl FnOnce(&mut ChartBuilder<'_, '_, SVGBackend<'_>>) -> Result<(), DrawingAreaErrorKind<io::Error>>,
) -> Drawn {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, CHART_SIZE).into_drawing_area();
    fill(ChartBuilder::on(&area).margin(12).x_label_area_size(40).y_label_area_size(66))?;
    area.present()?;
    drop(area);
    Ok(svg)
}

fn stages(report: &Report) -> String {
    let rows = report.stages.iter().map(|total| {
        let [added, removed] = [total.weight_added, total.bound_removed].map(|value| rounded(value, Rounding::Nearest));
        let name = format!("{:?}", total.stage).to_lowercase();
        format!("<tr><td>{name}<td>{}<td>{added}<td>{removed}", grouped(total.rounds))
    });
    format!("<table><tr><th>stage<th>rounds<th>weight added<th>bound lowered{}</table>", rows.collect::<String>())
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;").replace('\'', "&#39;")
}
