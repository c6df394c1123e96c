//! The report's plots, as SVG.

use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;
use stabsym_base::error::{Error, Result};
use stabsym_formats::tame;

use super::escape::escape;
use super::results::Results;
use crate::experiment::campaign::Record;

type Drawn<T> = Result<T, Box<dyn std::error::Error>>;

const FONT: (&str, u32) = ("sans-serif", 16);
/// No time axis starts below this many seconds.
const SHORTEST_TIME: f64 = 0.001;
/// A time axis ends at this multiple of the longest time.
const HEADROOM: f64 = 1.25;
/// Paul Tol's muted colours, which colour-blind readers can tell apart, and three more.
const COLOURS: [u32; 12] = [
    0x000000, 0xcc6677, 0x332288, 0x117733, 0x88ccee, 0x882255, 0x44aa99, 0x999933, 0xaa4499,
    0xddcc77, 0xee7733, 0x888888,
];

fn colour(index: usize) -> RGBColor {
    let [_, red, green, blue] = COLOURS[index % COLOURS.len()].to_be_bytes();
    RGBColor(red, green, blue)
}

/// A range for a logarithmic axis, from a power of ten to a little past the limit.
fn time_range(results: &Results) -> Range<f64> {
    let times = (0..results.settings.len())
        .flat_map(|index| results.runs_of(index))
        .map(|run| results.seconds(run));
    let times: Vec<f64> = times.collect();
    let most = times.iter().copied().fold(10.0 * SHORTEST_TIME, f64::max);
    // The axis spans a power of ten at least.
    let least = times.iter().copied().fold(most / 10.0, f64::min);
    let start = 10f64.powf(least.max(SHORTEST_TIME).log10().floor());
    start..HEADROOM * most
}

fn seconds_label(seconds: &f64) -> String {
    format!("{}", (seconds * 1000.0).round() / 1000.0)
}

/// Draws on a white ground. `paint` returns further elements, for what plotters cannot draw.
fn svg(
    size: (u32, u32),
    paint: impl FnOnce(&DrawingArea<SVGBackend, Shift>) -> Drawn<String>,
) -> Result<String> {
    let mut text = String::new();
    let draw = |area: DrawingArea<SVGBackend, Shift>| -> Drawn<String> {
        area.fill(&WHITE)?;
        let more = paint(&area)?;
        area.present()?;
        Ok(more)
    };
    let more = draw(SVGBackend::with_string(&mut text, size).into_drawing_area());
    let more = more.map_err(|error| Error::Internal(format!("cannot draw a plot: {error}")))?;
    Ok(text.replace("</svg>", &format!("{more}</svg>")))
}

/// For each of the settings, the number of graphs that it has solved by each time.
pub fn solved_over_time(results: &Results) -> Result<String> {
    let range = time_range(results);
    let steps = |index: usize| {
        let mut times: Vec<(f64, f64)> = results
            .solved_runs(index)
            .map(|(run, share)| (results.seconds(run).max(range.start), share))
            .collect();
        times.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut points = vec![(range.start, 0.0)];
        let mut count = 0.0;
        for (time, weight) in times {
            points.extend([(time, count), (time, count + weight)]);
            count += weight;
        }
        points.push((results.limit.clamp(range.start, range.end), count));
        points
    };
    let lines: Vec<Vec<(f64, f64)>> = (0..results.settings.len()).map(steps).collect();
    let most = lines
        .iter()
        .flatten()
        .map(|point| point.1)
        .fold(1.0, f64::max)
        .ceil();
    svg((860, (30 + 22 * lines.len() as u32).max(460)), |area| {
        let (left, right) = area.split_horizontally(660);
        let mut chart = ChartBuilder::on(&left);
        let mut chart = chart
            .margin(14)
            .x_label_area_size(44)
            .y_label_area_size(48)
            .build_cartesian_2d(range.clone().log_scale(), 0.0..most * 1.05)?;
        let graphs = format!("graphs solved, of {}", results.compared().count());
        let whole = |count: &f64| {
            if count.fract() == 0.0 {
                count.to_string()
            } else {
                String::new()
            }
        };
        let mut mesh = chart.configure_mesh();
        mesh.x_desc("seconds")
            .y_desc(graphs)
            .label_style(FONT)
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1));
        mesh.x_label_formatter(&seconds_label)
            .y_label_formatter(&whole)
            .draw()?;
        for (index, points) in lines.iter().enumerate() {
            let style = colour(index).stroke_width(2);
            let y = 24 + 22 * index as i32;
            chart.draw_series(LineSeries::new(points.iter().copied(), style))?;
            right.draw(&PathElement::new([(4, y), (28, y)], style))?;
            right.draw(&Text::new(tame(results.settings[index]), (36, y - 6), FONT))?;
        }
        Ok(String::new())
    })
}

/// The time of each run of one of the settings, against the baseline's.
pub fn scatter(results: &Results, settings: usize) -> Result<String> {
    let range = time_range(results);
    svg((520, 500), |area| {
        let axis = || range.clone().log_scale();
        let mut chart = ChartBuilder::on(area);
        let mut chart = chart
            .margin(14)
            .x_label_area_size(44)
            .y_label_area_size(60)
            .build_cartesian_2d(axis(), axis())?;
        let [across, up] = [results.baseline, settings]
            .map(|index| format!("{}, seconds", tame(results.settings[index])));
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(across)
            .y_desc(up)
            .label_style(FONT)
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1));
        mesh.x_label_formatter(&seconds_label)
            .y_label_formatter(&seconds_label)
            .draw()?;
        chart.draw_series(LineSeries::new(
            [range.start, range.end].map(|time| (time, time)),
            BLACK.mix(0.5),
        ))?;
        let point = |round: &Vec<&Record>| {
            let [base, own] =
                [results.baseline, settings].map(|index| results.seconds(round[index]));
            let (x, y) = chart.backend_coord(&(base.max(range.start), own.max(range.start)));
            let title = escape(&format!(
                "{}: {own:.2} s against {base:.2} s",
                round[0].instance
            ));
            format!(
                "<circle cx=\"{x}\" cy=\"{y}\" r=\"5\" fill=\"#332288\" opacity=\"0.6\"><title>{title}</title></circle>\n"
            )
        };
        Ok(results
            .compared()
            .flat_map(|graph_runs| &graph_runs.by_seed)
            .map(point)
            .collect())
    })
}
