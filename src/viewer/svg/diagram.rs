//! The space-time diagram: a line per particle, position against round, coloured by role.

use std::collections::BTreeMap;

use super::panels::{Panel, letter};
use super::samples::{Column, Samples};
use super::sheet::{Font, INK, LEFT, MUTED, Mark, Point, RIGHT, RULE, Sheet, WASH, segment};

const PLOT_LEFT: f64 = LEFT + 48.0;
const PLOT_HEIGHT: f64 = 300.0;
const INSET: f64 = 10.0;
const LANE_HEIGHT: f64 = 17.0;
/// In a small swarm, each spell in a role that is at least this long carries the role's glyph.
const MOST_BADGED_PARTICLES: usize = 24;
const SHORTEST_BADGED_SPELL: f64 = 30.0;
/// How far a line may stray from the samples, so that straight stretches need two points.
const TOLERANCE: f64 = 0.25;

/// Maps `low..=high` onto `from..=to`.
#[derive(Clone, Copy)]
struct Axis {
    low: f64,
    high: f64,
    from: f64,
    to: f64,
}

impl Axis {
    fn new(low: f64, high: f64, from: f64, to: f64) -> Self {
        Self { low, high: high.max(low + 1.0).max(low.next_up()), from, to }
    }

    fn at(self, value: f64) -> f64 {
        self.from + (value - self.low) / (self.high - self.low) * (self.to - self.from)
    }

    /// At most `most + 1` round whole numbers.
    fn ticks(self, most: u32) -> impl Iterator<Item = f64> {
        let least = ((self.high - self.low) / f64::from(most)).max(1.0);
        let decade = 10_f64.powf(least.log10().floor());
        let step = [1.0, 2.0, 5.0].map(|m| m * decade).into_iter().find(|&step| step >= least);
        let step = step.unwrap_or(10.0 * decade);
        (0..=most)
            .map(move |index| ((self.low / step).ceil() + f64::from(index)) * step)
            .filter(move |&tick| tick <= self.high)
    }
}

