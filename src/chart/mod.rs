//! Line charts as SVG. Numbers are written in ASCII, so that a figure survives export to LaTeX.

mod axis;

use std::collections::{HashMap, HashSet};
use std::io;

use plotters::coord::Shift;
use plotters::prelude::*;

use axis::Axis;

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
/// The width of a panel's margins and vertical labels.
const BESIDE_AXIS: u32 = 86;
const PANELS_IN_A_ROW: usize = 3;
const LEGEND_ROW: u32 = 20;
const LEGEND_INDENT: u32 = 72;
const FONT: (&str, u32) = ("sans-serif", 15);
const CHARACTER_WIDTH: u32 = 7;
/// On a longer curve, marks would hide the line.
const MARKED_POINTS: usize = 40;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<io::Error>>;

/// Panels with the same horizontal axis, over one legend.
#[derive(Debug)]
pub(crate) struct Chart {
    /// For screen readers.
    pub(crate) description: String,
    pub(crate) x_label: String,
    pub(crate) x_scale: Scale,
    pub(crate) panels: Vec<Panel>,
}

#[derive(Debug)]
pub(crate) struct Panel {
    pub(crate) label: String,
    pub(crate) scale: Scale,
    pub(crate) curves: Vec<Curve>,
}

/// Curves with the same label look alike. An empty label is left out of the legend.
#[derive(Debug)]
pub(crate) struct Curve {
    pub(crate) label: String,
    pub(crate) points: Vec<Point>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Point {
    pub(crate) x: f64,
    pub(crate) y: f64,
    pub(crate) interval: Option<(f64, f64)>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Scale {
    Linear,
    /// Every point must be positive.
    Log,
    /// The names of the places 0, 1 and so on. No line joins their points.
    Named(Vec<String>),
}

impl Chart {
    pub(crate) fn to_svg(&self) -> io::Result<String> {
        let mut seen = HashSet::new();
        let curves = self.panels.iter().flat_map(|panel| &panel.curves);
        let labels: Vec<&str> =
            curves.map(|curve| curve.label.as_str()).filter(|&label| seen.insert(label)).collect();
        let layout = Layout::new(self, &labels);
        let mut svg = String::new();
        let drawn = self.draw(
            &SVGBackend::with_string(&mut svg, layout.size).into_drawing_area(),
            &layout,
            &labels,
        );
        drawn.map_err(io::Error::other)?;
        let description = html_escape::encode_text(&printable(&self.description)).into_owned();
        Ok(svg.replacen(">\n", &format!(">\n<desc>{description}</desc>\n"), 1))
    }

    fn draw(&self, figure: &Area<'_>, layout: &Layout, labels: &[&str]) -> Drawn {
        figure.fill(&WHITE)?;
        let (panels, legend) = figure.split_vertically(PANEL.1 * layout.panels.0 as u32);
        let styles: HashMap<&str, usize> = labels.iter().copied().zip(0..).collect();
        for (area, panel) in panels.split_evenly(layout.panels).iter().zip(&self.panels) {
            self.draw_panel(area, panel, &styles)?;
        }
        let listed = labels.iter().enumerate().filter(|(_, label)| !label.is_empty());
        for (place, (style, label)) in (0..).zip(listed) {
            let x = (LEGEND_INDENT + place % layout.legend_columns * layout.legend_entry) as i32;
            let y = (place / layout.legend_columns * LEGEND_ROW + 12) as i32;
            legend.draw(&PathElement::new([(x, y), (x + 28, y)], colour(style).stroke_width(2)))?;
            mark(&legend, (x + 14, y), style)?;
            legend.draw(&Text::new(printable(label), (x + 36, y - 6), FONT))?;
        }
        figure.present()
    }

    fn draw_panel(&self, area: &Area<'_>, panel: &Panel, styles: &HashMap<&str, usize>) -> Drawn {
        let points = || panel.curves.iter().flat_map(|curve| &curve.points);
        if points().next().is_none() {
            let note = format!("no {}", printable(&panel.label));
            return area.draw(&Text::new(note, (LEGEND_INDENT as i32, PANEL.1 as i32 / 2), FONT));
        }
        let heights = points().flat_map(|point| {
            let (low, high) = point.interval.unwrap_or((point.y, point.y));
            [low, point.y, high]
        });
        let characters = area.dim_in_pixel().0.saturating_sub(BESIDE_AXIS) / CHARACTER_WIDTH;
        let mut chart = ChartBuilder::on(area)
            .margin(14)
            .x_label_area_size(42)
            .y_label_area_size(58)
            .build_cartesian_2d(
                Axis::across(&self.x_scale, points().map(|point| point.x).collect(), characters),
                Axis::upwards(&panel.scale, &heights.collect::<Vec<_>>()),
            )?;
        chart
            .configure_mesh()
            .x_desc(printable(&self.x_label))
            .y_desc(printable(&panel.label))
            .label_style(FONT)
            .bold_line_style(RGBColor(225, 225, 225))
            .draw()?;

        let is_named = matches!(self.x_scale, Scale::Named(_));
        let (left, top) = area.get_base_pixel();
        for (index, curve) in panel.curves.iter().enumerate() {
            let style = styles[curve.label.as_str()];
            // Points at a name stand side by side, so that their intervals can be told apart.
            let aside =
                (2 * index as i32 + 1 - panel.curves.len() as i32) * 5 * i32::from(is_named);
            let pixel = |x: f64, y: f64| {
                let (x, y) = chart.backend_coord(&(x, y));
                (x - left + aside, y - top)
            };
            let line: Vec<_> = curve.points.iter().map(|point| pixel(point.x, point.y)).collect();
            for point in &curve.points {
                if let Some((low, high)) = point.interval.filter(|(low, high)| low < high) {
                    whisker(area, pixel(point.x, low), pixel(point.x, high), style)?;
                }
            }
            if !is_named {
                area.draw(&PathElement::new(line.clone(), colour(style).stroke_width(2)))?;
            }
            if is_named || line.len() <= MARKED_POINTS {
                line.into_iter().try_for_each(|point| mark(area, point, style))?;
            }
        }
        Ok(())
    }
}

struct Layout {
    size: (u32, u32),
    /// Rows and columns.
    panels: (usize, usize),
    legend_columns: u32,
    legend_entry: u32,
}

impl Layout {
    fn new(chart: &Chart, labels: &[&str]) -> Self {
        fn widest<'a>(texts: impl Iterator<Item = &'a str>) -> u32 {
            texts.map(|text| printable(text).chars().count() as u32).max().unwrap_or(0)
                * CHARACTER_WIDTH
        }
        let columns = chart.panels.len().clamp(1, PANELS_IN_A_ROW);
        let rows = chart.panels.len().div_ceil(columns).max(1);
        let for_names = match &chart.x_scale {
            Scale::Named(names) => {
                (widest(names.iter().map(String::as_str)) + 12) * names.len() as u32 + BESIDE_AXIS
            }
            _ => 0,
        };
        let legend_entry = widest(labels.iter().copied()) + 56;
        let panel = if columns == 1 { PANEL.0 * 4 / 3 } else { PANEL.0 };
        let width = (panel.max(for_names) * columns as u32).max(LEGEND_INDENT + legend_entry);
        let legend_columns = (width - LEGEND_INDENT) / legend_entry;
        let listed = labels.iter().filter(|label| !label.is_empty()).count() as u32;
        let height = PANEL.1 * rows as u32 + LEGEND_ROW * listed.div_ceil(legend_columns) + 12;
        Self { size: (width, height), panels: (rows, columns), legend_columns, legend_entry }
    }
}

/// XML has no way to hold most control characters, and a figure no room for a page of text.
fn printable(text: &str) -> String {
    let is_barred = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.chars().take(300).map(|c| if is_barred(c) { ' ' } else { c }).collect()
}

fn colour(style: usize) -> RGBColor {
    COLOURS[style % COLOURS.len()]
}

fn whisker(area: &Area<'_>, (x, low): (i32, i32), (_, high): (i32, i32), style: usize) -> Drawn {
    let path = [(x - 4, low), (x + 4, low), (x, low), (x, high), (x - 4, high), (x + 4, high)];
    area.draw(&PathElement::new(path, colour(style)))
}

/// Shapes differ too, for print without colour.
fn mark(area: &Area<'_>, (x, y): (i32, i32), style: usize) -> Drawn {
    let fill = colour(style).filled();
    match style % 4 {
        0 => area.draw(&Circle::new((x, y), 3, fill)),
        1 => area.draw(&Rectangle::new([(x - 3, y - 3), (x + 3, y + 3)], fill)),
        2 => area.draw(&TriangleMarker::new((x, y), 5, fill)),
        _ => area.draw(&Polygon::new([(x - 4, y), (x, y - 4), (x + 4, y), (x, y + 4)], fill)),
    }
}
