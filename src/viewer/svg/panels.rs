//! The grid after a round, in one panel or in several at the same scale.

use super::sheet::{Font, LEFT, Mark, Point, RIGHT, RULE, Sheet, WASH, segment};
use crate::model::{Id, Node};
use crate::trace::{Playback, Starter};
use crate::viewer::looks::Looks;

/// The distance between two rows of the grid, in edges.
const ROW: f64 = 0.866_025_403_784_438_6;
/// A particle's radius, in edges.
const RADIUS: f64 = 0.41;
const PADDING: f64 = 0.9;

const GAP: f64 = 12.0;
const CAPTION_HEIGHT: f64 = 22.0;
const MOST_HEIGHT: f64 = 720.0;
const LONGEST_EDGE: f64 = 44.0;
/// Shorter edges would run together, so the grid is left out.
const SHORTEST_DRAWN_EDGE: f64 = 5.0;

/// In edges, with y downward.
pub(super) fn place(node: Node) -> Point {
    [f64::from(node.q) + f64::from(node.r) / 2.0, -f64::from(node.r) * ROW]
}

pub(super) fn mark(particle: &Starter, looks: &mut Looks) -> Mark {
    if particle.crashed { Mark::Crashed } else { Mark::Role(looks.index(&particle.role)) }
}

pub(super) struct Panel {
    pub(super) round: u64,
    bodies: Vec<([Node; 2], Mark)>,
    messages: Vec<[Id; 2]>,
    conflicts: Vec<Node>,
}

impl Panel {
    /// `playback` must have been played up to `round`.
    pub(super) fn new(round: u64, playback: &Playback, looks: &mut Looks) -> Self {
        let events = Some(playback.latest()).filter(|latest| latest.round == round);
        let body = |particle: &Starter| ([particle.head, particle.tail], mark(particle, looks));
        let messages = events.iter().flat_map(|events| &events.messages);
        let conflicts = events.iter().flat_map(|events| &events.conflicts);
        Self {
            round,
            bodies: playback.scene().particles.iter().map(body).collect(),
            messages: messages.map(|sent| [sent.from, sent.to]).collect(),
            conflicts: conflicts.map(|conflict| conflict.node).collect(),
        }
    }

    /// The sub-algorithms that some particle's role belongs to.
    fn stages<'a>(&self, looks: &'a Looks) -> Vec<&'a str> {
        let mut stages = Vec::new();
        for (index, look) in (0..=u8::MAX).zip(looks.all()) {
            if let Some(stage) = look.stage.as_deref().filter(|stage| !stages.contains(stage))
                && self.bodies.iter().any(|(_, mark)| *mark == Mark::Role(index))
            {
                stages.push(stage);
            }
        }
        stages
    }
}

/// The letter that ties a panel to its place in the diagram.
pub(super) fn letter(index: usize) -> char {
    char::from(b'a' + index as u8)
}

/// Where a panel is on the sheet, and what part of the grid it shows.
#[derive(Clone, Copy)]
struct Frame {
    corner: Point,
    size: Point,
    centre: Point,
    edge: f64,
}

impl Frame {
    fn locate(self, node: Node) -> Point {
        self.project(place(node))
    }

    fn project(self, point: Point) -> Point {
        [0, 1]
            .map(|i| self.corner[i] + self.size[i] / 2.0 + (point[i] - self.centre[i]) * self.edge)
    }
}

pub(super) fn draw(sheet: &mut Sheet<'_>, panels: &[Panel], has_diagram: bool) {
    if panels.is_empty() {
        return;
    }
    let points = || panels.iter().flat_map(|p| &p.bodies).flat_map(|(ends, _)| ends.map(place));
    let low = [0, 1].map(|i| points().map(|point| point[i]).fold(f64::MAX, f64::min) - PADDING);
    let high = [0, 1].map(|i| points().map(|point| point[i]).fold(f64::MIN, f64::max) + PADDING);
    let extent = [0, 1].map(|i| high[i] - low[i]);

    let most_height = if has_diagram { MOST_HEIGHT * 0.6 } else { MOST_HEIGHT };
    let width = |columns: usize| (RIGHT - LEFT + GAP) / columns as f64 - GAP;
    let edge = |columns: usize| {
        let height = most_height / panels.len().div_ceil(columns) as f64 - CAPTION_HEIGHT - GAP;
        (width(columns) / extent[0]).min(height / extent[1]).min(LONGEST_EDGE)
    };
    let columns = (1..=panels.len().min(4)).max_by(|&a, &b| edge(a).total_cmp(&edge(b)));
    let columns = columns.unwrap_or(1);
    let size = [width(columns), (extent[1] * edge(columns)).max(GAP)];
    let centre = [0, 1].map(|i| low[i].midpoint(high[i]));

    for (index, panel) in panels.iter().enumerate() {
        let left = LEFT + (index % columns) as f64 * (size[0] + GAP);
        let is_lettered = has_diagram || panels.len() > 1;
        let label = if is_lettered { format!("({}) ", letter(index)) } else { String::new() };
        caption(sheet, panel, &format!("{label}round {}", panel.round), left, size[0]);
        let corner = [left, sheet.top + CAPTION_HEIGHT];
        let frame = Frame { corner, size, centre, edge: edge(columns) };
        lattice(sheet, frame);
        swarm(sheet, panel, frame);
        if (index + 1) % columns == 0 || index + 1 == panels.len() {
            sheet.top += CAPTION_HEIGHT + size[1] + GAP;
        }
    }
}