pub(super) fn draw(sheet: &mut Sheet<'_>, samples: &Samples, panels: &[Panel]) {
    let columns = &samples.columns[..];
    let [first, .., last] = columns else { return };
    let top = sheet.top + if panels.is_empty() { 0.0 } else { 22.0 };
    let bottom = top + PLOT_HEIGHT;
    let positions = || columns.iter().flat_map(|column| &column.spots).map(|spot| spot.position);
    let (low, high) = (positions().fold(f64::MAX, f64::min), positions().fold(f64::MIN, f64::max));
    let space = Axis::new(low, high, bottom - INSET, top + INSET);
    let time = Axis::new(first.round as f64, last.round as f64, PLOT_LEFT + INSET, RIGHT - INSET);

    sheet.rectangle([PLOT_LEFT, top], [RIGHT - PLOT_LEFT, PLOT_HEIGHT], WASH);
    let centred = Font { anchor: "middle", ..Font::SMALL };
    for tick in space.ticks(8) {
        let y = space.at(tick);
        sheet.stroke(&segment([PLOT_LEFT, y], [RIGHT, y]), RULE, 0.7);
        sheet.text(
            [PLOT_LEFT - 6.0, y + 4.0],
            Font { anchor: "end", ..centred },
            &tick.to_string(),
        );
    }
    sheet.put(format!(r#"<g transform="translate({LEFT} {}) rotate(-90)">"#, top.midpoint(bottom)));
    sheet.text([0.0, 8.0], centred, "position");
    sheet.put("</g>");
    for (index, panel) in panels.iter().enumerate() {
        let x = time.at(panel.round as f64);
        sheet.stroke(&segment([x, top - 3.0], [x, bottom]), MUTED, 0.7);
        let label = format!("({})", letter(index));
        sheet.text([x, top - 8.0], Font { anchor: "middle", ..Font::BOLD }, &label);
    }
    world_lines(sheet, columns, time, space);

    for tick in time.ticks(10) {
        let x = time.at(tick);
        sheet.stroke(&segment([x, bottom], [x, bottom + 4.0]), MUTED, 0.8);
        sheet.text([x, bottom + 17.0], centred, &tick.to_string());
    }
    sheet.text([LEFT, bottom + 17.0], Font::SMALL, "round");
    sheet.top = bottom + 26.0;
    stage_lanes(sheet, columns, time);
    sheet.top += 8.0;
}

fn world_lines(sheet: &mut Sheet<'_>, columns: &[Column], time: Axis, space: Axis) {
    let particles = columns[0].spots.len();
    // For each mark: how many samples have it, and its path.
    let mut paths = BTreeMap::<Mark, (usize, String)>::new();
    let mut badges = Vec::new();
    for id in 0..particles {
        let point = |at: &Column| [time.at(at.round as f64), space.at(at.spots[id].position)];
        let mut before = None;
        for spell in columns.chunk_by(|a, b| a.spots[id].mark == b.spots[id].mark) {
            let mark = spell[0].spots[id].mark;
            let points: Vec<Point> = before.into_iter().chain(spell.iter().map(point)).collect();
            let length = points[points.len() - 1][0] - points[0][0];
            if mark == Mark::Crashed {
                badges.push((mark, point(&spell[0])));
            } else if particles <= MOST_BADGED_PARTICLES && length >= SHORTEST_BADGED_SPELL {
                badges.push((mark, points[points.len() / 2]));
            }
            before = points.last().copied();
            let (weight, path) = paths.entry(mark).or_default();
            *weight += spell.len();
            *path += &polyline(&points);
        }
    }
    let spacing = (space.at(0.0) - space.at(1.0)).min(2.0 * PLOT_HEIGHT / particles as f64);
    let width = (spacing * 0.28).clamp(0.6, 4.0);
    let mut paths = Vec::from_iter(paths);
    // Rare roles are the ones that matter, so they go on top and never get too thin to see.
    paths.sort_by_key(|(mark, (weight, _))| (*mark != Mark::Crashed, std::cmp::Reverse(*weight)));
    for (mark, (weight, path)) in paths {
        sheet.used.insert(mark);
        let width = if weight <= 2 * columns.len() { width.max(1.6) } else { width };
        match mark {
            Mark::Role(index) => sheet.stroke(&path, sheet.looks().get(index).colour, width),
            _ => sheet.put(format!(
                r#"<path d="{path}" stroke="{INK}" stroke-width="{:.2}" stroke-dasharray="1 4"/>"#,
                width / 4.0
            )),
        }
    }
    for (mark, point) in badges {
        match mark {
            Mark::Role(index) => sheet.head(point, 6.0, sheet.looks().get(index)),
            _ => sheet.cross(point, (width * 1.8).max(2.0)),
        }
    }
}

/// Leaves out each point that a straight line can pass within the tolerance.
fn polyline(points: &[Point]) -> String {
    let mut anchor = points[0];
    let mut path = format!("M{:.1} {:.1}", anchor[0], anchor[1]);
    let mut line_to = |[x, y]: Point| path += &format!("L{x:.1} {y:.1}");
    let (mut least, mut most) = (f64::MIN, f64::MAX);
    for pair in points.windows(2) {
        let slope = |from: Point, by: f64| (pair[1][1] + by - from[1]) / (pair[1][0] - from[0]);
        if !(least..=most).contains(&slope(anchor, 0.0)) {
            (anchor, least, most) = (pair[0], f64::MIN, f64::MAX);
            line_to(anchor);
        }
        least = least.max(slope(anchor, -TOLERANCE));
        most = most.min(slope(anchor, TOLERANCE));
    }
    line_to(points[points.len() - 1]);
    path
}

/// A bar per sub-algorithm, over the rounds in which some particle has one of its roles.
fn stage_lanes(sheet: &mut Sheet<'_>, columns: &[Column], time: Axis) {
    let looks = sheet.looks();
    let mut drawn = Vec::new();
    for look in looks.all() {
        let Some(stage) = look.stage.as_deref().filter(|stage| !drawn.contains(stage)) else {
            continue;
        };
        drawn.push(stage);
        let is_part = |mark| matches!(mark, Mark::Role(i) if looks.get(i).stage == look.stage);
        let states: Vec<(f64, bool)> = columns
            .iter()
            .map(|at| (time.at(at.round as f64), at.spots.iter().any(|spot| is_part(spot.mark))))
            .collect();
        let bars: Vec<[f64; 2]> = states
            .chunk_by(|a, b| a.1 == b.1)
            .filter(|spell| spell[0].1)
            .map(|spell| [spell[0].0, spell[spell.len() - 1].0.max(spell[0].0 + 2.0)])
            .collect();
        let (Some(&[begin, _]), Some(&[_, end])) = (bars.first(), bars.last()) else { continue };
        for [from, to] in bars {
            sheet.rectangle([from, sheet.top + 3.0], [to - from, 8.0], look.colour);
        }
        let (name, baseline) = (Font::SMALL.fit(stage, 240.0), sheet.top + 11.0);
        if end + 6.0 + Font::SMALL.width(&name) <= RIGHT {
            sheet.text([end + 6.0, baseline], Font::SMALL, &name);
        } else if begin - 6.0 - Font::SMALL.width(&name) >= LEFT {
            sheet.text([begin - 6.0, baseline], Font { anchor: "end", ..Font::SMALL }, &name);
        } else {
            sheet.text([begin, baseline + 13.0], Font::SMALL, &name);
            sheet.top += 13.0;
        }
        sheet.top += LANE_HEIGHT;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_keeps_its_corners_and_nothing_else() {
        let points = [[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [3.0, 2.0], [4.0, 4.0], [5.0, 4.0]];
        assert_eq!(polyline(&points), "M0.0 0.0L2.0 0.0L4.0 4.0L5.0 4.0");
    }
}
