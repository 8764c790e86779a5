//! Line and bar charts, as SVG.

use std::io;
use std::ops::Range;

use plotters::prelude::*;

use super::{Rounding, rounded};

/// Small enough that a phone shows its text at nearly full size.
const SIZE: (u32, u32) = (460, 270);
const FONT: (&str, i32) = ("sans-serif", 16);
pub const BLUE: RGBColor = RGBColor(0x1f, 0x66, 0xb0);
pub const ORANGE: RGBColor = RGBColor(0xc2, 0x55, 0x00);
pub const GREEN: RGBColor = RGBColor(0x1d, 0x7a, 0x46);

/// A line's colour and its points.
pub type Series = (RGBColor, Vec<(f64, f64)>);

/// Values outside `range` are drawn on its edge. `step` names what the horizontal axis counts.
pub fn lines(step: &str, range: Range<f64>, series: &[Series], label: &dyn Fn(&f64) -> String) -> io::Result<String> {
    let steps = || series.iter().flat_map(|(_, points)| points).map(|&(step, _)| step);
    let first = steps().fold(f64::MAX, f64::min);
    let last = steps().fold(first + 1.0, f64::max);
    draw(|frame| {
        // Plotters never finishes with an axis of integers that is to have no light lines.
        let mut chart = frame.build_cartesian_2d(first..last, range.clone())?;
        chart
            .configure_mesh()
            .x_desc(step)
            .x_labels(7)
            .x_label_formatter(&|at| if at.fract() == 0.0 { format!("{at:.0}") } else { String::new() })
            .y_labels(8)
            .y_label_formatter(label)
            .max_light_lines(0)
            .label_style(FONT)
            .draw()?;
        for (colour, points) in series {
            let points = points.iter().map(|&(step, value)| (step, value.clamp(range.start, range.end)));
            chart.draw_series(LineSeries::new(points, colour.stroke_width(2)))?;
        }
        Ok(())
    })
}

pub fn bars(values: &[(String, f64)]) -> io::Result<String> {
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
) -> io::Result<String> {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, SIZE).into_drawing_area();
    fill(ChartBuilder::on(&area).margin(12).x_label_area_size(40).y_label_area_size(66)).map_err(io::Error::other)?;
    area.present().map_err(io::Error::other)?;
    drop(area);
    Ok(svg)
}
