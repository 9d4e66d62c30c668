//! A sweep's medians against the number of particles, as an SVG figure.

use plotters::coord::Shift;
use plotters::prelude::*;

use super::summary::{MEASURES, Summary};

/// The Okabe-Ito colours, which readers with colour blindness can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
const PANEL: (u32, u32) = (340, 300);
const LEGEND_ROW: u32 = 20;
const FONT: (&str, u32) = ("sans-serif", 15);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// One log-log panel per measure, over a shared legend.
pub(crate) fn plot(summary: &Summary) -> std::io::Result<String> {
    let mut svg = String::new();
    let legend_rows = summary.series.len().div_ceil(MEASURES.len()) as u32;
    let size = (PANEL.0 * MEASURES.len() as u32, PANEL.1 + LEGEND_ROW * legend_rows + 12);
    draw(&SVGBackend::with_string(&mut svg, size).into_drawing_area(), summary)
        .map_err(std::io::Error::other)?;
    Ok(svg)
}

fn draw(figure: &Area<'_>, summary: &Summary) -> Drawn {
    figure.fill(&WHITE)?;
    let (panels, legend) = figure.split_vertically(PANEL.1);
    for (area, measure) in panels.split_evenly((1, MEASURES.len())).iter().zip(MEASURES) {
        panel(area, summary, measure)?;
    }
    for (index, series) in summary.series.iter().enumerate() {
        let (column, row) = ((index % MEASURES.len()) as u32, (index / MEASURES.len()) as u32);
        let (x, y) = ((column * PANEL.0 + 72) as i32, (row * LEGEND_ROW + 12) as i32);
        legend.draw(&PathElement::new([(x, y), (x + 28, y)], colour(index).stroke_width(2)))?;
        mark(&legend, (x + 14, y), index)?;
        let label = series.label().replace(char::is_control, " ");
        legend.draw(&Text::new(label, (x + 36, y - 6), FONT))?;
    }
    figure.present()
}

fn panel(area: &Area<'_>, summary: &Summary, measure: &str) -> Drawn {
    let lines: Vec<Vec<(f64, f64)>> =
        summary.series.iter().map(|series| series.medians(measure)).collect();
    if lines.iter().all(Vec::is_empty) {
        return area.draw(&Text::new(
            format!("no {measure} in solved runs"),
            (90, PANEL.1 as i32 / 2),
            FONT,
        ));
    }
    let span = |of: fn(&(f64, f64)) -> f64| {
        let values = || lines.iter().flatten().map(of);
        (values().fold(f64::MAX, f64::min), values().fold(1.0, f64::max))
    };
    let ((left, right), (low, high)) = (span(|point| point.0), span(|point| point.1));
    let (bottom, top) = (10_f64.powf(low.log10().floor()), 10_f64.powf(high.log10().floor() + 1.0));
    let mut sizes: Vec<f64> = lines.iter().flatten().map(|point| point.0).collect();
    sizes.sort_by(f64::total_cmp);
    // Labels closer than this would run into each other.
    sizes.dedup_by(|next, kept| *next / *kept <= (right / left).powf(0.13));
    let powers = std::iter::successors(Some(bottom), |power| Some(power * 10.0))
        .take_while(|&power| power <= top * 1.01);

    let mut chart = ChartBuilder::on(area)
        .margin(14)
        .x_label_area_size(42)
        .y_label_area_size(58)
        .build_cartesian_2d(
        (left / 1.15..right * 1.15).log_scale().with_key_points(sizes),
        (bottom..top).log_scale().with_key_points(powers.collect()),
    )?;
    chart
        .configure_mesh()
        .x_desc("particles")
        .y_desc(format!("median {measure}"))
        .label_style(FONT)
        .bold_line_style(RGBColor(225, 225, 225))
        .x_label_formatter(&|size| format!("{size:.0}"))
        .y_label_formatter(&|&power| power_of_ten(power))
        .draw()?;
    let (x0, y0) = area.get_base_pixel();
    for (index, points) in lines.iter().enumerate() {
        chart
            .draw_series(LineSeries::new(points.iter().copied(), colour(index).stroke_width(2)))?;
        for (x, y) in points.iter().map(|point| chart.backend_coord(point)) {
            mark(area, (x - x0, y - y0), index)?;
        }
    }
    Ok(())
}

fn colour(series: usize) -> RGBColor {
    COLOURS[series % COLOURS.len()]
}

/// Shapes differ too, for print without colour.
fn mark(area: &Area<'_>, (x, y): (i32, i32), series: usize) -> Drawn {
    let style = colour(series).filled();
    match series % 4 {
        0 => area.draw(&Circle::new((x, y), 4, style)),
        1 => area.draw(&Rectangle::new([(x - 4, y - 4), (x + 4, y + 4)], style)),
        2 => area.draw(&TriangleMarker::new((x, y), 6, style)),
        _ => area.draw(&Polygon::new([(x - 5, y), (x, y - 5), (x + 5, y), (x, y + 5)], style)),
    }
}

fn power_of_ten(power: f64) -> String {
    let raise = |digit: char| {
        digit.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻')
    };
    format!("10{}", format!("{:.0}", power.log10()).chars().map(raise).collect::<String>())
}