fn caption(sheet: &mut Sheet<'_>, panel: &Panel, title: &str, left: f64, width: f64) {
    let baseline = sheet.top + 15.0;
    sheet.text([left, baseline], Font::BOLD, title);
    let font = Font { anchor: "end", ..Font::SMALL };
    let room = width - Font::BOLD.width(title) - GAP;
    // Of several sub-algorithms at work, the later ones tell how far the run is.
    let stages = panel.stages(sheet.looks());
    let listed =
        |skip| format!("{}{}", if skip > 0 { "…, " } else { "" }, stages[skip..].join(", "));
    if let Some(text) = (0..stages.len()).map(listed).find(|text| font.width(text) <= room) {
        sheet.text([left + width, baseline], font, &text);
    }
}

fn lattice(sheet: &mut Sheet<'_>, frame: Frame) {
    sheet.rectangle(frame.corner, frame.size, WASH);
    if frame.edge < SHORTEST_DRAWN_EDGE {
        return;
    }
    let reach = |i: usize, sign: f64| frame.centre[i] + sign * frame.size[i] / frame.edge / 2.0;
    let ([left, top], [right, bottom]) =
        ([0, 1].map(|i| reach(i, -1.0)), [0, 1].map(|i| reach(i, 1.0)));
    let mut path = String::new();
    let mut line = |from, to| path += &segment(frame.project(from), frame.project(to));
    for row in (top / ROW).ceil() as i64..=(bottom / ROW).floor() as i64 {
        line([left, row as f64 * ROW], [right, row as f64 * ROW]);
    }
    // The slanting lines are x = k + slope * y, cut to the frame.
    for slope in [0.5 / ROW, -0.5 / ROW] {
        let [at_top, at_bottom] = [top * slope, bottom * slope];
        let first = (left - at_top.max(at_bottom)).ceil() as i64;
        for k in first..=(right - at_top.min(at_bottom)).floor() as i64 {
            let end = |shift: f64| {
                let x = (k as f64 + shift).clamp(left, right);
                [x, (x - k as f64) / slope]
            };
            line(end(at_top), end(at_bottom));
        }
    }
    sheet.stroke(&path, RULE, 0.7);
}

fn swarm(sheet: &mut Sheet<'_>, panel: &Panel, frame: Frame) {
    let radius = RADIUS * frame.edge;
    for &(ends, mark) in &panel.bodies {
        let [head, tail] = ends.map(|node| frame.locate(node));
        let look = if let Mark::Role(index) = mark { Some(sheet.looks().get(index)) } else { None };
        sheet.used.insert(mark);
        if ends[0] != ends[1] {
            sheet.used.insert(Mark::Expanded);
            sheet.tail(head, tail, radius, look.map_or(RULE, |look| look.colour));
        }
        match look {
            Some(look) => sheet.head(head, radius, look),
            None => sheet.cross(head, radius),
        }
    }
    for &node in &panel.conflicts {
        sheet.used.insert(Mark::Conflict);
        sheet.conflict(frame.locate(node), radius * 1.3);
    }
    for ends in &panel.messages {
        let [senders, receivers] = ends.map(|id| panel.bodies[id as usize].0);
        let pairs = senders.into_iter().flat_map(|from| receivers.map(|to| (from, to)));
        if let Some((from, to)) = pairs.min_by_key(|(from, to)| from.distance(*to)) {
            sheet.used.insert(Mark::Message);
            sheet.arrow(frame.locate(from), frame.locate(to), frame.edge * 0.06);
        }
    }
}
